package search

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// Route is a path that tells in O(1) whether a node or an edge is on it. Step i leads from Nodes()[i] over Edges[i].
type Route struct {
	Edges []int32
	// indexes holds one more than each node's index, and so lists the nodes in order.
	indexes Marks[int32]
}

// NewRoute returns an empty route in a network with this many nodes.
func NewRoute(nodes int) *Route { return &Route{indexes: NewMarks[int32](nodes, 0)} }

// Nodes returns the route's nodes in order.
func (r *Route) Nodes() []int32 { return r.indexes.Nodes }

// Index returns a node's index in Nodes, or None.
func (r *Route) Index(node int32) int32 { return r.indexes.At[node] - 1 }

// Uses reports whether the route uses an edge, given either end of that edge.
func (r *Route) Uses(edge, end int32) bool {
	index := int(r.Index(end))
	return index != None && (index > 0 && r.Edges[index-1] == edge || index < len(r.Edges) && r.Edges[index] == edge)
}

// Trace sets the route to a copy of the edges, which must not be empty. If they are not a path between the pair,
// it returns the reason, and the caller fills in the error's Value and Optimum.
func (r *Route) Trace(network *kernels.Network, directed bool, pair kernels.Pair, edges []int32) *kernels.RouteError {
	r.Edges = append(r.Edges[:0], edges...)
	r.indexes.Reset()
	r.indexes.Set(pair.Src, 1)
	at := pair.Src
	for step, edge := range edges {
		refuse := func(reason string) *kernels.RouteError {
			return &kernels.RouteError{Step: step, Edge: edge, Reason: reason}
		}
		if uint32(edge) >= uint32(len(network.Src)) {
			return refuse("is not in the network")
		}
		switch src, dst := network.Src[edge], network.Dst[edge]; {
		case src == at:
			at = dst
		case dst == at && !directed:
			at = src
		case dst == at:
			return refuse("points the other way")
		case step == 0:
			return refuse("does not start at the pair's source")
		default:
			return refuse("does not start where the step before it ends")
		}
		if r.Index(at) != None {
			return refuse("leads back to a node that the route has visited")
		}
		if step == len(edges)-1 && at != pair.Dst {
			return refuse("is the last but does not end at the pair's target")
		}
		r.indexes.Set(at, int32(step)+2)
	}
	return nil
}

// Reverse turns the route round.
func (r *Route) Reverse() {
	slices.Reverse(r.Edges)
	slices.Reverse(r.indexes.Nodes)
	for index, node := range r.indexes.Nodes {
		r.indexes.At[node] = int32(index) + 1
	}
}

// DeadEndNodes is a good number of nodes for DeadEnds to visit from each end before it gives up.
const DeadEndNodes = 512

// DeadEnds finds the steps near either end of the route that no other path avoids, and calls cut for each, perhaps
// twice. Such steps are common, and a search from their far side would cover the whole network to prove it.
// It uses seen as scratch space.
func (r *Route) DeadEnds(g Graph, nodes int, seen *Marks[int32], cut func(step int)) {
	last := len(r.Edges) - 1
	r.deadEndsAtStart(g.Out, nodes, seen, cut)
	r.Reverse()
	r.deadEndsAtStart(g.In, nodes, seen, func(step int) { cut(last - step) })
	r.Reverse()
}

func (r *Route) deadEndsAtStart(arcs *Adjacency, nodes int, seen *Marks[int32], cut func(step int)) {
	seen.Reset()
	next, furthest := 0, int32(0)
	for step, node := range r.Nodes()[:len(r.Edges)] {
		seen.Set(node, 1)
		for ; int(furthest) <= step && next < len(seen.Nodes); next++ {
			if len(seen.Nodes)+len(arcs.Of(seen.Nodes[next])) > nodes+step {
				return
			}
			for _, arc := range arcs.Of(seen.Nodes[next]) {
				if index := r.Index(arc.To); index == None {
					seen.Set(arc.To, 1)
				} else if !r.Uses(arc.Edge, arc.To) {
					furthest = max(furthest, index)
				}
			}
		}
		if int(furthest) <= step {
			cut(step)
		}
	}
}
