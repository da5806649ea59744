package search

import (
	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
)

// Atlas is a road-like network made ready for many searches by length. All in it has the nodes' numbers in Blocks.
type Atlas struct {
	Blocks
	Edges     kernels.Network
	Graph     Graph
	Hierarchy *Hierarchy
	// Through is Graph without the arcs that a node has to and from its dead ends: the trees that hang from it.
	// No path between other nodes enters those. Their own nodes still list the arcs on the way out.
	Through Graph
	// wayOut is, for a node in a dead end, its neighbour on the way out. It is None for the others.
	wayOut []int32
}

// AtlasBytes is about the most memory that an atlas takes, while it is made and then with so many users.
func AtlasBytes(g Graph, users int) int64 {
	return HierarchyBytes(g) + int64(24+bytesPerUser*max(users, 1))*int64(g.Out.Nodes()) + 72*int64(len(g.Out.Items))
}

// DeferAtlas returns the atlas of a network with no negative weight. It stays nil unless it fits the budget, and the
// network is road-like.
func DeferAtlas(network kernels.Network, graph func() Graph, budget int64, users int) *Deferred[Atlas] {
	const price = 12 // in searches of the whole network
	return Defer(price*int64(network.Nodes), func(watch *Watch) *Atlas {
		if AtlasBytes(graph(), users) > budget {
			return nil
		}
		return NewAtlas(watch, network, graph())
	})
}

// NewAtlas returns the atlas of a network and its graph, or nil if it has no Hierarchy.
func NewAtlas(watch *Watch, network kernels.Network, g Graph) *Atlas {
	if !IsSparse(g) {
		return nil
	}
	// Larger networks have blocks of 48 nodes.
	a := &Atlas{Blocks: NewBlocks(g, min(48, 2+network.Nodes/32))}
	a.Edges = a.Rename(network)
	a.Graph = NewGraph(a.Edges, g.Directed(), 1)
	if a.Hierarchy = NewHierarchy(watch, a.Graph); a.Hierarchy == nil {
		return nil
	}
	a.wayOut = peel(a.Graph)
	a.Through.Out = a.withoutDeadEnds(a.Graph.Out)
	if a.Through.In = a.Through.Out; g.Directed() {
		a.Through.In = a.withoutDeadEnds(a.Graph.In)
	}
	return a
}

// InDeadEnd reports whether a node is in a dead end, which Through does not lead into.
func (a *Atlas) InDeadEnd(node int32) bool { return a.wayOut[node] != None }

// peel removes, again and again, a node that has one neighbour left and at most one arc each way to it. It returns that
// neighbour for each such node, and None for the others.
func peel(g Graph) []int32 {
	nodes := g.Out.Nodes()
	wayOut, sides := flat.Filled[int32](nodes, None), [2]*Adjacency{g.Out, g.In}
	// Where one arc is left, the sum of the other ends is its other end.
	type arcsLeft struct{ count, ends int32 }
	left := flat.Make[[2]arcsLeft](nodes)
	for side, arcs := range sides {
		for node := range int32(nodes) {
			for _, arc := range arcs.Of(node) {
				left[node][side].count++
				left[node][side].ends += arc.To
			}
		}
	}
	for node := range int32(nodes) {
		for {
			out, in := left[node][0], left[node][1]
			if max(out.count, in.count) != 1 || out.count == in.count && out.ends != in.ends {
				break
			}
			next := max(out.ends, in.ends)
			for side, own := range [2]arcsLeft{in, out} {
				left[next][side].count -= own.count
				left[next][side].ends -= own.count * node
			}
			wayOut[node], left[node], node = next, [2]arcsLeft{}, next
		}
	}
	return wayOut
}

func (a *Atlas) withoutDeadEnds(arcs *Adjacency) *Adjacency {
	return &Adjacency{group.Collect[uint32](arcs.Nodes(), func(add func(int32, Arc)) {
		for node := range int32(arcs.Nodes()) {
			for _, arc := range arcs.Of(node) {
				if a.wayOut[arc.To] != node {
					add(node, arc)
				}
			}
		}
	})}
}
