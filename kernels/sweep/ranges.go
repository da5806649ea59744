package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// fromRanges returns a pair's best route after one change, where the edge's range tells. step is nil off the route.
func (s *searchSolver) fromRanges(i int32, route path, step *kernels.Step) (best path, known bool) {
	c := s.changes[0]
	switch {
	case step == nil && s.objective.Additive:
		// At its limit, the best route over a rival ties with the base route.
		dependents := s.dependents.Of(c.Edge)
		at, _ := slices.BinarySearchFunc(dependents, i, func(d dependent, pair int32) int { return cmp.Compare(d.pair, pair) })
		return s.betterOf(route, s.basePath(i), dependents[at].limit, c.Weight)
	case step == nil:
		return route, false
	case s.improvements > 0:
		return route, step.Min <= c.Weight && c.Weight <= step.Max
	case step.Cuts:
		return route, true
	case !step.Degrades:
		return s.basePath(i), true
	}
	// At a step's limit, the route ties with the best way round that step.
	_, limit := s.objective.Order.Limits(step.Range)
	if s.objective.Additive {
		return s.betterOf(route, s.basePath(i), s.network.Weight[c.Edge], limit)
	}
	if cost := s.objective.Cost(limit); cost < route.cost {
		return path{cost: cost, value: limit + 0}, true
	}
	return route, true
}

// betterOf returns the better of a route and an alternative, whose length is that of the base path with one weight
// replaced by inPlace. known is false, and a search is needed, if rounding could decide or most digits would cancel.
func (s *searchSolver) betterOf(route, base path, weight, inPlace float64) (best path, known bool) {
	const mostHops, mostCancelled, leastReliability = 1 << 22, 64, 1e-300
	reliable, baseLength := s.objective.Reliable, math.Float64frombits(base.cost)
	if reliable && min(weight, inPlace, base.value) < leastReliability {
		return route, false
	}
	extra := s.objective.SearchWeight(inPlace) - s.objective.SearchWeight(weight)
	length := baseLength + extra
	exact := s.allWhole && max(length, baseLength) < 1<<53
	nearly := route.cost != noRoute && math.Abs(math.Float64frombits(route.cost)-length) <= s.objective.Noise(length, mostHops, false)
	if !exact && (nearly || length < baseLength/mostCancelled) {
		return route, false
	}
	other := path{s.objective.Cost(length), base.value + extra, base.hops}
	if reliable {
		other.value = base.value * (inPlace / weight)
	}
	if other.cost < route.cost {
		return other, true
	}
	return route, true
}
