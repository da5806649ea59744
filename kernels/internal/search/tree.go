package search

import (
	"math"
	"sort"

	"github.com/edgetol/edgetol/kernels/flat"
)

// Label is what a tree knows of a node. Distance is +Inf until the node is found, and final once it is settled.
type Label struct {
	Distance float64
	Parent   int32
	Hops     int32
}

var unreached = Label{math.Inf(1), None, 0}

// Tree is a shortest-path tree that grows on demand, by Dijkstra's method. A final label is the same however far,
// and in whatever steps, the tree has grown. No weight may be negative.
type Tree struct {
	Root   int32
	Labels []Label // by node

	arcs         *Adjacency
	heap         Heap
	found        []int32
	firstAtDepth []float64 // by hops: the distance of the first node to be settled with that many

	guided bool // see StartGuided; the heap is then empty
	guide  *guide
}

// NewTree returns a tree that must be started before use.
func NewTree(nodes int) *Tree { return &Tree{Root: None, Labels: flat.Filled(nodes, unreached)} }

// Start empties the tree and gives it a root.
func (t *Tree) Start(arcs *Adjacency, root int32) {
	if len(t.found) > len(t.Labels)/8 {
		flat.Fill(t.Labels, unreached)
	} else {
		for _, node := range t.found {
			t.Labels[node] = unreached
		}
	}
	t.Root, t.arcs, t.found, t.firstAtDepth = root, arcs, append(t.found[:0], root), t.firstAtDepth[:0]
	t.Labels[root].Distance, t.guided = 0, false
	t.heap = append(t.heap[:0], ItemAt(0, 0, root))
}

// StartedAt reports whether the tree was started on these arcs at this root.
func (t *Tree) StartedAt(arcs *Adjacency, root int32) bool { return t.arcs == arcs && t.Root == root }

// Distance grows the tree until it knows the node's distance, and returns it. It is +Inf if there is no path.
func (t *Tree) Distance(watch *Watch, node int32) float64 {
	return t.Within(watch, node, math.MaxFloat64)
}

// Within is Distance, but for a node beyond the radius it may return any number beyond the radius.
func (t *Tree) Within(watch *Watch, node int32, radius float64) float64 {
	if t.guided && t.Labels[node].Parent == None {
		t.trace(node)
	}
	for len(t.heap) > 0 && t.heap[0].Length() < t.Labels[node].Distance && t.heap[0].Length() <= radius && !watch.Stopped() {
		t.settle()
	}
	return t.Labels[node].Distance
}

// Grow makes the labels of all nodes within the radius final.
func (t *Tree) Grow(watch *Watch, radius float64) {
	if t.guided {
		t.unguide()
	}
	for len(t.heap) > 0 && t.heap[0].Length() <= radius && !watch.Stopped() {
		t.settle()
	}
}

// Size returns the number of nodes that the tree has found.
func (t *Tree) Size() int { return len(t.found) }

// HopsWithin returns the most hops of any tree path no longer than the radius, which the tree must have grown to.
func (t *Tree) HopsWithin(radius float64) int {
	return sort.Search(len(t.firstAtDepth), func(hops int) bool { return t.firstAtDepth[hops] > radius }) - 1
}

func (t *Tree) settle() {
	item, labels := t.heap.Pop(), t.Labels
	node := item.Node()
	from := labels[node]
	if item.Length() > from.Distance {
		return
	}
	if int(from.Hops) == len(t.firstAtDepth) {
		t.firstAtDepth = append(t.firstAtDepth, from.Distance)
	}
	for _, arc := range t.arcs.Of(node) {
		if distance, to := from.Distance+arc.Weight, &labels[arc.To]; distance < to.Distance {
			if to.Parent == None {
				t.found = append(t.found, arc.To)
			}
			*to = Label{distance, node, from.Hops + 1}
			t.heap.Push(ItemAt(distance, arc.Edge, arc.To))
		}
	}
}
