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
	network *Network
	hops    *search.Hops
	routeSearch
}

// NewSolver returns a solver for the network. No answer depends on the pairs that it solved before.
func (n *Network) NewSolver() *Solver {
	return &Solver{n, search.NewHops(n.edges.Nodes), newRouteSearch(n.edges.Nodes)}
}

// Solve returns the pair's best route with all its limits. If route is not empty, it lists the edges of the route to
// use instead; the error is a *kernels.RouteError if that is not an optimal path between the pair.
// The answer is empty if the ends are the same node or are not connected.
//
// It costs one search from an end to the other, which pairs with that end share, and two along the route, which
// spread only as far as the rivals and detours lie. In a directed network, the worst case is a search for each step.
func (s *Solver) Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error) {
	n := s.network
	if err := search.CheckPair(pair, n.edges.Nodes); err != nil {
		return kernels.Answer{}, err
	}
	best := s.find(ctx, pair, len(route))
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
	refusal := s.route.Trace(&n.edges, n.graph.Directed(), pair, route)
	if refusal == nil && s.lengthOf(route) > max(s.length, s.lengthOf(best))+s.noise {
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

	fromTarget := s.tree.Root == pair.Dst
	if fromTarget {
		s.route.Reverse()
	}
	answer := kernels.Answer{Value: value, Route: make([]kernels.Step, len(route)), Rivals: s.rivals(n)}
	for step, extra := range s.detours() {
		if extra <= s.noise {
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
	return answer, nil
}

// find grows a shortest-path tree from one end of the pair past the other, sets up the routeSearch, and returns the
// best route or nil. hops is the number of edges in a given route, whose rounding error the noise must cover.
func (s *Solver) find(ctx context.Context, pair kernels.Pair, hops int) []int32 {
	if pair.Src == pair.Dst {
		return nil
	}
	n := s.network
	root, far := n.root(pair), pair.Dst
	s.watch, s.graph = search.NewWatch(ctx), n.graph
	if root.node == pair.Dst {
		s.graph, far = n.graph.Reversed(), pair.Src
	}
	if !s.tree.StartedAt(s.graph.Out, root.node) {
		s.tree.Start(s.graph.Out, root.node)
	}
	if s.length = s.tree.Distance(s.watch, far); math.IsInf(s.length, 1) {
		return nil
	}
	s.tree.Grow(s.watch, s.length)
	s.noise = n.metric.noise(s.length, max(s.tree.HopsWithin(s.length), hops))
	radius := s.length + s.noise
	s.tree.Grow(s.watch, radius)

	labels, noise, fromTarget := s.tree.Labels, s.noise, far == pair.Src
	return s.hops.Fewest(s.watch, n.graph, pair, func(from, to int32, length float64) bool {
		near, far := labels[from].Distance, labels[to].Distance
		if fromTarget {
			near, far = far, near
		}
		return near <= radius && far <= radius && near+length-far <= noise
	})
}

func (s *Solver) lengthOf(edges []int32) (length float64) {
	for _, edge := range edges {
		length += s.network.lengths[edge]
	}
	return length
}
