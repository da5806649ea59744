package bottleneck

import (
	"sync"
	"sync/atomic"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// speedUps are the tables that make many pairs quicker.
type speedUps struct {
	spare atomic.Int64 // bytes
	users int64
	pivot *search.Deferred[pivot]
	// levels has, for a cost, the *search.Deferred hierarchy of the edges of up to that cost, each of length 1.
	levels sync.Map
}

// The prices of the tables, in searches of the whole network.
const pivotPrice, levelPrice = 3, 12

func (n *Network) planSpeedUps(options Options) {
	n.spare.Store(search.Budget(options.SpareBytes, n.edges, options.Workers))
	n.users, n.pivot = int64(max(options.Workers, 1)), search.Defer(pivotPrice*int64(n.edges.Nodes), n.newPivot)
}

// reserve takes some of the spare memory, if there is that much.
func (n *Network) reserve(bytes int64) bool {
	if n.spare.Add(-bytes) < 0 {
		n.spare.Add(bytes)
		return false
	}
	return true
}

// pivot has the costs of the widest routes between all nodes and one node, in a directed network. At any width, most
// nodes that reach far are in one strong component. If the pivot is in it too, no pair needs to flood it.
type pivot struct{ to, from []uint64 }

func (n *Network) newPivot(watch *search.Watch) *pivot {
	nodes := n.edges.Nodes
	if !n.reserve(24*int64(nodes) + 16*int64(len(n.edges.Src))) {
		return nil
	}
	// A fill that has got far, always by the widest way on, is in that component.
	f, center := newFloodFill(n.graph.Out, n.order), int32(0)
	for try := range 8 {
		f.start(int32(try * nodes / 8))
		for cost := uint64(0); cost != noRoute && f.next <= nodes/64; cost = f.overflow(cost) {
			center = f.front()
			f.spread(cost)
		}
		if f.next > nodes/64 {
			break
		}
	}
	costs := func(arcs *search.Adjacency) []uint64 {
		costs := flat.Filled[uint64](nodes, noRoute)
		f.arcs = arcs
		f.start(center)
		for cost := uint64(0); cost != noRoute && !watch.Stopped(); cost = f.overflow(cost) {
			costs[f.front()] = cost
			f.spread(cost)
		}
		return costs
	}
	return &pivot{costs(n.graph.In), costs(n.graph.Out)}
}

// via returns the cost of the widest way from one node to another through the pivot, or noRoute if there is no pivot.
func (p *pivot) via(from, to int32) uint64 {
	if p == nil {
		return noRoute
	}
	return max(p.to[from], p.from[to])
}

// rulesOut reports whether no route between two nodes can be below a cost, since the pivot would then have such a route
// that it lacks.
func (p *pivot) rulesOut(from, to int32, cost uint64) bool {
	return p != nil && (p.from[from] < cost && p.from[to] >= cost || p.to[to] < cost && p.to[from] >= cost)
}

// hopsTo returns the hops from any node to a target over edges of up to a cost, or nil if those edges have no hierarchy.
// Where there are few distinct widths, many pairs have the same cost, and one soon pays.
func (s *Solver) hopsTo(target int32, cost uint64) *search.Distances {
	level, known := s.network.levels.Load(cost)
	if !known {
		return nil
	}
	hierarchy := level.(*search.Deferred[search.Hierarchy]).Get()
	if hierarchy == nil {
		return nil
	}
	if s.hopsLeft[hierarchy] == nil {
		s.hopsLeft[hierarchy] = hierarchy.NewDistances()
	}
	s.hopsLeft[hierarchy].Start(target, true)
	return s.hopsLeft[hierarchy]
}

// fewestHops returns the route with the fewest edges of up to a cost. left is from hopsTo.
func (s *Solver) fewestHops(pair kernels.Pair, cost uint64, left *search.Distances) (route []int32) {
	n := s.network
	if left == nil {
		route = s.hops.Fewest(s.watch, n.graph, pair, func(_, _ int32, weight float64) bool { return n.order.Key(weight) <= cost })
		if size := s.hops.Size(); size > n.edges.Nodes/64 {
			n.level(cost).Spend(s.watch, size)
		}
		return route
	}
	for node, hops := pair.Src, left.Of(pair.Src); hops > 0; hops-- {
		for _, arc := range n.graph.Out.Of(node) {
			if n.order.Key(arc.Weight) <= cost && left.Of(arc.To) < hops {
				route, node = append(route, arc.Edge), arc.To
				break
			}
		}
	}
	return route
}

func (n *Network) level(cost uint64) *search.Deferred[search.Hierarchy] {
	nodes, edges := n.edges.Nodes, len(n.edges.Src)
	level, _ := n.levels.LoadOrStore(cost, search.Defer(levelPrice*int64(nodes), func(watch *search.Watch) *search.Hierarchy {
		if !search.IsSparse(n.graph) || !n.reserve(search.HierarchyBytes(n.graph)+48*int64(edges)+16*n.users*int64(nodes)) {
			return nil
		}
		wide := kernels.Network{Nodes: nodes, Src: n.edges.Src, Dst: flat.Make[int32](edges), Weight: flat.Filled(edges, 1.0)}
		for e := range int32(edges) {
			if wide.Dst[e] = n.edges.Dst[e]; n.cost(e) > cost {
				wide.Dst[e] = wide.Src[e] // loops are left out
			}
		}
		return search.NewHierarchy(watch, search.NewGraph(wide, n.graph.Directed(), 1))
	}))
	return level.(*search.Deferred[search.Hierarchy])
}
