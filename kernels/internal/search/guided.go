package search

import (
	"math"
	"slices"
)

// guide lets a tree label only the nodes that are asked for, and their paths. Its distances are right but for rounding.
// They tell which arcs are nearly tight, so that a path may use them. The sums along those arcs, and the choice between
// equal ones, are then those of Dijkstra's method, to the last digit.
type guide struct {
	atlas     *Atlas
	distances *Distances
	in        *Adjacency
	rough     []float32 // if set, it stands in for distances
	rounding  float64
	allowance int // of the work that ties may still take

	chain   []Arc
	members Marks[bool]
	unknown []int32
}

// StartGuided is Start on an atlas's arcs or, if backward, on those turned round. The tree then does not grow outward:
// Distance labels a node by going back along its path. Where that gets dearer than growing, the tree grows after all.
func (t *Tree) StartGuided(a *Atlas, root int32, backward bool) {
	if t.guide == nil || t.guide.atlas != a {
		t.guide = &guide{atlas: a, distances: a.Hierarchy.NewDistances(), members: NewMarks(len(t.Labels), false)}
	}
	g, arcs, through := t.guide, a.Graph.Out, a.Through
	if backward {
		arcs, through = a.Graph.In, through.Reversed()
	}
	t.Start(arcs, root)
	t.heap, t.guided = t.heap[:0], true
	g.distances.Start(root, backward)
	g.in, g.rough, g.rounding, g.allowance = through.In, nil, g.distances.Rounding(), 2*(len(t.Labels)+len(arcs.Items))

	// The way out of the root's own dead end cannot be found backward, as g.in lacks its arcs.
	for node := root; a.wayOut[node] != None && len(through.Out.Of(node)) > 0; node = a.wayOut[node] {
		t.extend(node, through.Out.Of(node)[0])
	}
}

// GuideBy gives a guided tree all distances from its root, in single precision. They are quicker to look up.
func (t *Tree) GuideBy(distances []float32) {
	if t.guided {
		t.guide.rough = distances
	}
}

func (g *guide) distance(node int32) float64 {
	if g.rough != nil {
		return float64(g.rough[node])
	}
	return g.distances.Of(node)
}

// most returns the longest way to a node whose last arc is nearly tight.
func (g *guide) most(node int32) float64 {
	if g.rough != nil {
		return float64(g.rough[node])*(1+g.rounding+0x1p-22) + 0x1p-140
	}
	return g.distances.Of(node) * (1 + g.rounding)
}

// Guided reports whether the tree has labelled only the nodes that were asked for.
func (t *Tree) Guided() bool { return t.guided }

// extend labels the head of an arc, whose tail is its parent.
func (t *Tree) extend(parent int32, arc Arc) {
	from := t.Labels[parent]
	t.Labels[arc.To], t.found = Label{from.Distance + arc.Weight, parent, from.Hops + 1}, append(t.found, arc.To)
}

// trace labels a node, if any path leads there. Mostly one arc into a node is nearly tight, which is then its tree arc.
func (t *Tree) trace(node int32) {
	g := t.guide
	g.chain = g.chain[:0]
	for math.IsInf(t.Labels[node].Distance, 1) {
		most, tight, last := g.most(node), 0, Arc{}
		if math.IsInf(most, 1) {
			return
		}
		for _, arc := range g.in.Of(node) {
			if g.distance(arc.To)+arc.Weight <= most {
				tight, last = tight+1, arc
			}
		}
		if tight != 1 {
			t.traceTies(node)
			break
		}
		g.chain, node = append(g.chain, Arc{Weight: last.Weight, To: node}), last.To
	}
	for _, arc := range slices.Backward(g.chain) {
		t.extend(node, arc)
		node = arc.To
	}
	if g.allowance < 0 {
		t.unguide()
	}
}

// traceTies labels a node by Dijkstra's method on its nearly tight paths, from where they leave the labelled nodes.
func (t *Tree) traceTies(node int32) {
	g, labels := t.guide, t.Labels
	g.members.Reset()
	g.members.Set(node, true)
	g.unknown = g.unknown[:0]
	for i := 0; i < len(g.members.Nodes); i++ {
		member := g.members.Nodes[i]
		if item, known := t.turnOf(member); known {
			t.heap.Push(item)
			continue
		}
		g.unknown = append(g.unknown, member)
		most := g.most(member)
		for _, arc := range g.in.Of(member) {
			if g.distance(arc.To)+arc.Weight <= most {
				g.members.Set(arc.To, true)
			}
		}
	}
	for _, member := range g.unknown {
		if labels[member].Parent == None {
			t.found = append(t.found, member)
		}
		labels[member] = unreached
	}
	for len(t.heap) > 0 {
		item := t.heap.Pop()
		from, arcs := labels[item.Node()], t.arcs.Of(item.Node())
		if item.Length() > from.Distance {
			continue
		}
		g.allowance -= 1 + len(arcs)
		for _, arc := range arcs {
			if distance := from.Distance + arc.Weight; g.members.At[arc.To] && distance < labels[arc.To].Distance {
				labels[arc.To] = Label{distance, item.Node(), from.Hops + 1}
				t.heap.Push(ItemAt(distance, arc.Edge, arc.To))
			}
		}
	}
}

// turnOf returns the item with which a growing tree would settle a labelled node. It is unknown if the node is no
// further than its parent, as its turn then also depends on the parent's. But nothing competes on the way out of a
// dead end.
func (t *Tree) turnOf(node int32) (item Item, known bool) {
	label := t.Labels[node]
	if label.Parent == None || t.guide.atlas.wayOut[label.Parent] == node {
		return ItemAt(label.Distance, 0, node), node == t.Root || label.Parent != None
	}
	if before := t.Labels[label.Parent].Distance; before < label.Distance {
		for _, arc := range t.guide.in.Of(node) {
			if arc.To == label.Parent && before+arc.Weight == label.Distance {
				return ItemAt(label.Distance, arc.Edge, node), true
			}
		}
	}
	return Item{}, false
}

// unguide starts the tree afresh, and grows it until it has all the labels that it had.
func (t *Tree) unguide() {
	radius := 0.0
	for _, node := range t.found {
		radius = max(radius, t.Labels[node].Distance)
	}
	t.Start(t.arcs, t.Root)
	for len(t.heap) > 0 && t.heap[0].Length() <= radius {
		t.settle()
	}
}
