package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// maxTrees keeps the look-up of a kept tree cheap beside any search.
const maxTrees = 1024

// Solver solves one pair at a time, in O(n) memory that it reuses. Give each goroutine its own.
type Solver struct {
	network *Network
	trees   []*search.Tree // the most recently used last
	room    int            // for so many trees
	hops    *search.Hops
	corridor
}

// NewSolver returns a solver that keeps the searches of common ends in up to cacheBytes of memory.
// It always keeps the latest. No result depends on what it keeps.
func (n *Network) NewSolver(cacheBytes int64) *Solver {
	nodes := n.edges.Nodes
	room := min(cacheBytes/(search.TreeBytesPerNode*int64(nodes+1)), maxTrees)
	return &Solver{network: n, room: max(int(room), 1), hops: search.NewHops(nodes), corridor: newCorridor(nodes)}
}

// Solve returns the pair's best route with all its limits. If route is not empty, it lists the edges of the route to
// use instead; the error is a *kernels.RouteError if that is not an optimal path between the pair.
//
// It costs one search from an end to the other, which pairs with that end share, and two along the route, which
// spread only as far as the rivals and detours lie. In a directed network, the worst case is a search for each step.
func (s *Solver) Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error) {
	n := s.network
	if err := n.graph.CheckPair(pair); err != nil {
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

	value := n.metric.value(n.edges.Weight, route)
	refusal := s.route.Trace(&n.edges, n.graph.Directed(), pair, route)
	if refusal == nil && s.lengthOf(route) > max(s.length, s.lengthOf(best))+s.noise {
		refusal = &kernels.RouteError{Step: -1, Reason: "is not the shortest"}
		if n.metric.reliable {
			refusal.Reason = "is not the most reliable"
		}
	}
	if refusal != nil {
		refusal.Value, refusal.Optimum = value, math.NaN()
		if best != nil {
			refusal.Optimum = n.metric.value(n.edges.Weight, best)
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

// find grows the pair's tree past its far end, aims the corridor, and returns the best route or nil.
// The noise allows for a given route of so many hops.
func (s *Solver) find(ctx context.Context, pair kernels.Pair, hops int) []int32 {
	if pair.Src == pair.Dst {
		return nil
	}
	n := s.network
	anchor, far := n.anchor(pair), pair.Dst
	s.watch, s.graph = search.NewWatch(ctx), n.graph
	if anchor.node == pair.Dst {
		s.graph, far = n.graph.Reversed(), pair.Src
	}
	s.tree = s.treeFrom(anchor)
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

// treeFrom returns the tree of an end: a kept one, or else a new one in the place of the least useful.
func (s *Solver) treeFrom(anchor end) *search.Tree {
	at := slices.IndexFunc(s.trees, func(t *search.Tree) bool { return t.Grows(s.graph.Out, anchor.node) })
	if at < 0 {
		if at = len(s.trees) - 1; at < 0 || s.shared(s.trees[at]) {
			at = 0
			if len(s.trees) < s.room {
				s.trees = slices.Insert(s.trees, 0, search.NewTree(s.network.edges.Nodes))
			}
		}
		s.trees[at].Plant(s.graph.Out, anchor.node)
	}
	tree := s.trees[at]
	s.trees = append(slices.Delete(s.trees, at, at+1), tree)
	return tree
}

func (s *Solver) shared(tree *search.Tree) bool {
	return s.network.uses[end{tree.Root, !tree.Grows(s.network.graph.Out, tree.Root)}] > 1
}

func (s *Solver) lengthOf(edges []int32) (length float64) {
	for _, edge := range edges {
		length += s.network.lengths[edge]
	}
	return length
}
