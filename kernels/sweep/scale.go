package sweep

import (
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Analysis says which route is best.
type Analysis int

// The analyses. They allow the weights that the packages widest and shortest allow.
const (
	Widest Analysis = iota
	Minimax
	Shortest
	Reliable
)

// A cost is a width, a length or a reliability as an integer that is less where that is better, so that one search
// serves all analyses. The cost of no edges is 0, and noRoute is above every cost.
const noRoute = math.MaxUint64

// scale turns an analysis's weights into costs.
type scale struct {
	analysis Analysis
	additive bool
	order    forest.Order
}

func scaleOf(analysis Analysis) scale {
	s := scale{analysis, analysis >= Shortest, forest.LightestFirst}
	if analysis == Widest || analysis == Reliable {
		s.order = forest.HeaviestFirst
	}
	return s
}

func (s scale) allows(weight float64) bool {
	switch s.analysis {
	case Shortest:
		return weight >= 0 && weight <= math.MaxFloat64/4
	case Reliable:
		return weight > 0 && weight <= 1
	}
	return !math.IsNaN(weight)
}

// measure returns what a search sees of a weight: a reliability's length, and any other weight itself.
func (s scale) measure(weight float64) float64 {
	if s.analysis == Reliable {
		return search.LengthOf(weight)
	}
	return weight
}

// cost returns the cost of a measure.
func (s scale) cost(measure float64) uint64 {
	if s.additive {
		return math.Float64bits(measure + 0)
	}
	return s.order.Key(measure)
}

// costAfter returns the cost of a changed edge.
func (s scale) costAfter(c Change) uint64 {
	if c.Fails {
		return noRoute
	}
	return s.cost(s.measure(c.Weight))
}

// join returns the cost of one path after another.
func (s scale) join(a, b uint64) uint64 {
	if worse := max(a, b); !s.additive || worse == noRoute {
		return worse
	}
	return math.Float64bits(math.Float64frombits(a) + math.Float64frombits(b))
}

// value returns the value of a route with these weights, which must be at least one.
func (s scale) value(weights []float64) float64 {
	value := weights[0]
	for _, weight := range weights[1:] {
		switch s.analysis {
		case Shortest:
			value += weight
		case Reliable:
			value *= weight
		default:
			value = s.order.Worse(value, weight)
		}
	}
	return value + 0
}

// widthOutcome returns a pair's outcome from the costs of its best route and of its base route.
func (s scale) widthOutcome(pair int32, best, route uint64) Outcome {
	if best == noRoute {
		return Outcome{Pair: pair, Cut: true}
	}
	return Outcome{Pair: pair, RouteOptimal: route == best, Value: s.order.Weight(best)}
}

// limits returns the best and the worst weight of a range.
func (s scale) limits(r kernels.Range) (best, worst float64) {
	if s.order == forest.HeaviestFirst {
		return r.Max, r.Min
	}
	return r.Min, r.Max
}
