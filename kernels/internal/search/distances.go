package search

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flat"
)

// Distances gives the distances between one node and any others, from a hierarchy. A search climbs from the root and
// crosses the core. A node's distance then follows from those of the few nodes above it, which are worked out when
// first needed (the potentials of Strasser and Zeitz). So the cost follows the nodes that are asked for.
//
// The sums are not in the order of a path, so they may differ from a Tree's by rounding. See [Distances.Rounding].
type Distances struct {
	hierarchy      *Hierarchy
	climb, descend *Adjacency
	heap           Heap
	entries        []entry
	// final is the stamp of a final distance, and final-1 that of one that the search has offered. Others are stale.
	final uint64
}

type entry struct {
	distance float64
	stamp    uint64
}

// NewDistances returns distances that must be started before use.
func (h *Hierarchy) NewDistances() *Distances {
	return &Distances{hierarchy: h, entries: flat.Make[entry](len(h.core))}
}

// Rounding bounds, generously, the relative error of any sum of lengths along a path.
func (d *Distances) Rounding() float64 { return float64(len(d.entries)+1024) * 0x1p-48 }

// Start sets the node that distances are measured from or, if backward, to.
func (d *Distances) Start(root int32, backward bool) {
	d.climb, d.descend = d.hierarchy.up.Out, d.hierarchy.up.In
	if backward {
		d.climb, d.descend = d.descend, d.climb
	}
	d.final += 2
	d.entries[root] = entry{0, d.final - 1}
	d.heap = append(d.heap[:0], ItemAt(0, 0, root))
}

// Of returns a node's distance: +Inf if there is no path.
func (d *Distances) Of(node int32) float64 {
	if e := d.entries[node]; e.stamp == d.final {
		return e.distance
	}
	return d.find(node)
}

// All gives every node's distance to a root, in one sweep down the hierarchy (PHAST, of Delling and others).
func (d *Distances) All(root int32, distances []float64) {
	d.Start(root, true)
	flat.Fill(distances, math.Inf(1))
	for len(d.heap) > 0 {
		node := d.heap[0].Node()
		distances[node] = d.entries[node].distance
		d.settle()
	}
	ups := d.hierarchy.ups
	for i := len(ups.Src) - 1; i >= 0; i-- {
		// Lengths are in the order of their bits, whose minimum needs no branch.
		own, over := &distances[ups.Src[i]], distances[ups.Dst[i]]+ups.Weight[i]
		*own = math.Float64frombits(min(math.Float64bits(*own), math.Float64bits(over)))
	}
}

func (d *Distances) find(node int32) float64 {
	best := math.Inf(1)
	if !d.hierarchy.core[node] {
		for _, arc := range d.descend.Of(node) {
			above := d.entries[arc.To]
			if above.stamp != d.final {
				above.distance = d.find(arc.To)
			}
			best = min(best, above.distance+arc.Weight)
		}
	}
	for len(d.heap) > 0 && d.heap[0].Length() < min(best, d.offered(node)) {
		d.settle()
	}
	best = min(best, d.offered(node))
	d.entries[node] = entry{best, d.final}
	return best
}

func (d *Distances) offered(node int32) float64 {
	if e := d.entries[node]; e.stamp >= d.final-1 {
		return e.distance
	}
	return math.Inf(1)
}

func (d *Distances) settle() {
	item := d.heap.Pop()
	if item.Length() > d.entries[item.Node()].distance {
		return
	}
	for _, arc := range d.climb.Of(item.Node()) {
		if distance := item.Length() + arc.Weight; distance < d.offered(arc.To) {
			d.entries[arc.To] = entry{distance, d.final - 1}
			d.heap.Push(ItemAt(distance, 0, arc.To))
		}
	}
}
