package widest

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// Route describes the widest route of a pair. The zero Route is none: every edge is unlimited for it.
type Route struct {
	// Width is the weight of the route's narrowest edge.
	Width float64
	// Bottleneck is the row of that edge; of several, the latest.
	Bottleneck int64
	// Hops is the number of edges, or 0 if there is no route.
	Hops int32

	pair               kernels.Pair
	from, to, ancestor int32 // places in the tree: the ends and their lowest common ancestor
	rank               int32 // of the bottleneck
	// sides are the two components, of edges strictly wider than the route, that hold its ends: its gate. Only an edge
	// from one to the other can beat the route on its own. They are empty if nothing can be wider.
	sides [2]forest.Interval
}

// Route finds a pair's route in O(log n), without listing its edges. There is none if the ends are the same node,
// lie in different components, or are not nodes of the network.
func (x *Index) Route(pair kernels.Pair) Route {
	var route [1]Route
	x.route([]kernels.Pair{pair}, route[:])
	return route[0]
}

// Routes returns the Route of each pair, in order. It is several times as fast as asking for each.
func (x *Index) Routes(pairs []kernels.Pair) []Route {
	routes := flat.Make[Route](len(pairs))
	flat.Ranges(x.base.Workers, len(pairs), func(from, to int) {
		for ; from < to; from += pairsAtOnce {
			some := pairs[from:min(from+pairsAtOnce, to)]
			forest.Prefetch(x.base.Line, &x.base.Tree, some)
			x.route(some, routes[from:from+len(some)])
		}
	})
	return routes
}

const pairsAtOnce = 64

// route takes each step for all pairs before the next, so that their cache misses overlap.
func (x *Index) route(pairs []kernels.Pair, routes []Route) {
	tree, best, nodes := &x.base.Tree, &x.base.Best, uint32(x.base.Nodes)
	var wider [pairsAtOnce]int32
	var buffer [pairsAtOnce]*Route
	found := buffer[:0]
	for i, pair := range pairs {
		if uint32(pair.Src) < nodes && uint32(pair.Dst) < nodes && pair.Src != pair.Dst {
			if rank := x.base.Line.Bottleneck(pair.Src, pair.Dst); rank != forest.Disconnected {
				routes[i] = Route{pair: pair, from: tree.Place[pair.Src], to: tree.Place[pair.Dst], rank: rank}
				found = append(found, &routes[i])
			}
		}
	}
	for _, r := range found {
		r.ancestor = tree.Ancestor(r.from, r.to)
	}
	for i, r := range found {
		r.Width, r.Bottleneck, wider[i] = best.Weight[r.rank], best.Rows[r.rank], x.base.Line.TieStart(r.rank)
		r.Hops = tree.Depth[r.from] - tree.Depth[r.ancestor] + tree.Depth[r.to] - tree.Depth[r.ancestor]
	}
	for i, r := range found {
		if r.Width != x.base.Order.Best() {
			r.sides = [2]forest.Interval{x.base.Line.Component(r.pair.Src, wider[i]), x.base.Line.Component(r.pair.Dst, wider[i])}
		}
	}
}

// Steps appends the route's edges and their ranges to steps, from its source to its target, in O(1) each.
func (x *Index) Steps(route *Route, steps []kernels.RangedEdge) []kernels.RangedEdge {
	start := len(steps)
	steps = slices.Grow(steps, int(route.Hops))[:start+int(route.Hops)]
	climb := func(place int32, at, direction int) {
		for ; place != route.ancestor; place, at = x.base.Parent[place], at+direction {
			steps[at] = kernels.RangedEdge{Edge: x.edges[place].Edge, Range: x.onRoute(place, route.Width)}
		}
	}
	climb(route.from, start, 1)
	climb(route.to, len(steps)-1, -1)
	return steps
}

// Ranges sets ranges[i] to the edge's range for routes[i]. The edge must be one of the network's.
// It costs O(1) a route and allocates nothing.
func (x *Index) Ranges(edge kernels.Edge, routes []Route, ranges []kernels.Range) {
	ranges, unlimited := ranges[:len(routes)], kernels.Unlimited()
	if child := x.base.Child(edge.Src, edge.Dst); x.edges[child].Row == edge.Row {
		below := x.base.Subtree(child)
		for i := range routes {
			ranges[i] = unlimited
			if r := &routes[i]; below.Has(r.from) != below.Has(r.to) {
				ranges[i] = x.onRoute(child, r.Width)
			}
		}
		return
	}
	a, b := x.base.Line.Position(edge.Src), x.base.Line.Position(edge.Dst)
	for i := range routes {
		ranges[i] = unlimited
		if sides := &routes[i].sides; (sides[0].Has(a) && sides[1].Has(b)) || (sides[0].Has(b) && sides[1].Has(a)) {
			ranges[i] = x.acrossGate(routes[i].Width)
		}
	}
}

// onRoute is the range of a route's edge: it can narrow to the width that the pair has without it.
func (x *Index) onRoute(place int32, width float64) kernels.Range {
	order := x.base.Order
	return order.Range(order.Best(), order.Worse(x.edges[place].backupWeight, width))
}

// acrossGate is the range of an edge off the route that joins the sides of its gate: it can widen to the route's width.
func (x *Index) acrossGate(width float64) kernels.Range {
	return x.base.Order.Range(width, x.base.Order.Worst())
}
