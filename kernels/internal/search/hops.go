package search

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// Hops finds routes of fewest edges, by a breadth-first search from both ends.
type Hops struct{ ahead, behind wave }

// wave is the search from one end. Its nodes from front on have not been expanded, and are all equally far.
type wave struct {
	via   Marks[link]
	front int
}

// link is the way back to a wave's end. The zero link marks a node that the wave has not reached.
type link struct{ edge, node, level int32 }

// NewHops returns scratch space for a network with this many nodes.
func NewHops(nodes int) *Hops {
	return &Hops{wave{via: NewMarks(nodes, link{})}, wave{via: NewMarks(nodes, link{})}}
}

// Fewest returns the edges of the route with the fewest hops between two different nodes, over usable arcs, or nil.
// Of several, it is the one whose first edge has the lowest number, then whose second, and so on.
func (h *Hops) Fewest(watch *Watch, g Graph, pair kernels.Pair, usable func(from, to int32, weight float64) bool) []int32 {
	ahead, behind := &h.ahead, &h.behind
	ahead.start(pair.Src)
	behind.start(pair.Dst)
	for ahead.width() > 0 && behind.width() > 0 && !watch.Stopped() {
		var met bool
		if ahead.width() <= behind.width() {
			met = ahead.advance(watch, g.Out, behind, true, usable)
		} else {
			met = behind.advance(watch, g.In, ahead, false, usable)
		}
		if !met {
			continue
		}
		// The wave from the source lists its front in the order of the paths that lead there.
		for _, node := range ahead.via.Nodes[ahead.front:] {
			if behind.has(node) {
				edges := ahead.back(node, nil)
				slices.Reverse(edges)
				return behind.back(node, edges)
			}
		}
	}
	return nil
}

func (w *wave) start(end int32) {
	w.via.Reset()
	w.via.Set(end, link{None, None, 1})
	w.front = 0
}

func (w *wave) width() int { return len(w.via.Nodes) - w.front }

func (w *wave) has(node int32) bool { return w.via.At[node].level != 0 }

// advance moves the front one hop on, and reports whether it met the other wave.
func (w *wave) advance(watch *Watch, arcs *Adjacency, other *wave, forward bool,
	usable func(from, to int32, weight float64) bool) (met bool) {
	for end := len(w.via.Nodes); w.front < end && !watch.Stopped(); w.front++ {
		node := w.via.Nodes[w.front]
		level := w.via.At[node].level + 1
		for _, arc := range arcs.Of(node) {
			known, from, to := w.via.At[arc.To], node, arc.To
			if !forward {
				from, to = to, from
			}
			// Forward, the first path to arrive has the lowest numbers. Backward, the new edge comes first in its path.
			better := known.level == 0 || !forward && known.level == level && arc.Edge < known.edge
			if better && usable(from, to, arc.Weight) {
				w.via.Set(arc.To, link{arc.Edge, node, level})
				met = met || other.has(arc.To)
			}
		}
	}
	return met
}

// back appends the edges from a node to the wave's end.
func (w *wave) back(node int32, edges []int32) []int32 {
	for via := w.via.At[node]; via.edge != None; via = w.via.At[via.node] {
		edges = append(edges, via.edge)
	}
	return edges
}
