package flow

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
	"github.com/edgetol/edgetol/kernels/flow/internal/simplex"
)

const (
	// unlimited stands for every bound of this many flow units or more.
	unlimited = simplex.MaxFlow
	// usualFlow is how many units the expected flow may take. The rest is room for flow round cycles.
	usualFlow = unlimited / 8
	// maxPlaces keeps powers of ten, and what they multiply, finite.
	maxPlaces = 250
)

// model is a problem in the solver's units: flows are whole multiples of 10^-places, and costs are multiplied by
// costScale.
type model struct {
	*Problem
	places     int
	costPlaces int
	costScale  float64 // 10^costPlaces

	wholeCosts bool // every scaled slope is a whole number
	whole      bool // the problem is linear and all of it is whole numbers as given
	curved     bool // some edge is quadratic
	rounded    bool // some supply or bound is not exact

	supplies []int64
	least    []int64
	// Edge e has the pieces first[e] to first[e+1]-1. Each starts where the last ended, the first at least[e].
	// There is always one, which is empty if the flow is fixed. The others are not.
	first  []int32
	ends   []int64
	slopes []float64
	// bends[e] is how much the marginal cost rises with each unit. It is nil unless the model is curved.
	bends []exact.Wide
}

// amounts surveys the numbers that are measured in flow.
func (p *Problem) amounts() (s exact.Survey) {
	s.Add(p.Supply...)
	s.Add(p.MinFlow...)
	s.Add(p.Capacity...)
	for _, segment := range p.Segments {
		s.Add(segment.Length)
	}
	return s
}

func (p *Problem) costs() (s exact.Survey) {
	s.Add(p.Weight...)
	for _, segment := range p.Segments {
		s.Add(segment.Cost)
	}
	return s
}

func (p *Problem) isCurved() bool {
	return slices.ContainsFunc(p.Quadratic, func(q float64) bool { return q > 0 })
}

// placesFor returns the most decimal places at which a total still fits.
func placesFor(total float64) int {
	return int(max(-400, min(maxPlaces, math.Floor(math.Log10(usualFlow)-math.Log10(total)))))
}

// scalable reports whether a power of ten makes the surveyed costs, and some more, whole without rounding any.
// A penalty may pass 2^53 that way, if it is a round number.
func (p *Problem) scalable(s exact.Survey, more []float64) bool {
	if s.Places == 0 || s.Places > 22 || s.Rounded {
		return s.Places == 0
	}
	rounds := func(cost float64) bool { _, fits := exact.Whole(cost, s.Places); return !fits }
	return s.Most*math.Pow10(s.Places) < 1e15 || !slices.ContainsFunc(p.Weight, rounds) && !slices.ContainsFunc(more, rounds) &&
		!slices.ContainsFunc(p.Segments, func(segment Segment) bool { return rounds(segment.Cost) })
}

func newModel(p *Problem, amounts exact.Survey, places int) (*model, error) {
	m := &model{Problem: p, places: places, curved: p.isCurved(), rounded: amounts.Rounded || amounts.Places > places}
	costs := p.costs()
	m.wholeCosts = p.scalable(costs, nil)
	m.whole = !m.curved && costs.Places == 0 && amounts.Places == 0
	if m.whole && places < 0 || places < -maxPlaces {
		return nil, ErrTooLarge
	}
	all := costs
	all.Add(p.Quadratic...)
	allWhole := p.scalable(all, p.Quadratic)
	if allWhole {
		m.costPlaces = all.Places
	} else if m.wholeCosts {
		m.costPlaces = costs.Places
	}
	m.costScale = math.Pow10(m.costPlaces)

	m.supplies = make([]int64, p.Nodes)
	for v, supply := range p.Supply {
		if m.supplies[v] = m.units(supply); m.whole && math.Abs(supply) >= exact.MaxWhole {
			return nil, ErrTooLarge
		}
	}
	m.cutPieces()
	for i, slope := range m.slopes {
		m.slopes[i] = m.scaled(slope)
	}
	if m.curved {
		m.bends = make([]exact.Wide, len(p.Src))
		for e, q := range p.Quadratic {
			if allWhole {
				q = m.scaled(q)
			} else {
				q *= m.costScale
			}
			m.bends[e] = exact.Quotient(2*q, math.Pow10(places))
		}
	}
	if m.steepest() > 1e290 {
		return nil, ErrTooLarge
	}
	return m, nil
}

