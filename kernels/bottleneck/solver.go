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
	network           *Network
	watch             *search.Watch
	route             *search.Route
	hops              *search.Hops
	forward, backward floodFill
	detours           *detours // nil if undirected
	pivot             *pivot   // nil until the network has one
	hopsLeft          map[*search.Hierarchy]*search.Distances
}

// NewSolver returns a solver for the network.
func (n *Network) NewSolver() *Solver {
	nodes := n.edges.Nodes
	s := &Solver{network: n, route: search.NewRoute(nodes), hops: search.NewHops(nodes), hopsLeft: map[*search.Hierarchy]*search.Distances{},
		forward: newFloodFill(n.graph.Out, n.order), backward: newFloodFill(n.graph.In, n.order)}
	if n.index == nil {
		s.detours = newDetours(n)
	}
	return s
}

// Solve returns the pair's widest route, with all its limits. If route is not empty, it lists the
// edges of the route to use instead; the error is a *kernels.RouteError if that is not a widest path between the pair.
// The answer is empty if the ends are the same node or are not connected.
//
// Undirected, it searches only for the route and for the rivals at the nearer end. Directed, it usually costs a pass
// or two over the network; the worst case is a search for each step. Given many pairs, tables soon replace most of that.
func (s *Solver) Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error) {
	n := s.network
	if err := search.CheckPair(pair, n.edges.Nodes); err != nil {
		return kernels.Answer{}, err
	}
	s.watch, s.pivot = search.NewWatch(ctx), n.pivot.Get()
	cost := s.bestCost(pair)
	left := s.hopsTo(pair.Dst, cost)
	switch {
	case len(route) > 0 || cost == noRoute || ctx.Err() != nil:
	case n.forestRoutes:
		route = forestPath(n.index, pair)
	default:
		route = s.fewestHops(pair, cost, left)
	}
	if err := ctx.Err(); err != nil || len(route) == 0 {
		return kernels.Answer{}, err
	}
	if err := s.checkRoute(pair, route, cost); err != nil {
		return kernels.Answer{}, err
	}

	answer := kernels.Answer{Value: n.order.Weight(cost), Route: make([]kernels.Step, len(route))}
	// An edge across the gate gives a wider route once it widens, even if it is a step of this one. But if it is the only
	// narrowest step, this route widens with it as far as the second narrowest, so the gate at that width decides.
	gate := s.gate(pair, cost)
	narrowest, second := s.onlyNarrowest(cost)
	for step, without := range s.costsWithout(pair, cost, left) {
		edge, widest := route[step], uint64(noRoute)
		if _, crosses := slices.BinarySearch(gate, edge); crosses && (step != narrowest || s.crosses(pair, edge, second)) {
			widest = second
		}
		answer.Route[step] = kernels.Step{Edge: edge, Degrades: without > cost, Cuts: without == noRoute, Range: n.rangeOf(without, widest)}
	}
	for _, edge := range gate {
		if !s.route.Uses(edge, n.edges.Src[edge]) {
			answer.Rivals = append(answer.Rivals, kernels.Rival{Edge: edge, Range: n.rangeOf(noRoute, cost)})
		}
	}
	if err := ctx.Err(); err != nil {
		return kernels.Answer{}, err
	}
	return answer, nil
}

// checkRoute makes the route the solver's own, and returns an error unless it is a path of the best cost.
func (s *Solver) checkRoute(pair kernels.Pair, route []int32, cost uint64) error {
	n := s.network
	refusal := s.route.Trace(&n.edges, n.graph.Directed(), pair, route)
	width := objective.Objective{Order: n.order}.Value(n.edges.Weight, route)
	if refusal == nil {
		if n.order.Key(width) == cost {
			return nil
		}
		refusal = &kernels.RouteError{Step: -1, Reason: "is not the widest"}
		if n.order == objective.LightestFirst {
			refusal.Reason = "does not have the least largest weight"
		}
	}
	refusal.Value, refusal.Optimum = width, math.NaN()
	if cost != noRoute {
		refusal.Optimum = n.order.Weight(cost)
	}
	return refusal
}

// onlyNarrowest returns the route's narrowest step, and the cost of the second narrowest. If several steps tie for
// narrowest, it returns None and the route's cost.
func (s *Solver) onlyNarrowest(cost uint64) (narrowest int, second uint64) {
	narrowest, second = search.None, s.network.leastCost()
	for step, edge := range s.route.Edges {
		switch own := s.network.cost(edge); {
		case own < cost:
			second = max(second, own)
		case narrowest == search.None:
			narrowest = step
		default:
			return search.None, cost
		}
	}
	return narrowest, second
}

// costsWithout returns, for each step of the route, the pair's cost without it.
func (s *Solver) costsWithout(pair kernels.Pair, cost uint64, left *search.Distances) []uint64 {
	n := s.network
	if n.index == nil {
		return s.detours.find(s.watch, s.route, cost, left)
	}
	costs := make([]uint64, len(s.route.Edges))
	for step, edge := range s.route.Edges {
		costs[step] = costWithout(n.index, pair, cost, edge, n.edges.Src[edge], n.edges.Dst[edge])
	}
	return costs
}
