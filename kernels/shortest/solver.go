package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Solver solves one pair at a time, in O(n) memory that it reuses. Give each goroutine its own.
type Solver struct {
	hops *search.Hops
	routeSearch
}

// NewSolver returns a solver for the network. No answer depends on the pairs that it solved before.
func (n *Network) NewSolver() *Solver {
	return &Solver{search.NewHops(n.edges.Nodes), newRouteSearch(n)}
}

// Solve returns the pair's best route with all its limits. If route is not empty, it lists the edges of the route to
// use instead; the error is a *kernels.RouteError if that is not an optimal path between the pair.
// The answer is empty if the ends are the same node or are not connected.
//
// It costs one search from an end to the other, which pairs with that end share, and two along the route, which
// spread only as far as the rivals and detours lie. In a directed network, the worst case is a search for each step.
// Given many pairs on a road-like network, a contraction hierarchy soon takes the place of the first search.
func (s *Solver) Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error) {
	n := s.network
	if err := search.CheckPair(pair, n.edges.Nodes); err != nil {
		return kernels.Answer{}, err
	}
	s.watch, s.atlas = search.NewWatch(ctx), n.atlas.Get()
	fromTarget, edges, ends := n.root(pair).node == pair.Dst, &n.edges, pair
	if s.atlas != nil {
		edges, ends = &s.atlas.Edges, s.atlas.RenamePair(pair)
	}
	best := s.find(ends, fromTarget, len(route))
	if err := ctx.Err(); err != nil {
		return kernels.Answer{}, err
	}
	if len(route) == 0 {
		route = best
	}
	if len(route) == 0 {
		return kernels.Answer{}, nil
	}

	value := n.metric.Value(n.edges.Weight, route)
	refusal := s.route.Trace(edges, n.graph.Directed(), ends, route)
	if refusal == nil && !s.atMost(s.lengthOf(route), max(s.length, s.lengthOf(best))) {
		refusal = &kernels.RouteError{Step: -1, Reason: "is not the shortest"}
		if n.metric.Reliable {
			refusal.Reason = "is not the most reliable"
		}
	}
	if refusal != nil {
		refusal.Value, refusal.Optimum = value, math.NaN()
		if best != nil {
			refusal.Optimum = n.metric.Value(n.edges.Weight, best)
		}
		return kernels.Answer{}, refusal
	}

	if answer, found := n.mirrors.take(pair, route); found {
		return answer, nil
	}
	if fromTarget {
		s.route.Reverse()
	}
	answer := kernels.Answer{Value: value, Route: make([]kernels.Step, len(route)), Rivals: s.rivals()}
	for step, extra := range s.detours() {
		if s.atMost(extra, 0) {
			extra = 0
		}
		edge := s.route.Edges[step]
		answer.Route[step] = kernels.Step{Edge: edge, Degrades: extra > 0, Cuts: math.IsInf(extra, 1),
			Range: n.metric.onRoute(n.edges.Weight[edge], extra)}
	}
	if fromTarget {
		slices.Reverse(answer.Route)
	}
	if err := ctx.Err(); err != nil {
		return kernels.Answer{}, err
	}
	n.mirrors.keep(pair, answer)
	return answer, nil
}

// find grows a shortest-path tree from one end of the pair past the other, sets up the routeSearch, and returns the
// best route or nil. hops is the number of edges in a given route, whose rounding error the noise must cover.
func (s *Solver) find(pair kernels.Pair, fromTarget bool, hops int) []int32 {
	if pair.Src == pair.Dst {
		return nil
	}
	n, root, far := s.network, pair.Src, pair.Dst
	graph := n.graph
	if s.graph = graph; s.atlas != nil {
		graph, s.graph = s.atlas.Graph, s.atlas.Through
	}
	outward, inward := graph.Out, graph.In
	if fromTarget {
		root, far, outward, inward, s.graph = far, root, inward, outward, s.graph.Reversed()
	}
	switch {
	case s.tree.StartedAt(outward, root):
	case s.atlas != nil:
		s.tree.StartGuided(s.atlas, root, fromTarget)
	default:
		s.tree.Start(outward, root)
		defer func() { n.countTree(s.watch, s.tree.Size()) }()
	}
	if s.length = s.tree.Distance(s.watch, far); math.IsInf(s.length, 1) {
		return nil
	}
	if s.leastHops = hops; s.tree.Guided() {
		s.leastNoise = n.metric.noise(s.length, max(int(s.tree.Labels[far].Hops), hops))
		s.mostNoise = n.metric.noise(s.length, max(n.edges.Nodes, hops))
	} else {
		s.findNoise()
	}

	if route := s.onlyRoute(inward, far); route != nil {
		if !fromTarget {
			slices.Reverse(route)
		}
		return route
	}
	return s.hops.Fewest(s.watch, graph, pair, func(from, to int32, length float64) bool {
		if fromTarget {
			from, to = to, from
		}
		return s.tight(from, to, length)
	})
}

// tight reports whether a shortest path from the root, no longer than the route, may use an arc.
func (s *Solver) tight(from, to int32, length float64) bool {
	radius := s.length + s.mostNoise
	near, far := s.tree.Within(s.watch, from, radius), s.tree.Within(s.watch, to, radius)
	return near <= radius && far <= radius && s.atMost(near+length-far, 0) && s.atMost(max(near, far), s.length)
}

// onlyRoute returns the edges from a node back to the root, in the usual case that no other path ties with them. It
// returns nil otherwise, and at a hub, which a search from both ends need not look through.
func (s *Solver) onlyRoute(inward *search.Adjacency, node int32) []int32 {
	const hubArcs = 16
	route := make([]int32, 0, s.tree.Labels[node].Hops)
	for node != s.tree.Root {
		arcs, edges := inward.Of(node), len(route)
		if len(arcs) > hubArcs {
			return nil
		}
		for _, arc := range arcs {
			if s.tight(arc.To, node, arc.Weight) {
				route = append(route, arc.Edge)
			}
		}
		if len(route) != edges+1 {
			return nil
		}
		node = s.tree.Labels[node].Parent
	}
	return route
}

func (s *Solver) lengthOf(edges []int32) (length float64) {
	for _, edge := range edges {
		length += s.network.lengths[edge]
	}
	return length
}
