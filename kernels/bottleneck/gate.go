package bottleneck

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// floodFill collects the nodes that wide edges join to one end of a pair. It goes on a node at a time, so that the
// fills from both ends can take turns, and the smaller one finishes first.
type floodFill struct {
	arcs     *search.Adjacency
	order    objective.Order
	seen     search.Marks[bool]
	next     int         // seen.Nodes before this index are expanded
	boundary search.Heap // narrower arcs that lead out
}

func newFloodFill(arcs *search.Adjacency, order objective.Order) floodFill {
	return floodFill{arcs: arcs, order: order, seen: search.NewMarks(arcs.Nodes(), false)}
}

func (f *floodFill) start(node int32) {
	f.seen.Reset()
	f.seen.Set(node, true)
	f.next, f.boundary = 0, f.boundary[:0]
}

func (f *floodFill) exhausted() bool { return f.next == len(f.seen.Nodes) }

// expand follows the next node's arcs that are below this cost.
func (f *floodFill) expand(cost uint64) {
	for _, arc := range f.arcs.Of(f.seen.Nodes[f.next]) {
		if f.order.Key(arc.Weight) < cost && !f.seen.At[arc.To] {
			f.seen.Set(arc.To, true)
		}
	}
	f.next++
}

// reaches expands until the fill holds the node or is exhausted, and reports which.
func (f *floodFill) reaches(watch *search.Watch, node int32, cost uint64) bool {
	for !f.seen.At[node] && !f.exhausted() && !watch.Stopped() {
		f.expand(cost)
	}
	return f.seen.At[node]
}

// bestCost returns the cost of the pair's widest route. Directed, it fills from both ends until they meet, and
// takes a narrower edge only when one side has no other way on.
func (s *Solver) bestCost(pair kernels.Pair) uint64 {
	if pair.Src == pair.Dst {
		return noRoute
	}
	if index := s.network.index; index != nil {
		return index.Cost(pair.Src, pair.Dst)
	}
	s.forward.start(pair.Src)
	s.backward.start(pair.Dst)
	cost := uint64(0)
	for f, other := &s.forward, &s.backward; !s.watch.Stopped(); f, other = other, f {
		for f.exhausted() {
			if len(f.boundary) == 0 {
				return noRoute
			}
			if item := f.boundary.Pop(); !f.seen.At[item.Node()] {
				cost = max(cost, item.Key)
				f.seen.Set(item.Node(), true)
			}
		}
		node := f.seen.Nodes[f.next]
		if other.seen.At[node] {
			return cost
		}
		f.next++
		for _, arc := range f.arcs.Of(node) {
			switch own := f.order.Key(arc.Weight); {
			case f.seen.At[arc.To]:
			case own <= cost:
				f.seen.Set(arc.To, true)
			default:
				f.boundary.Push(search.NewItem(own, arc.Edge, arc.To))
			}
		}
	}
	return noRoute
}

// gate returns, in order, the edges that lead from the source's side to the target's, where a side is the nodes that
// edges below this cost join to that end. It lists the smaller side, and tests only its neighbours for the other.
func (s *Solver) gate(pair kernels.Pair, cost uint64) (edges []int32) {
	if cost == s.network.leastCost() {
		return nil
	}
	s.forward.start(pair.Src)
	s.backward.start(pair.Dst)
	small, large := &s.forward, &s.backward
	for ; !small.exhausted() && !s.watch.Stopped(); small, large = large, small {
		small.expand(cost)
	}
	for _, node := range small.seen.Nodes {
		for _, arc := range small.arcs.Of(node) {
			if !small.seen.At[arc.To] && s.onSide(large, arc.To, cost) {
				edges = append(edges, arc.Edge)
			}
		}
	}
	slices.Sort(edges)
	return edges
}

// crosses reports whether one edge of the route leads across the gate at a cost.
func (s *Solver) crosses(pair kernels.Pair, edge int32, cost uint64) bool {
	if cost == s.network.leastCost() {
		return false
	}
	s.forward.start(pair.Src)
	s.backward.start(pair.Dst)
	src, dst := s.network.edges.Src[edge], s.network.edges.Dst[edge]
	if s.route.Index(src) > s.route.Index(dst) {
		src, dst = dst, src
	}
	return s.onSide(&s.forward, src, cost) && s.onSide(&s.backward, dst, cost)
}

// onSide reports whether edges below this cost join a node to the end that a fill started from.
func (s *Solver) onSide(f *floodFill, node int32, cost uint64) bool {
	if index := s.network.index; index != nil {
		return index.Cost(f.seen.Nodes[0], node) < cost
	}
	return f.reaches(s.watch, node, cost)
}
