package sweep

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// aStar searches for shortest routes where edges have only failed or grown longer. The base network's distances to the
// goal are then lower bounds, and exact beyond the route's last change. So it leaves the route only to get round the
// changes, and ends where it is back on it.
type aStar struct {
	dijkstra // its heap is ordered by cost and bound together
	atlas    *search.Atlas
	bounds   *search.Distances
	// rest is the end of the base route that no change touches, from the goal backward.
	rest search.Marks[bool]
}

// shortest is better for such a scenario, with A* where that finds a route of the same value.
func (s *searcher) shortest(i int32, limit uint64, whole bool) []int32 {
	pair, atlas := s.pairs[i], s.atlas.Get()
	if atlas != nil {
		// A short search first deals with near pairs, and with an end that is cut off.
		if edges, done := s.betterWithin(pair, 0, limit, min(256, s.network.Nodes/16)); done {
			return edges
		}
		if s.aStar == nil {
			s.aStar = &aStar{dijkstra{arcs: atlas.Graph.Out}, atlas, atlas.Hierarchy.NewDistances(), search.NewMarks(s.network.Nodes, false)}
		}
		if edges, done := s.steer(i, whole); done {
			return edges
		}
	}
	before := s.forward.work + s.backward.work
	edges := s.better(pair, 0, limit)
	const workPerNode = 4
	s.atlas.Spend(s.watch, (s.forward.work+s.backward.work-before)/workPerNode)
	return edges
}

// extra returns how much longer a step's detour is than its route, in the base network.
func (x *searchBase) extra(step *kernels.Step) float64 {
	_, limit := x.objective.Order.Limits(step.Range)
	if step.Cuts || x.objective.Reliable && limit <= 0 {
		return math.Inf(1)
	}
	return x.objective.SearchWeight(limit) - x.searchWeights[step.Edge]
}

// worstIsNearTarget reports whether the changed step with the longest detour is in the route's second half.
// A* spreads out only between its start and that step.
func (s *searcher) worstIsNearTarget(steps []kernels.Step) bool {
	worst, longest := 0, -1.0
	for at := range steps {
		if step := &steps[at]; s.changed.has(step.Edge) && s.extra(step) > longest {
			worst, longest = at, s.extra(step)
		}
	}
	return 2*worst > len(steps)
}

// steer returns the edges of a pair's best route, or nil if there is none. It gives up if the bounds are of little use.
// Unless sums are whole, it also gives up where routes tie, as their values may differ in the last digit, and better
// has its own way of choosing.
func (s *searcher) steer(i int32, whole bool) (edges []int32, done bool) {
	a, steps := s.aStar, s.routes[i]
	pair, backward := a.atlas.RenamePair(s.pairs[i]), s.worstIsNearTarget(steps)
	start, goal, fromGoal := pair.Src, pair.Dst, func(at int) *kernels.Step { return &steps[len(steps)-1-at] }
	if backward {
		start, goal, fromGoal = goal, start, func(at int) *kernels.Step { return &steps[at] }
	}
	a.rest.Reset()
	a.rest.Set(goal, true)
	for at := 0; at < len(steps) && !s.changed.has(fromGoal(at).Edge); at++ {
		a.rest.Set(a.across(fromGoal(at).Edge, a.rest.Nodes[at]), true)
	}
	graph := a.atlas.Through
	if a.atlas.InDeadEnd(a.rest.Nodes[len(a.rest.Nodes)-1]) {
		graph = a.atlas.Graph
	}
	if backward {
		graph = graph.Reversed()
	}
	a.bounds.Start(goal, !backward)
	a.reset()
	a.reach(start, 0, search.None)
	join, margin, done := s.rejoin(graph.Out, whole)
	if !done || join == search.None {
		return nil, done
	}

	s.edges = s.edges[:0]
	for node := join; node != start; node = a.across(a.labels.At[node].edge, node) {
		edge := a.labels.At[node].edge
		if margin > 0 && slices.ContainsFunc(graph.In.Of(node), func(arc search.Arc) bool {
			return arc.Edge != edge && !a.rest.At[arc.To] && a.length(arc.To)+s.lengthAfter(arc) <= a.length(node)+margin
		}) {
			return nil, false
		}
		s.edges = append(s.edges, edge)
	}
	slices.Reverse(s.edges)
	for left := slices.Index(a.rest.Nodes, join); left > 0; left-- {
		step := fromGoal(left - 1)
		if margin > 0 && s.extra(step) <= margin {
			return nil, false
		}
		s.edges = append(s.edges, step.Edge)
	}
	if backward {
		slices.Reverse(s.edges)
	}
	return s.edges, true
}

// rejoin searches until the best way reaches the rest of the route, and returns where: None if nowhere. Lengths that
// differ by up to margin may tie; it is 0 if sums are exact.
func (s *searcher) rejoin(arcs *search.Adjacency, whole bool) (join int32, margin float64, done bool) {
	a, most := s.aStar, math.Inf(1)
	join = search.None
	for allowance := 64 + s.network.Nodes/4; len(a.heap) > 0 && a.heap[0].Length() <= most; allowance-- {
		item := a.heap.Pop()
		node, length := item.Node(), item.Length()
		switch here := a.length(node); {
		case allowance == 0 || s.watch.Stopped() || length > math.MaxFloat64/2:
			return join, 0, false
		case length > here+a.bounds.Of(node):
		case !a.rest.At[node]:
			for _, arc := range arcs.Of(node) {
				a.reach(arc.To, here+s.lengthAfter(arc), arc.Edge)
			}
		case join != search.None: // a second way is as good
			return join, 0, false
		case whole && length < 1<<52:
			return node, 0, true
		default:
			margin = length*a.bounds.Rounding() + s.objective.Noise(length, s.network.Nodes, false) + math.SmallestNonzeroFloat64
			join, most = node, length+margin
		}
	}
	return join, margin, true
}

// across returns an edge's other end.
func (a *aStar) across(edge, end int32) int32 {
	return end ^ a.atlas.Edges.Src[edge] ^ a.atlas.Edges.Dst[edge]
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
