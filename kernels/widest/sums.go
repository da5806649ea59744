package widest

import (
	"math"
	"math/bits"

	"github.com/edgetol/edgetol/kernels/flat"
)

// subtreeSums is a Fenwick tree over places that counts routes and their demand.
//
// Demand is added at a route's ends and taken away at their lowest common ancestor. In floating point that would not
// cancel, and a large demand elsewhere would drown a small one here, so it is summed in 128-bit fixed point.
type subtreeSums struct {
	routes  []int32
	amounts []fixed // nil if each demand is 1
	demand  []float64
	scale   int // an amount is a demand times 2^scale
}

type fixed struct{ high, low uint64 }

func (a fixed) plus(b fixed) fixed {
	low, carry := bits.Add64(a.low, b.low, 0)
	return fixed{a.high + b.high + carry, low}
}

func (a fixed) negated() fixed { return fixed{^a.high, ^a.low}.plus(fixed{0, 1}) }

func newSubtreeSums(places int, demand []float64) *subtreeSums {
	s := &subtreeSums{routes: flat.Make[int32](places + 1), demand: demand}
	if demand != nil {
		largest := 0.0
		for _, d := range demand {
			largest = max(largest, d)
		}
		_, exponent := math.Frexp(largest)
		s.amounts, s.scale = flat.Make[fixed](places+1), 128-exponent-bits.Len(uint(len(demand)))
	}
	return s
}

func (s *subtreeSums) amountOf(demand float64) fixed {
	high, fraction := math.Modf(math.Ldexp(demand, s.scale-64))
	return fixed{uint64(high), uint64(math.Ldexp(fraction, 64))}
}

func (s *subtreeSums) valueOf(amount fixed) float64 {
	return math.Ldexp(float64(amount.high), 64-s.scale) + math.Ldexp(float64(amount.low), -s.scale)
}

func (s *subtreeSums) addRoute(route int, places [3]int32) {
	var amount fixed
	if s.amounts != nil {
		amount = s.amountOf(s.demand[route])
	}
	s.add(places[0], 1, amount)
	s.add(places[1], 1, amount)
	s.add(places[2], -2, amount.plus(amount).negated())
}

func (s *subtreeSums) add(place, routes int32, amount fixed) {
	for i := int(place) + 1; i < len(s.routes); i += i & -i {
		s.addAt(i, routes, amount)
	}
}

// move takes from one place and adds at a later one. The two updates cancel from where they meet, which is soon for
// places that are near.
func (s *subtreeSums) move(from, to, routes int32, amount fixed) {
	i, taken := int(from)+1, amount.negated()
	for ; i <= int(to); i += i & -i {
		s.addAt(i, -routes, taken)
	}
	for j := int(to) + 1; j < min(i, len(s.routes)); j += j & -j {
		s.addAt(j, routes, amount)
	}
}

func (s *subtreeSums) addAt(i int, routes int32, amount fixed) {
	s.routes[i] += routes
	if s.amounts != nil {
		s.amounts[i] = s.amounts[i].plus(amount)
	}
}

// over sums the places from to to-1.
func (s *subtreeSums) over(from, to int32) (routes int32, demand float64) {
	routes, amount := s.exactlyOver(from, to)
	if s.amounts == nil {
		return routes, float64(routes)
	}
	return routes, s.valueOf(amount)
}

// exactlyOver stops the two prefix sums where they meet, which is soon for a small subtree.
func (s *subtreeSums) exactlyOver(from, to int32) (routes int32, amount fixed) {
	for ; to > from; to &= to - 1 {
		routes += s.routes[to]
		if s.amounts != nil {
			amount = amount.plus(s.amounts[to])
		}
	}
	for ; from > to; from &= from - 1 {
		routes -= s.routes[from]
		if s.amounts != nil {
			amount = amount.plus(s.amounts[from].negated())
		}
	}
	return routes, amount
}
