package bottleneck

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// bestCost returns the cost of the pair's widest route. Directed, it fills from both ends until they meet, and
// takes a narrower edge only when one side has no other way on. It stops once the way through the pivot is as wide.
func (s *Solver) bestCost(pair kernels.Pair) uint64 {
	if pair.Src == pair.Dst {
		return noRoute
	}
	if index := s.network.index; index != nil {
		return index.Cost(pair.Src, pair.Dst)
	}
	s.forward.start(pair.Src)
	s.backward.start(pair.Dst)
	cost, most := uint64(0), s.pivot.via(pair.Src, pair.Dst)
	for !s.watch.Stopped() {
		f, other := byTurn(&s.forward, &s.backward)
		if cost = f.overflow(cost); cost >= most || other.seen.At[f.front()] {
			break
		}
		if first, _ := byTurn(f, other); first == f {
			f.spread(cost)
		}
	}
	s.network.pivot.Spend(s.watch, s.forward.next+s.backward.next)
	return cost
}

// gate returns, in order, the edges that lead from the source's side to the target's, where a side is the nodes that
// edges below this cost join to that end. It lists the smaller side, and tests only its neighbours for the other.
func (s *Solver) gate(pair kernels.Pair, cost uint64) (edges []int32) {
	if cost == s.network.leastCost() {
		return nil
	}
	s.forward.start(pair.Src)
	s.backward.start(pair.Dst)
	small, large := byTurn(&s.forward, &s.backward)
	for ; !small.exhausted() && !s.watch.Stopped(); small, large = byTurn(small, large) {
		small.expand(cost)
	}
	for _, node := range small.seen.Nodes {
		for _, arc := range small.arcs.Of(node) {
			if !small.seen.At[arc.To] && s.onSide(large, arc.To, cost) {
				edges = append(edges, arc.Edge)
			}
		}
	}
	slices.Sort(edges)
	return edges
}

// crosses reports whether one edge of the route leads across the gate at a cost.
func (s *Solver) crosses(pair kernels.Pair, edge int32, cost uint64) bool {
	if cost == s.network.leastCost() {
		return false
	}
	s.forward.start(pair.Src)
	s.backward.start(pair.Dst)
	src, dst := s.network.edges.Src[edge], s.network.edges.Dst[edge]
	if s.route.Index(src) > s.route.Index(dst) {
		src, dst = dst, src
	}
	return s.onSide(&s.forward, src, cost) && s.onSide(&s.backward, dst, cost)
}

// onSide reports whether edges below this cost join a node to the end that a fill started from.
func (s *Solver) onSide(f *floodFill, node int32, cost uint64) bool {
	if index := s.network.index; index != nil {
		return index.Cost(f.seen.Nodes[0], node) < cost
	}
	from, to := f.seen.Nodes[0], node
	if f == &s.backward {
		from, to = to, from
	}
	return s.pivot.via(from, to) < cost || !s.pivot.rulesOut(from, to, cost) && f.reaches(s.watch, node, cost)
}
