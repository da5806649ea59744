package sweep

import "github.com/edgetol/edgetol/kernels/internal/objective"

// Analysis says which route is best.
type Analysis int

// The analyses. They allow the weights that the packages widest and shortest allow.
const (
	Widest Analysis = iota
	Minimax
	Shortest
	Reliable
)

func (a Analysis) objective() objective.Objective {
	switch a {
	case Widest:
		return objective.Widest
	case Shortest:
		return objective.Shortest
	case Reliable:
		return objective.Reliable
	}
	return objective.Minimax
}

const noRoute = objective.NoRoute

// costAfter returns the cost of a changed edge.
func (b *Base) costAfter(c Change) uint64 {
	if c.Fails {
		return noRoute
	}
	return b.objective.Cost(b.objective.SearchWeight(c.Weight))
}
