package flow

import (
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flow/internal/detour"
)

// Limits says how far an edge's whole marginal-cost curve can shift, all else fixed, with the flow still optimal.
type Limits struct {
	kernels.Range         // of the edge's Weight
	Lower, Upper  float64 // how far it can fall and rise; never negative, and free of the rounding of Weight - Min
}

// Ranges returns the limits of every edge. They depend on neither the potentials nor the number of workers.
//
// An edge's cost can fall by the cost of the cheapest residual cycle that raises its flow, and rise by that of the
// cheapest one that lowers it. At worst that takes a shortest-path search for each node and two for each edge that is
// off its bounds, but most searches stay local. Each worker needs O(n) memory.
//
// If progress is not nil, it is told each time some more edges are done. Its calls do not overlap, and add up to the
// number of edges. The only error is the context's.
func (s *Solution) Ranges(ctx context.Context, workers int, progress func(edges int)) ([]Limits, error) {
	falls, rises, err := detour.Cycles(ctx, s.residual, workers, progress)
	if err != nil {
		return nil, err
	}
	limits := make([]Limits, len(falls))
	m := s.model
	for e, cost := range m.Weight {
		scaled, size := m.scaled(cost), m.doubtfulSize(e, s.units[e])
		fall, rise := s.noise.remove(falls[e], size), s.noise.remove(rises[e], size)
		limits[e] = Limits{
			kernels.Range{Min: min(cost, (scaled-fall)/m.costScale), Max: max(cost, (scaled+rise)/m.costScale)},
			fall / m.costScale, rise / m.costScale,
		}
	}
	return limits, nil
}
