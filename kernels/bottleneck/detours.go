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
	offers  int32
}

func newDetours(n *Network) *detours {
	nodes := n.edges.Nodes
	return &detours{network: n, costs: search.NewMarks[uint64](nodes, noRoute), seen: search.NewMarks[int32](nodes, 0)}
}

// find returns, for each step of a route of this cost, the pair's cost without that step.
//
// A detour leads from a node up to the step to a node after it, over edges off the route. Each step adds one node to
// start from, which can only widen what was found, so one search carries on through all steps and redoes only what
// improves.
func (d *detours) find(watch *search.Watch, route *search.Route, cost uint64) []uint64 {
	n, without := d.network, make([]uint64, len(route.Edges))
	route.DeadEnds(n.graph, &d.seen, func(step int) { without[step] = noRoute })
	d.costs.Reset()
	d.heap, d.offers = d.heap[:0], 0
	for step, start := range route.Nodes()[:len(without)] {
		d.offer(route, start, cost)
		if without[step] == noRoute {
			continue
		}
		without[step] = noRoute
		for len(d.heap) > 0 && !watch.Stopped() {
			node, own := d.heap[0].Node(), d.heap[0].Key
			if int(route.Index(node)) > step {
				without[step] = own
				break
			}
			if d.heap.Pop(); own > d.costs.At[node] {
				continue
			}
			for _, arc := range n.graph.Out.Of(node) {
				if next := max(own, n.order.Key(arc.Weight)); next < d.costs.At[arc.To] && !route.Uses(arc.Edge, node) {
					d.offer(route, arc.To, next)
				}
			}
		}
	}
	return without
}

// offer lowers a node's cost, if this one is less. Of equal costs, the route's nodes come first, as they end a step's
// search. The others come in the order of their offers, which keeps the search near the route.
func (d *detours) offer(route *search.Route, node int32, cost uint64) {
	if cost >= d.costs.At[node] {
		return
	}
	d.costs.Set(node, cost)
	turn := int32(0)
	if route.Index(node) == search.None {
		d.offers = d.offers%math.MaxInt32 + 1
		turn = d.offers
	}
	d.heap.Push(search.NewItem(cost, turn, node))
}
