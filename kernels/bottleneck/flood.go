package bottleneck

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// flood collects the nodes that wide edges join to one end of a pair, a node at a time.
type flood struct {
	arcs  *search.Adjacency
	order objective.Order
	seen  search.Marks[bool]
	next  int         // the nodes seen before this one have spread
	shore search.Heap // narrower arcs that lead out
}

func newFlood(arcs *search.Adjacency, order objective.Order) flood {
	return flood{arcs: arcs, order: order, seen: search.NewMarks(arcs.Nodes(), false)}
}

func (f *flood) start(node int32) {
	f.seen.Reset()
	f.seen.Set(node, true)
	f.next, f.shore = 0, f.shore[:0]
}

func (f *flood) spent() bool { return f.next == len(f.seen.Nodes) }

// spread follows the next node's arcs that are wider than the level.
func (f *flood) spread(level uint64) {
	for _, arc := range f.arcs.Of(f.seen.Nodes[f.next]) {
		if f.order.Key(arc.Weight) < level && !f.seen.At[arc.To] {
			f.seen.Set(arc.To, true)
		}
	}
	f.next++
}

// reaches spreads until the flood holds the node or is spent, and reports which.
func (f *flood) reaches(watch *search.Watch, node int32, level uint64) bool {
	for !f.seen.At[node] && !f.spent() && !watch.Stopped() {
		f.spread(level)
	}
	return f.seen.At[node]
}

// bestLevel returns the level of the pair's widest route. Directed, it floods from both ends until they meet, and
// takes a narrower edge only when one side has no other way on.
func (s *Solver) bestLevel(pair kernels.Pair) uint64 {
	if pair.Src == pair.Dst {
		return noRoute
	}
	if index := s.network.index; index != nil {
		return index.Cost(pair.Src, pair.Dst)
	}
	s.ahead.start(pair.Src)
	s.behind.start(pair.Dst)
	level := uint64(0)
	for f, other := &s.ahead, &s.behind; !s.watch.Stopped(); f, other = other, f {
		for f.spent() {
			if len(f.shore) == 0 {
				return noRoute
			}
			if item := f.shore.Pop(); !f.seen.At[item.Node()] {
				level = max(level, item.Key)
				f.seen.Set(item.Node(), true)
			}
		}
		node := f.seen.Nodes[f.next]
		if other.seen.At[node] {
			return level
		}
		f.next++
		for _, arc := range f.arcs.Of(node) {
			switch own := f.order.Key(arc.Weight); {
			case f.seen.At[arc.To]:
			case own <= level:
				f.seen.Set(arc.To, true)
			default:
				f.shore.Push(search.NewItem(own, arc.Edge, arc.To))
			}
		}
	}
	return noRoute
}

// gate returns, in order, the edges that lead from the source's side to the target's, where a side is what edges
// wider than the level join to that end. It lists the smaller side, and asks the other only about its neighbours.
func (s *Solver) gate(pair kernels.Pair, level uint64) (edges []int32) {
	if level == s.network.unbeatable() {
		return nil
	}
	s.ahead.start(pair.Src)
	s.behind.start(pair.Dst)
	small, large := &s.ahead, &s.behind
	for ; !small.spent() && !s.watch.Stopped(); small, large = large, small {
		small.spread(level)
	}
	for _, node := range small.seen.Nodes {
		for _, arc := range small.arcs.Of(node) {
			if !small.seen.At[arc.To] && s.onSide(large, arc.To, level) {
				edges = append(edges, arc.Edge)
			}
		}
	}
	slices.Sort(edges)
	return edges
}

// crosses reports whether one edge is in the gate at a level.
func (s *Solver) crosses(pair kernels.Pair, edge int32, level uint64) bool {
	if level == s.network.unbeatable() {
		return false
	}
	s.ahead.start(pair.Src)
	s.behind.start(pair.Dst)
	src, dst := s.network.edges.Src[edge], s.network.edges.Dst[edge]
	if s.route.Place(src) > s.route.Place(dst) {
		src, dst = dst, src
	}
	return s.onSide(&s.ahead, src, level) && s.onSide(&s.behind, dst, level)
}

// onSide reports whether edges wider than the level join a node to the end that a flood started from.
func (s *Solver) onSide(f *flood, node int32, level uint64) bool {
	if index := s.network.index; index != nil {
		return index.Cost(f.seen.Nodes[0], node) < level
	}
	return f.reaches(s.watch, node, level)
}
