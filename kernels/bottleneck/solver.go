package bottleneck

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Solver solves one pair at a time, in O(n) memory that it reuses. Give each goroutine its own.
type Solver struct {
	network       *Network
	watch         *search.Watch
	route         *search.Route
	hops          *search.Hops
	ahead, behind flood
	detours       *detours // nil if undirected
}

// NewSolver returns a solver for the network.
func (n *Network) NewSolver() *Solver {
	nodes := n.edges.Nodes
	s := &Solver{network: n, route: search.NewRoute(nodes), hops: search.NewHops(nodes),
		ahead: newFlood(n.graph.Out, n.order), behind: newFlood(n.graph.In, n.order)}
	if n.index == nil {
		s.detours = newDetours(n)
	}
	return s
}

// Solve returns the pair's widest route, with all its limits. If route is not empty, it lists the
// edges of the route to use instead; the error is a *kernels.RouteError if that is not a widest path between the pair.
//
// Undirected, it searches only for the route and for the rivals at the nearer end. Directed, it usually costs a few
// passes over the network; the worst case is a search for each step.
func (s *Solver) Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error) {
	n := s.network
	if err := n.graph.CheckPair(pair); err != nil {
		return kernels.Answer{}, err
	}
	s.watch = search.NewWatch(ctx)
	level := s.bestLevel(pair)
	switch {
	case len(route) > 0 || level == noRoute:
	case n.forestRoutes:
		route = n.index.path(pair)
	default:
		route = s.hops.Fewest(s.watch, n.graph, pair, func(_, _ int32, weight float64) bool { return n.order.Key(weight) <= level })
	}
	if err := ctx.Err(); err != nil || len(route) == 0 {
		return kernels.Answer{}, err
	}
	if err := s.follow(pair, route, level); err != nil {
		return kernels.Answer{}, err
	}

	answer := kernels.Answer{Value: n.order.Weight(level), Route: make([]kernels.Step, len(route))}
	// An edge that alone separates the ends above the route's level beats the route once it is wider, even if the route
	// uses it. The exception is the route's only narrowest edge, which takes the route with it up to the second narrowest.
	gate := s.gate(pair, level)
	narrowest, second := s.onlyNarrowest(level)
	for step, without := range s.failures(pair, level) {
		edge, ceiling := route[step], uint64(noRoute)
		if _, crosses := slices.BinarySearch(gate, edge); crosses && (step != narrowest || s.crosses(pair, edge, second)) {
			ceiling = second
		}
		answer.Route[step] = kernels.Step{Edge: edge, Degrades: without > level, Cuts: without == noRoute, Range: n.rangeOf(without, ceiling)}
	}
	for _, edge := range gate {
		if !s.route.Uses(edge, n.edges.Src[edge]) {
			answer.Rivals = append(answer.Rivals, kernels.Rival{Edge: edge, Range: n.rangeOf(noRoute, level)})
		}
	}
	if err := ctx.Err(); err != nil {
		return kernels.Answer{}, err
	}
	return answer, nil
}

// follow traces the route, and returns an error unless it is a path at the best level.
func (s *Solver) follow(pair kernels.Pair, route []int32, level uint64) error {
	n := s.network
	refusal := s.route.Trace(&n.edges, n.graph.Directed(), pair, route)
	width := objective.Objective{Order: n.order}.Value(n.edges.Weight, route)
	if refusal == nil {
		if n.order.Key(width) == level {
			return nil
		}
		refusal = &kernels.RouteError{Step: -1, Reason: "is not the widest"}
		if n.order == objective.LightestFirst {
			refusal.Reason = "does not have the least largest weight"
		}
	}
	refusal.Value, refusal.Optimum = width, math.NaN()
	if level != noRoute {
		refusal.Optimum = n.order.Weight(level)
	}
	return refusal
}

// onlyNarrowest returns the route's one step at its level, and the level of the other steps. If several steps are at
// its level, it returns None and that level.
func (s *Solver) onlyNarrowest(level uint64) (narrowest int, second uint64) {
	narrowest, second = search.None, s.network.unbeatable()
	for step, edge := range s.route.Edges {
		switch own := s.network.level(edge); {
		case own < level:
			second = max(second, own)
		case narrowest == search.None:
			narrowest = step
		default:
			return search.None, level
		}
	}
	return narrowest, second
}

// failures returns, for each step of the route, the pair's level without it.
func (s *Solver) failures(pair kernels.Pair, level uint64) []uint64 {
	n := s.network
	if n.index == nil {
		return s.detours.find(s.watch, s.route, level)
	}
	levels := make([]uint64, len(s.route.Edges))
	for step, edge := range s.route.Edges {
		levels[step] = n.index.without(pair, level, edge, n.edges.Src[edge], n.edges.Dst[edge])
	}
	return levels
}
