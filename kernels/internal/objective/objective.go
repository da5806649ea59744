// Package objective says what a route's value is, and which of two values is better.
//
// A value is what users see: a width, a length or a reliability. A cost is the same thing as an integer that is less
// where the value is better, so that one search serves every objective. The cost of no edges is 0.
package objective

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flat"
)

// NoRoute is the cost of a pair that has no route. It is above every other cost.
const NoRoute = math.MaxUint64

// Objective is one way to value routes.
type Objective struct {
	// Order says which weights, and so which values, are better.
	Order Order
	// Additive says that searches add lengths up. Otherwise a route is as good as its worst edge.
	Additive bool
	// Reliable says that weights multiply, so that an edge's length is minus the logarithm of its weight.
	Reliable bool
}

// The four objectives.
var (
	Widest   = Objective{Order: HeaviestFirst}
	Minimax  = Objective{Order: LightestFirst}
	Shortest = Objective{Order: LightestFirst, Additive: true}
	Reliable = Objective{Order: HeaviestFirst, Additive: true, Reliable: true}
)

// MaxLength is the most that lengths may add up to. It leaves room for a detour's walk, which may repeat edges.
const MaxLength = math.MaxFloat64 / 4

// Allows reports whether an edge may have this weight.
func (o Objective) Allows(weight float64) bool {
	switch {
	case o.Reliable:
		return weight > 0 && weight <= 1
	case o.Additive:
		return weight >= 0 && weight <= MaxLength
	}
	return !math.IsNaN(weight)
}

// Empty returns the value of a route without edges.
func (o Objective) Empty() float64 {
	switch {
	case o.Reliable:
		return 1
	case o.Additive:
		return 0
	}
	return o.Order.Best()
}

// Extend returns the value of a route with one more edge.
func (o Objective) Extend(value, weight float64) float64 {
	switch {
	case o.Reliable:
		return value * weight
	case o.Additive:
		return value + weight
	}
	return o.Order.Worse(value, weight)
}

// Value returns the value of a route over these edges, or NaN if one of them has no weight.
func (o Objective) Value(weights []float64, edges []int32) float64 {
	value := o.Empty()
	for _, edge := range edges {
		if uint32(edge) >= uint32(len(weights)) {
			return math.NaN()
		}
		value = o.Extend(value, weights[edge])
	}
	return value
}

// SearchWeight returns the weight that searches use: the length of a reliability, and any other weight unchanged.
func (o Objective) SearchWeight(weight float64) float64 {
	if o.Reliable {
		return lengthOf(weight)
	}
	return weight
}

func lengthOf(reliability float64) float64 {
	// math.Log is wrong for subnormal numbers on some processors.
	if reliability < 0x1p-1000 {
		return 100*math.Ln2 - math.Log(reliability*0x1p100)
	}
	return 0 - math.Log(reliability) // 0, and not -0, for a reliability of 1
}

// SearchWeights is SearchWeight for all edges. It returns the same slice if no weight changes.
func (o Objective) SearchWeights(workers int, weights []float64) []float64 {
	if !o.Reliable {
		return weights
	}
	lengths := flat.Make[float64](len(weights))
	flat.Ranges(workers, len(weights), func(from, to int) {
		for e := from; e < to; e++ {
			lengths[e] = lengthOf(weights[e])
		}
	})
	return lengths
}

// Cost returns the cost of an edge with this search weight.
func (o Objective) Cost(searchWeight float64) uint64 {
	if o.Additive {
		return math.Float64bits(searchWeight + 0) // adding 0 turns -0 into 0
	}
	return o.Order.Key(searchWeight)
}

// Join returns the cost of one path followed by another.
func (o Objective) Join(a, b uint64) uint64 {
	if worse := max(a, b); !o.Additive || worse == NoRoute {
		return worse
	}
	return math.Float64bits(math.Float64frombits(a) + math.Float64frombits(b))
}

// Noise bounds the rounding error in the difference of two sums of about this length, with up to hops terms each.
// A difference no larger than it is a tie. whole says that all terms are whole numbers, which add up exactly.
func (o Objective) Noise(length float64, hops int, whole bool) float64 {
	if whole && length < 1<<53 {
		return 0
	}
	if o.Reliable {
		length++ // a reliability's relative error is an absolute error of its logarithm
	}
	return float64(hops+4) * 0x1p-52 * length
}
