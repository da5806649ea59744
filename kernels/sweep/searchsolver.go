package sweep

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// searchSolver solves again the pairs that a scenario can affect.
type searchSolver struct {
	*searchBase
	affected pairSet
	searcher *searcher // made when first needed

	// These describe the scenario.
	changes      changeList
	improvements int
	allWhole     bool
}

// path sums up a route of the changed network.
type path struct {
	cost  uint64
	value float64
	hops  int
}

var noPath = path{cost: noRoute}

func newSearchSolver(x *searchBase) *searchSolver {
	return &searchSolver{searchBase: x, affected: newPairSet(len(x.pairs))}
}

func (x *searchBase) improves(c Change) bool {
	return !c.Fails && x.objective.Order.Better(c.Weight, x.network.Weight[c.Edge])
}

// solve solves the pairs with a changed edge on their route, or a rival that passes its limit. If at most one edge
// improves, no other pair can change. But several improved edges can combine into a route that none makes alone.
func (s *searchSolver) solve(ctx context.Context, changes changeList, outcomes []Outcome) ([]Outcome, error) {
	s.changes, s.improvements, s.allWhole = changes, 0, s.whole
	for _, c := range changes {
		improves := s.improves(c)
		if improves {
			s.improvements++
		}
		s.allWhole = s.allWhole && (c.Fails || isWhole(c.Weight))
		for _, d := range s.dependents.Of(c.Edge) {
			if d.step != search.None || improves && s.objective.Order.Better(c.Weight, d.limit) {
				s.affected.add(d.pair)
			}
		}
	}
	pairs := s.affected.drain()
	if len(pairs) == 0 && s.improvements < 2 {
		return outcomes, nil
	}
	if s.improvements < 2 {
		for i := 0; i < len(pairs) && ctx.Err() == nil; i++ {
			outcomes = s.solvePair(ctx, pairs[i], outcomes)
		}
	} else {
		outcomes = s.solveInDoubt(ctx, pairs, outcomes)
	}
	if s.searcher != nil {
		s.searcher.end()
	}
	return outcomes, ctx.Err()
}

// solveInDoubt solves the affected pairs, and any other unless a lower bound shows that no improved edge helps it.
func (s *searchSolver) solveInDoubt(ctx context.Context, affected []int32, outcomes []Outcome) []Outcome {
	searcher := s.search(ctx)
	searcher.startBound()
	for i := range int32(len(s.pairs)) {
		if len(affected) > 0 && affected[0] == i {
			affected = affected[1:]
		} else if !s.routed[i] || searcher.bound(s.pairs[i]) >= s.costs[i] {
			continue
		}
		if outcomes = s.solvePair(ctx, i, outcomes); ctx.Err() != nil {
			break
		}
	}
	return outcomes
}

func (s *searchSolver) search(ctx context.Context) *searcher {
	if s.searcher == nil {
		s.searcher = newSearcher(s.searchBase)
	}
	s.searcher.begin(ctx, s.changes)
	return s.searcher
}

func (s *searchSolver) solvePair(ctx context.Context, i int32, outcomes []Outcome) []Outcome {
	route, changed := s.follow(i)
	best, known := route, false
	switch {
	case changed.cut:
		known = true
	case s.improvements == 0 && route.cost == s.costs[i]:
		known = true
	case s.objective.Additive && !changed.worsened && changed.improvements == s.improvements:
		known = true // no other route gains more
	case len(s.changes) == 1:
		best, known = s.fromRanges(i, route, changed.step)
	}
	if !known {
		best = s.searchBetter(ctx, i, route)
	}

	outcome := Outcome{Pair: i, Cut: best.cost == noRoute, RouteOptimal: route.cost != noRoute && s.tie(route, best)}
	if outcome.RouteOptimal {
		best = route
	}
	outcome.Value = best.value
	if s.tie(best, s.basePath(i)) {
		if outcome.RouteOptimal {
			return outcomes
		}
		outcome.Value = s.values[i]
	}
	return append(outcomes, outcome)
}

func (x *searchBase) basePath(i int32) path { return path{x.costs[i], x.values[i], len(x.routes[i])} }

// routeChanges says how a scenario changes the steps of a route.
type routeChanges struct {
	improvements int
	step         *kernels.Step // one that changes, if any
	worsened     bool
	cut          bool // one fails that no route avoids
}

// follow returns a pair's base route in the changed network.
func (s *searchSolver) follow(i int32) (route path, t routeChanges) {
	steps := s.routes[i]
	route = path{value: s.objective.Empty(), hops: len(steps)}
	for at := range steps {
		step := &steps[at]
		cost, weight := s.costBefore(step.Edge), s.network.Weight[step.Edge]
		if c := s.changes.of(step.Edge); c != nil {
			if cost, weight, t.step = s.costAfter(*c), c.Weight, step; s.improves(*c) {
				t.improvements++
			} else {
				t.worsened, t.cut = true, t.cut || c.Fails && step.Cuts
			}
		}
		route.cost, route.value = s.objective.Join(route.cost, cost), s.objective.Extend(route.value, weight)
	}
	if route.cost == noRoute {
		return noPath, t
	}
	route.value += 0 // turns -0 into 0
	return route, t
}

// searchBetter returns a best route, which is the given one unless another is better.
func (s *searchSolver) searchBetter(ctx context.Context, i int32, route path) path {
	var edges []int32
	switch searcher := s.search(ctx); {
	case s.improvements > 0:
		edges = searcher.better(s.pairs[i], 0, route.cost)
	case s.objective.Additive:
		edges = searcher.shortest(i, route.cost, s.allWhole)
	default: // no route can be wider than before, so all wider edges are equally good, and the search need not rank them
		edges = searcher.better(s.pairs[i], s.costs[i], route.cost)
	}
	if len(edges) == 0 {
		return route
	}
	cost, value := uint64(0), s.objective.Empty()
	for _, edge := range edges {
		weight := s.network.Weight[edge]
		if c := s.changes.of(edge); c != nil {
			weight = c.Weight
		}
		cost, value = s.objective.Join(cost, s.objective.Cost(s.objective.SearchWeight(weight))), s.objective.Extend(value, weight)
	}
	return path{cost, value + 0, len(edges)}
}

func (s *searchSolver) tie(a, b path) bool {
	if !s.objective.Additive || a.cost == b.cost || max(a.cost, b.cost) == noRoute {
		return a.cost == b.cost
	}
	low, high := math.Float64frombits(min(a.cost, b.cost)), math.Float64frombits(max(a.cost, b.cost))
	return high-low <= s.objective.Noise(low, max(a.hops, b.hops), s.allWhole)
}
