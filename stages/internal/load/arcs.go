package load

import (
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Arcs is a network in the form that kernels search: directed or undirected throughout.
//
// Mostly that is the network itself, and an arc is an edge. In one that is mixed, or has nodes that no route may pass,
// a two-way edge becomes two arcs, and such a node gets a second number that all its arcs leave from. The arcs keep the
// order of their edges, so ties are broken alike.
type Arcs struct {
	kernels.Network
	// Directed is the option of that name for a kernel.
	Directed bool

	// These are nil if arcs are edges.
	edge   []int32 // by arc
	first  []int32 // by edge: its first arc, from Src to Dst
	source []int32 // by node
	edges  kernels.Network
}

// ArcBytesPerEdge is the memory of the Arcs of a network whose edges are not its arcs.
const ArcBytesPerEdge = 48

// TwoWay reports whether an edge can be used from Dst to Src too.
func (n *Network) TwoWay(edge int32) bool {
	if n.oneWay != nil {
		return !n.oneWay[edge]
	}
	return n.Table.Record.Direction == run.Undirected
}

// ArcsFrom returns the arcs for routes that all start at one node. That keeps its number, and so does every target.
func (n *Network) ArcsFrom(root int32) *Arcs {
	if at, found := slices.BinarySearch(n.Table.noTransit, root); found {
		return n.arcs(slices.Delete(slices.Clone(n.Table.noTransit), at, at+1))
	}
	return n.Arcs
}

func (n *Network) arcs(noTransit []int32) *Arcs {
	if n.oneWay == nil && len(noTransit) == 0 {
		return &Arcs{Network: n.Network, Directed: n.Table.Record.Direction != run.Undirected}
	}
	a := &Arcs{Directed: true, first: make([]int32, len(n.Src)+1), source: make([]int32, n.Nodes), edges: n.Network}
	for node := range a.source {
		a.source[node] = int32(node)
	}
	for i, node := range noTransit {
		a.source[node] = int32(n.Nodes + i)
	}
	for e := range int32(len(n.Src)) {
		if a.first[e+1] = a.first[e] + 1; n.TwoWay(e) && n.Src[e] != n.Dst[e] {
			a.first[e+1]++
		}
	}
	all := newShard(int(a.first[len(n.Src)]))
	a.Network, a.edge = kernels.Network{Nodes: n.Nodes + len(noTransit), Src: all.Src, Dst: all.Dst, Weight: all.Weight}, make([]int32, all.Len())
	for e := range int32(len(n.Src)) {
		src, dst := n.Src[e], n.Dst[e]
		for arc := a.first[e]; arc < a.first[e+1]; arc++ {
			a.Src[arc], a.Dst[arc], a.Weight[arc], a.edge[arc] = a.source[src], dst, n.Weight[e], e
			src, dst = dst, src
		}
	}
	return a
}

// AreEdges reports whether arcs and nodes have the numbers that they have in the network.
func (a *Arcs) AreEdges() bool { return a.edge == nil }

// Edge returns the edge of an arc. A negative number, for no arc, stays as it is.
func (a *Arcs) Edge(arc int32) int32 {
	if a.AreEdges() || arc < 0 {
		return arc
	}
	return a.edge[arc]
}

// Of returns the arcs of an edge, from to to-1. The first runs from its Src to its Dst.
func (a *Arcs) Of(edge int32) (from, to int32) {
	if a.AreEdges() {
		return edge, edge + 1
	}
	return a.first[edge], a.first[edge+1]
}

// Pair returns the ends that a kernel should get for a pair. An unknown end stays unknown.
func (a *Arcs) Pair(pair kernels.Pair) kernels.Pair {
	if !a.AreEdges() && pair.Src >= 0 && pair.Src != pair.Dst {
		pair.Src = a.source[pair.Src]
	}
	return pair
}

// Pairs is Pair for each of a list, which it may return as it is.
func (a *Arcs) Pairs(pairs []kernels.Pair) []kernels.Pair {
	if a.Nodes == a.edges.Nodes || a.AreEdges() {
		return pairs
	}
	ends := make([]kernels.Pair, len(pairs))
	for i, pair := range pairs {
		ends[i] = a.Pair(pair)
	}
	return ends
}

// Route returns the arcs of a route that takes some edges from a node. passes is the first step that goes on from a
// node which no route may pass, or -1.
func (a *Arcs) Route(start int32, edges []int32) (arcs []int32, passes int) {
	if a.AreEdges() || len(edges) == 0 {
		return edges, -1
	}
	arcs, passes = make([]int32, len(edges)), -1
	at := start
	for step, edge := range edges {
		from, to := a.Of(edge)
		if arcs[step] = from; a.edges.Src[edge] != at {
			arcs[step] = to - 1
		}
		if passes < 0 && step > 0 && a.source[at] != at && a.Src[arcs[step]] == a.source[at] {
			passes = step
		}
		at = a.Dst[arcs[step]]
	}
	return arcs, passes
}

// Fold turns a kernel's answer about arcs into one about edges, in the same memory.
//
// No path takes both arcs of an edge, so the edge's range is what both allow. A way round a step gains nothing from
// the step's other arc, since it could go on along the route instead. But if that arc widens, it can make a wider route.
func (a *Arcs) Fold(answer kernels.Answer) kernels.Answer {
	if a.AreEdges() {
		return answer
	}
	rivals := answer.Rivals[:0]
	for _, rival := range answer.Rivals {
		if rival.Edge = a.edge[rival.Edge]; len(rivals) > 0 && rivals[len(rivals)-1].Edge == rival.Edge {
			narrow(&rivals[len(rivals)-1].Range, rival.Range)
		} else {
			rivals = append(rivals, rival)
		}
	}
	for i := range answer.Route {
		step := &answer.Route[i]
		step.Edge = a.edge[step.Edge]
		if at, found := slices.BinarySearchFunc(rivals, step.Edge, func(r kernels.Rival, edge int32) int { return int(r.Edge - edge) }); found {
			narrow(&step.Range, rivals[at].Range)
			rivals = slices.Delete(rivals, at, at+1)
		}
	}
	answer.Rivals = rivals
	return answer
}

func narrow(r *kernels.Range, to kernels.Range) {
	r.Min, r.Max = max(r.Min, to.Min), min(r.Max, to.Max)
}

// Reverse returns the other edge of a row that has a reverse weight, if both its ways are open.
func (n *Network) Reverse(edge int32) (other int32, found bool) {
	rows := n.Table.reversed
	if rows == 0 {
		return 0, false
	}
	at, found := n.Table.Find((n.Table.Row(int(edge)) + rows) % (2 * rows))
	return int32(at), found
}

// EdgesNamed returns the edge that has each of some ids, or ids.Unknown or ids.Ambiguous. Of a row's two edges, which
// share its id, it gives the first.
func (n *Network) EdgesNamed(names *column.Vector) []int32 {
	if n.Table.reversed == 0 {
		return ids.Locate(names, n.IDs)
	}
	var firsts []int
	for e := range int32(len(n.Src)) {
		if other, found := n.Reverse(e); !found || other > e {
			firsts = append(firsts, int(e))
		}
	}
	edges := ids.Locate(names, pickValues(n.IDs, firsts))
	for i, at := range edges {
		if at >= 0 {
			edges[i] = int32(firsts[at])
		}
	}
	return edges
}
