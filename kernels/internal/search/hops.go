package search

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// Hops finds routes of fewest edges, by a breadth-first search from both ends.
type Hops struct{ forward, backward bfs }

// bfs is a breadth-first search from one end. via.Nodes is its queue; those from front on wait to be expanded.
type bfs struct {
	via   Marks[predecessor]
	front int
	arcs  *Adjacency
	work  int // the arcs of the nodes that wait
}

// predecessor is the edge and node that a node was reached from. Depth counts from 1, so 0 means not reached.
type predecessor struct{ edge, node, depth int32 }

// NewHops returns scratch space for a network with this many nodes.
func NewHops(nodes int) *Hops {
	return &Hops{bfs{via: NewMarks(nodes, predecessor{})}, bfs{via: NewMarks(nodes, predecessor{})}}
}

// Fewest returns the edges of the route with the fewest hops between two different nodes, over usable arcs, or nil.
// Of several, it is the one whose first edge has the lowest number, then whose second, and so on.
func (h *Hops) Fewest(watch *Watch, g Graph, pair kernels.Pair, usable func(from, to int32, weight float64) bool) []int32 {
	forward, backward := &h.forward, &h.backward
	forward.start(g.Out, pair.Src)
	backward.start(g.In, pair.Dst)
	for forward.work > 0 && backward.work > 0 && !watch.Stopped() {
		var met bool
		// Going by arcs, and not nodes, lets the two sides meet at a hub without looking through it.
		if forward.work <= backward.work {
			met = forward.advance(watch, backward, true, usable)
		} else {
			met = backward.advance(watch, forward, false, usable)
		}
		if !met {
			continue
		}
		// The forward queue is ordered by the edge numbers of its paths, so the first node met wins the tie.
		for _, node := range forward.via.Nodes[forward.front:] {
			if backward.has(node) {
				edges := forward.pathBack(node, make([]int32, 0, forward.via.At[node].depth+backward.via.At[node].depth))
				slices.Reverse(edges)
				return backward.pathBack(node, edges)
			}
		}
	}
	return nil
}

// Size returns the number of nodes that the last search found.
func (h *Hops) Size() int { return len(h.forward.via.Nodes) + len(h.backward.via.Nodes) }

func (b *bfs) start(arcs *Adjacency, end int32) {
	b.via.Reset()
	b.via.Set(end, predecessor{None, None, 1})
	b.front, b.arcs, b.work = 0, arcs, len(arcs.Of(end))
}

func (b *bfs) has(node int32) bool { return b.via.At[node].depth != 0 }

// advance moves the front one hop on, and reports whether it met the other search.
func (b *bfs) advance(watch *Watch, other *bfs, isForward bool, usable func(from, to int32, weight float64) bool) (met bool) {
	for end := len(b.via.Nodes); b.front < end && !watch.Stopped(); b.front++ {
		node := b.via.Nodes[b.front]
		depth := b.via.At[node].depth + 1
		for _, arc := range b.arcs.Of(node) {
			known, from, to := b.via.At[arc.To], node, arc.To
			if !isForward {
				from, to = to, from
			}
			// Forward, the first path to arrive has the lowest numbers. Backward, the new edge comes first in its path.
			better := known.depth == 0 || !isForward && known.depth == depth && arc.Edge < known.edge
			if better && usable(from, to, arc.Weight) {
				b.via.Set(arc.To, predecessor{arc.Edge, node, depth})
				met = met || other.has(arc.To)
			}
		}
	}
	b.work = 0
	for _, node := range b.via.Nodes[b.front:] {
		b.work += len(b.arcs.Of(node))
	}
	return met
}

// pathBack appends the edges from a node to the end that the search started from.
func (b *bfs) pathBack(node int32, edges []int32) []int32 {
	for via := b.via.At[node]; via.edge != None; via = b.via.At[via.node] {
		edges = append(edges, via.edge)
	}
	return edges
}
