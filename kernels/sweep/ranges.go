package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// fromRanges returns a pair's best route after one change, where the edge's range tells. step is nil off the route.
func (r *resolver) fromRanges(i int32, route path, step *kernels.Step) (best path, known bool) {
	c := r.changes[0]
	switch {
	case step == nil && r.objective.Additive:
		// At its limit, the best route over a rival ties with the base route.
		dependents := r.dependents.Of(c.Edge)
		at, _ := slices.BinarySearchFunc(dependents, i, func(s dependent, pair int32) int { return cmp.Compare(s.pair, pair) })
		return r.betterOf(route, r.basePath(i), dependents[at].limit, c.Weight)
	case step == nil:
		return route, false
	case r.improvements > 0:
		return route, step.Min <= c.Weight && c.Weight <= step.Max
	case step.Cuts:
		return route, true
	case !step.Degrades:
		return r.basePath(i), true
	}
	// At a step's limit, the route ties with the best way round that step.
	_, limit := r.objective.Order.Limits(step.Range)
	if r.objective.Additive {
		return r.betterOf(route, r.basePath(i), r.network.Weight[c.Edge], limit)
	}
	if cost := r.objective.Cost(limit); cost < route.cost {
		return path{cost: cost, value: limit + 0}, true
	}
	return route, true
}

// betterOf compares a route with another, which is as long as the base path with one weight in place of another.
// It declines where rounding could decide, or where most digits would cancel.
func (r *resolver) betterOf(route, base path, weight, inPlace float64) (best path, known bool) {
	const mostHops, mostCancelled, leastReliability = 1 << 22, 64, 1e-300
	reliable, baseLength := r.objective.Reliable, math.Float64frombits(base.cost)
	if reliable && min(weight, inPlace, base.value) < leastReliability {
		return route, false
	}
	extra := r.objective.SearchWeight(inPlace) - r.objective.SearchWeight(weight)
	length := baseLength + extra
	exact := r.allWhole && max(length, baseLength) < 1<<53
	nearly := route.cost != noRoute && math.Abs(math.Float64frombits(route.cost)-length) <= r.objective.Noise(length, mostHops, false)
	if !exact && (nearly || length < baseLength/mostCancelled) {
		return route, false
	}
	other := path{r.objective.Cost(length), base.value + extra, base.hops}
	if reliable {
		other.value = base.value * (inPlace / weight)
	}
	if other.cost < route.cost {
		return other, true
	}
	return route, true
}
