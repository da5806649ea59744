package sweep

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// resolver solves again the pairs that a scenario can affect.
type resolver struct {
	*answered
	affected pairSet
	searcher *searcher // made when first needed

	// These describe the scenario.
	changes      changeList
	improvements int
	allWhole     bool
}

// path is a route of the changed network, in brief.
type path struct {
	cost  uint64
	value float64
	hops  int
}

var noPath = path{cost: noRoute}

func newResolver(x *answered) *resolver {
	return &resolver{answered: x, affected: newPairSet(len(x.pairs))}
}

func (x *answered) improves(c Change) bool {
	return !c.Fails && x.objective.Order.Better(c.Weight, x.network.Weight[c.Edge])
}

// solve takes the pairs whose route changes, and those for which a better edge passes its limit. Limits hold for one
// improvement, whatever else gets worse. Several can combine into a route that none makes alone.
func (r *resolver) solve(ctx context.Context, changes changeList, outcomes []Outcome) ([]Outcome, error) {
	r.changes, r.improvements, r.allWhole = changes, 0, r.whole
	for _, c := range changes {
		improves := r.improves(c)
		if improves {
			r.improvements++
		}
		r.allWhole = r.allWhole && (c.Fails || isWhole(c.Weight))
		for _, s := range r.dependents.Of(c.Edge) {
			if s.step != search.None || improves && r.objective.Order.Better(c.Weight, s.limit) {
				r.affected.add(s.pair)
			}
		}
	}
	pairs := r.affected.drain()
	if len(pairs) == 0 && r.improvements < 2 {
		return outcomes, nil
	}
	if r.improvements < 2 {
		for i := 0; i < len(pairs) && ctx.Err() == nil; i++ {
			outcomes = r.resolve(ctx, pairs[i], outcomes)
		}
	} else {
		outcomes = r.resolveAll(ctx, pairs, outcomes)
	}
	if r.searcher != nil {
		r.searcher.end()
	}
	return outcomes, ctx.Err()
}

// resolveAll solves the affected pairs, and every other that a bound on the routes over improved edges leaves in doubt.
func (r *resolver) resolveAll(ctx context.Context, affected []int32, outcomes []Outcome) []Outcome {
	s := r.search(ctx)
	s.startBound()
	for i := range int32(len(r.pairs)) {
		if len(affected) > 0 && affected[0] == i {
			affected = affected[1:]
		} else if !r.routed[i] || s.bound(r.pairs[i]) >= r.costs[i] {
			continue
		}
		if outcomes = r.resolve(ctx, i, outcomes); ctx.Err() != nil {
			break
		}
	}
	return outcomes
}

func (r *resolver) search(ctx context.Context) *searcher {
	if r.searcher == nil {
		r.searcher = newSearcher(r.answered)
	}
	r.searcher.begin(ctx, r.changes)
	return r.searcher
}

func (r *resolver) resolve(ctx context.Context, i int32, outcomes []Outcome) []Outcome {
	route, touch := r.follow(i)
	best, known := route, false
	switch {
	case touch.severed:
		known = true
	case r.improvements == 0 && route.cost == r.costs[i]:
		known = true
	case r.objective.Additive && !touch.worsened && touch.improvements == r.improvements:
		known = true // no other route gains more
	case len(r.changes) == 1:
		best, known = r.fromRanges(i, route, touch.step)
	}
	if !known {
		best = r.searchBetter(ctx, i, route)
	}

	outcome := Outcome{Pair: i, Cut: best.cost == noRoute, RouteOptimal: route.cost != noRoute && r.tie(route, best)}
	if outcome.RouteOptimal {
		best = route
	}
	outcome.Value = best.value
	if r.tie(best, r.basePath(i)) {
		if outcome.RouteOptimal {
			return outcomes
		}
		outcome.Value = r.values[i]
	}
	return append(outcomes, outcome)
}

func (x *answered) basePath(i int32) path { return path{x.costs[i], x.values[i], len(x.routes[i])} }

// touch says how a scenario changes the steps of a route.
type touch struct {
	improvements int
	step         *kernels.Step // one that changes, if any
	worsened     bool
	severed      bool // one fails that no route avoids
}

// follow returns a pair's base route in the changed network.
func (r *resolver) follow(i int32) (route path, t touch) {
	steps := r.routes[i]
	route = path{value: r.objective.Empty(), hops: len(steps)}
	for at := range steps {
		step := &steps[at]
		cost, weight := r.costBefore(step.Edge), r.network.Weight[step.Edge]
		if c := r.changes.of(step.Edge); c != nil {
			if cost, weight, t.step = r.costAfter(*c), c.Weight, step; r.improves(*c) {
				t.improvements++
			} else {
				t.worsened, t.severed = true, t.severed || c.Fails && step.Cuts
			}
		}
		route.cost, route.value = r.objective.Join(route.cost, cost), r.objective.Extend(route.value, weight)
	}
	if route.cost == noRoute {
		return noPath, t
	}
	route.value += 0 // turns -0 into 0
	return route, t
}

// searchBetter returns a best route, which is the given one unless another is better.
func (r *resolver) searchBetter(ctx context.Context, i int32, route path) path {
	// Where no route can be wider than before, all wider edges are equally good, and the search need not rank them.
	floor := uint64(0)
	if !r.objective.Additive && r.improvements == 0 {
		floor = r.costs[i]
	}
	edges := r.search(ctx).better(r.pairs[i], floor, route.cost)
	if len(edges) == 0 {
		return route
	}
	cost, value := uint64(0), r.objective.Empty()
	for _, edge := range edges {
		weight := r.network.Weight[edge]
		if c := r.changes.of(edge); c != nil {
			weight = c.Weight
		}
		cost, value = r.objective.Join(cost, r.objective.Cost(r.objective.SearchWeight(weight))), r.objective.Extend(value, weight)
	}
	return path{cost, value + 0, len(edges)}
}

func (r *resolver) tie(a, b path) bool {
	if !r.objective.Additive || a.cost == b.cost || max(a.cost, b.cost) == noRoute {
		return a.cost == b.cost
	}
	low, high := math.Float64frombits(min(a.cost, b.cost)), math.Float64frombits(max(a.cost, b.cost))
	return high-low <= r.objective.Noise(low, max(a.hops, b.hops), r.allWhole)
}
