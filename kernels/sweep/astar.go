package sweep

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// aStar searches for shortest routes where edges have only failed or grown longer. The base network's distances to the
// goal are then lower bounds, and exact beyond the last change. So it leaves the route only to get round the changes.
type aStar struct {
	dijkstra // its heap is ordered by cost and bound together
	atlas    *search.Atlas
	bounds   *search.Distances
}

// shortest is better for such a scenario, with A* where that finds a route of the same value.
func (s *searcher) shortest(i int32, limit uint64, whole bool) []int32 {
	pair, atlas := s.pairs[i], s.atlas.Get()
	if atlas != nil {
		// A short search first deals with near pairs, and with an end that is cut off.
		if edges, done := s.betterWithin(pair, 0, limit, min(512, s.network.Nodes/16)); done {
			return edges
		}
		if s.aStar == nil {
			s.aStar = &aStar{dijkstra{arcs: atlas.Graph.Out}, atlas, atlas.Hierarchy.NewDistances()}
		}
		if edges, done := s.steer(atlas.RenamePair(pair), s.worstIsNearTarget(i), whole); done {
			return edges
		}
	}
	before := s.forward.work + s.backward.work
	edges := s.better(pair, 0, limit)
	const workPerNode = 4
	s.atlas.Spend(s.watch, (s.forward.work+s.backward.work-before)/workPerNode)
	return edges
}

// worstIsNearTarget reports whether the changed step with the longest detour is in the route's second half.
// A* spreads out only between its start and that step.
func (s *searcher) worstIsNearTarget(i int32) bool {
	steps, worst, longest := s.routes[i], 0, -1.0
	for at := range steps {
		if step := &steps[at]; s.changed.has(step.Edge) {
			_, limit := s.objective.Order.Limits(step.Range)
			if extra := s.objective.SearchWeight(limit) - s.searchWeights[step.Edge]; extra > longest {
				worst, longest = at, extra
			}
		}
	}
	return 2*worst > len(steps)
}

// steer returns the edges of the best route, or nil if there is none. It gives up if the bounds are of little use.
// Unless sums are whole, it also gives up where routes tie, as their values may differ in the last digit, and better
// has its own way of choosing.
func (s *searcher) steer(pair kernels.Pair, backward, whole bool) (edges []int32, done bool) {
	a, graph, start, goal := s.aStar, s.aStar.atlas.Graph, pair.Src, pair.Dst
	if backward {
		graph, start, goal = graph.Reversed(), goal, start
	}
	a.bounds.Start(goal, !backward)
	a.reset()
	a.reach(start, 0, search.None)
	stretch := 1 + a.bounds.Rounding()
	for allowance := 64 + s.network.Nodes/4; len(a.heap) > 0; allowance-- {
		best := a.length(goal)
		if whole = whole && a.heap[0].Length() < 1<<52; a.heap[0].Length() > best*stretch || whole && a.heap[0].Length() >= best {
			break
		}
		if allowance == 0 || s.watch.Stopped() || a.heap[0].Length() > math.MaxFloat64/2 {
			return nil, false
		}
		item := a.heap.Pop()
		if here := a.length(item.Node()); item.Length() <= here+a.bounds.Of(item.Node()) {
			for _, arc := range graph.Out.Of(item.Node()) {
				a.reach(arc.To, here+s.lengthAfter(arc), arc.Edge)
			}
		}
	}

	best := a.length(goal)
	if math.IsInf(best, 1) {
		return nil, true
	}
	s.edges = s.edges[:0]
	for node := goal; node != start; {
		edge := a.labels.At[node].edge
		if !whole && slices.ContainsFunc(graph.In.Of(node), func(arc search.Arc) bool {
			return arc.Edge != edge && a.length(arc.To)+s.lengthAfter(arc) <= a.length(node)+best*(stretch-1)
		}) {
			return nil, false
		}
		s.edges, node = append(s.edges, edge), node^a.atlas.Edges.Src[edge]^a.atlas.Edges.Dst[edge]
	}
	if !backward {
		slices.Reverse(s.edges)
	}
	return s.edges, true
}

// lengthAfter returns an arc's length in the scenario: +Inf if it fails.
func (s *searcher) lengthAfter(arc search.Arc) float64 {
	if !s.changed.has(arc.Edge) {
		return arc.Weight
	}
	if c := s.changes.of(arc.Edge); !c.Fails {
		return s.objective.SearchWeight(c.Weight)
	}
	return math.Inf(1)
}

func (a *aStar) length(node int32) float64 {
	if cost := a.cost(node); cost != noRoute {
		return math.Float64frombits(cost)
	}
	return math.Inf(1)
}

// reach lowers a node's length, if this one is less. Of equal nodes the last comes first, which follows one of many tied
// routes to its end.
func (a *aStar) reach(node int32, length float64, edge int32) {
	if length >= a.length(node) {
		return
	}
	if bound := a.bounds.Of(node); !math.IsInf(bound, 1) {
		a.labels.Set(node, label{^math.Float64bits(length), edge})
		a.turn = a.turn%math.MaxInt32 + 1
		a.heap.Push(search.ItemAt(length+bound, math.MaxInt32-a.turn, node))
	}
}
