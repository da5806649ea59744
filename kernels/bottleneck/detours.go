package bottleneck

import (
	"math"

	"github.com/edgetol/edgetol/kernels/internal/search"
)

// detours finds the widest way round each step of a route in a directed network.
type detours struct {
	network *Network
	costs   search.Marks[uint64]
	seen    search.Marks[int32]
	heap    search.Heap
	left    *search.Distances
}

func newDetours(n *Network) *detours {
	nodes := n.edges.Nodes
	return &detours{network: n, costs: search.NewMarks[uint64](nodes, noRoute), seen: search.NewMarks[int32](nodes, 0)}
}

// find returns, for each step of a route of this cost, the pair's cost without that step.
//
// A detour leads from a node up to the step to a node after it, over edges off the route. Each step adds one node to
// start from, which can only widen what was found, so one search carries on through all steps and redoes only what
// improves. left has the hops from each node to the target, or is nil.
func (d *detours) find(watch *search.Watch, route *search.Route, cost uint64, left *search.Distances) []uint64 {
	n, without := d.network, make([]uint64, len(route.Edges))
	route.DeadEnds(n.graph, search.DeadEndNodes, &d.seen, func(step int) { without[step] = noRoute })
	d.costs.Reset()
	d.heap, d.left = d.heap[:0], left
	for step, start := range route.Nodes()[:len(without)] {
		d.offer(route, start, cost, 0)
		if without[step] == noRoute {
			continue
		}
		without[step] = noRoute
		for len(d.heap) > 0 && !watch.Stopped() {
			node, own, hops := d.heap[0].Node(), d.heap[0].Key, d.heap[0].Tie()
			if index := route.Index(node); int(index) > step {
				without[step] = own
				break
			} else if index != search.None {
				hops = int32(len(without)) - index
			}
			if d.heap.Pop(); own > d.costs.At[node] {
				continue
			}
			for _, arc := range n.graph.Out.Of(node) {
				if next := max(own, n.order.Key(arc.Weight)); next < d.costs.At[arc.To] && !route.Uses(arc.Edge, node) {
					d.offer(route, arc.To, next, min(hops, math.MaxInt32-1)+1)
				}
			}
		}
	}
	return without
}

// offer lowers a node's cost, if this one is less. Of equal costs, the route's nodes come first, as they end a step's
// search. The others come by their hops to the target or, failing that, by those back to the route and on to its end,
// which keeps the search near the step.
func (d *detours) offer(route *search.Route, node int32, cost uint64, hops int32) {
	if cost >= d.costs.At[node] {
		return
	}
	d.costs.Set(node, cost)
	if route.Index(node) != search.None {
		hops = 0
	} else if d.left != nil {
		hops = int32(min(d.left.Of(node), math.MaxInt32))
	}
	d.heap.Push(search.NewItem(cost, hops, node))
}