func (m *model) scaled(cost float64) float64 {
	if m.costPlaces == 0 {
		return cost
	}
	whole, _ := exact.Whole(cost, m.costPlaces)
	return whole
}

func (m *model) units(amount float64) int64 { return exact.Fixed(amount, m.places, unlimited) }
func (m *model) amount(units int64) float64 { return exact.Float(units, m.places) }

func (m *model) cutPieces() {
	edges, segments := len(m.Src), m.Segments
	m.least, m.first = make([]int64, edges), make([]int32, edges+1)
	m.ends, m.slopes = make([]int64, 0, edges+len(segments)), make([]float64, 0, edges+len(segments))
	for e := range edges {
		m.least[e] = m.units(m.minFlow(e))
		start, end, slope := m.least[e], m.units(m.capacity(e)), m.Weight[e]
		for {
			if end > start {
				m.ends, m.slopes, start = append(m.ends, end), append(m.slopes, slope), end
			}
			if len(segments) == 0 || int(segments[0].Edge) != e {
				break
			}
			if length := m.units(segments[0].Length); length > 0 {
				end, slope = min(end+length, unlimited), segments[0].Cost
			}
			segments = segments[1:]
		}
		if start == m.least[e] {
			m.ends, m.slopes = append(m.ends, start), append(m.slopes, slope)
		}
		m.first[e+1] = int32(len(m.ends))
	}
}

// steepest bounds the size of every marginal cost.
func (m *model) steepest() float64 {
	slope, bend := 0.0, 0.0
	for _, s := range m.slopes {
		slope = max(slope, math.Abs(s))
	}
	for _, b := range m.bends {
		if bend = max(bend, b.Float()); math.IsNaN(bend) {
			return math.Inf(1)
		}
	}
	return slope + bend*unlimited
}

func (m *model) most(e int) int64 { return m.ends[m.first[e+1]-1] }

func (m *model) isBent(e int) bool { return m.curved && m.Quadratic[e] > 0 }

// piece returns the piece of edge e that holds the unit from x to x+1, or the nearest piece, and where it starts.
func (m *model) piece(e int, x int64) (index int, start int64) {
	first := int(m.first[e])
	later, _ := slices.BinarySearch(m.ends[first:m.first[e+1]-1], x+1)
	if later == 0 {
		return first, m.least[e]
	}
	return first + later, m.ends[first+later-1]
}

// marginals returns the cost of edge e's last unit and of its next, at a flow of x. At a bound they are the same.
func (m *model) marginals(e int, x int64) (left, right exact.Wide) {
	below, _ := m.piece(e, x-1)
	above, _ := m.piece(e, x)
	left, right = exact.Of(m.slopes[below]), exact.Of(m.slopes[above])
	if m.isBent(e) {
		rise := m.bends[e].Times(exact.OfInt(x))
		return left.Plus(rise), right.Plus(rise)
	}
	return left, right
}

// nearestBreak returns the bound or kink of edge e that is closest to x.
func (m *model) nearestBreak(e int, x int64) int64 {
	index, start := m.piece(e, x)
	if x-start <= m.ends[index]-x {
		return start
	}
	return m.ends[index]
}

// checkBalance returns the sum of the supplies' sizes, or an error if the supplies do not cancel.
func (m *model) checkBalance() (int64, error) {
	var supply, demand int64
	for _, units := range m.supplies {
		supply, demand = supply+max(units, 0), demand+max(-units, 0)
	}
	if max(supply-demand, demand-supply) > m.flowNoise(supply+demand) {
		return 0, &ImbalanceError{m.amount(supply - demand), m.amount(supply), m.amount(demand)}
	}
	return supply + demand, nil
}
