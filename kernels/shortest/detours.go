package shortest

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// detours returns, for each step of the route, how much longer the best route without it is: +Inf if there is none.
// The slice is valid until the next call.
func (s *routeSearch) detours() []float64 {
	steps := len(s.route.Edges)
	s.extra, s.open = append(s.extra[:0], make([]float64, steps)...), s.open[:0]
	flat.Fill(s.extra, math.Inf(1))
	for step := range steps + 1 {
		s.open = append(s.open, int32(step))
	}
	visits := search.DeadEndNodes
	if s.farZone() != nil {
		visits /= 16 // the fields soon show any other cut
	}
	s.route.DeadEnds(s.graph, visits, &s.branches, func(step int) { s.open[step] = int32(step) + 1 })
	s.branches.Reset()
	for i, node := range s.route.Nodes() {
		s.branches.Set(node, int32(i)+1)
	}
	s.restart()
	if s.graph.Directed() {
		s.directedDetours()
	} else {
		s.undirectedDetours()
	}
	return s.extra
}

// nextOpen returns the first step, from this one on, whose detour is still sought, or the number of steps.
func (s *routeSearch) nextOpen(step int32) int32 {
	for s.open[step] != step {
		s.open[step] = s.open[s.open[step]]
		step = s.open[step]
	}
	return step
}

// branch returns the index on the route where the tree's path to a node leaves it. That path avoids every later step.
func (s *routeSearch) branch(node int32) int32 {
	labels, known := s.tree.Labels, node
	for s.branches.At[known] == 0 {
		known = labels[known].Parent
	}
	branch := s.branches.At[known]
	for ; node != known; node = labels[node].Parent {
		s.branches.Set(node, branch)
	}
	return branch - 1
}

// undirectedDetours finds all detours in one pass (Malik, Mittal and Gupta, 1989). Removing a step splits the tree in
// two, and the best detour crosses between the parts once. Beyond the crossing, going back up the tree and on along
// the route is no longer than any way over the removed step, so ties and zero lengths need no second tree.
func (s *routeSearch) undirectedDetours() {
	for _, node := range s.route.Nodes() {
		s.offer(node, 0, 0)
	}
	s.crossings = s.crossings[:0]
	steps := int32(len(s.route.Edges))
	// As steps get their detours, ever more of the search can be left out; see review.
	work, nextReview, onlyBeyond, only := 0, 0, false, []bool(nil)
	for first := s.nextOpen(0); first < steps; first = s.nextOpen(first) {
		node, excess := s.peek()
		if len(s.crossings) > 0 && s.crossings[0].Length() <= excess {
			crossing := s.crossings.Pop()
			for step := s.nextOpen(crossing.Tie()); step < crossing.Node(); step = s.nextOpen(step) {
				s.extra[step], s.open[step] = crossing.Length(), step+1
			}
			continue
		}
		if node == search.None {
			return
		}
		if work++; work > nextReview && only == nil {
			onlyBeyond, only = s.review(work)
			nextReview = 2*nextReview + int(steps)
		}
		s.heap.Pop()
		here, to := s.tree.Labels[node].Distance, s.branch(node)
		if onlyBeyond && to <= first || only != nil && !only[node] {
			continue
		}
		for _, arc := range s.graph.In.Of(node) {
			if only != nil && !only[arc.To] {
				continue
			}
			next := excess + (s.tree.Distance(s.watch, arc.To) + arc.Weight - here)
			if math.IsInf(next, 1) { // only if the search was stopped
				return
			}
			if from := s.branch(arc.To); from < to && s.nextOpen(from) < to && !s.route.Uses(arc.Edge, node) {
				s.crossings.Push(search.ItemAt(next, from, to))
			}
			s.offer(arc.To, next, arc.Edge)
		}
	}
}

// review says which nodes the open steps still need: only those beyond the first of them, and only those in a corridor,
// unless that is nil. A way through any other is longer by twice an open step, so it cannot count even in the last
// digit, provided that no such step is as short as a rounding error.
func (s *routeSearch) review(work int) (onlyBeyond bool, only []bool) {
	n, shortest := s.network, math.Inf(1)
	for step := s.nextOpen(0); int(step) < len(s.route.Edges); step = s.nextOpen(step + 1) {
		shortest = min(shortest, n.lengths[s.route.Edges[step]])
	}
	if s.useFields(work) {
		only = s.findCorridor(shortest)
	}
	return shortest >= n.metric.noise(4*n.metric.total, n.edges.Nodes), only
}

// directedDetours takes the steps from last to first. A step's detour is the least excess from any node whose tree
// path avoids the step to a later node of the route, over edges off the route. Each step adds one such later node,
// which can only lower excesses, so one search carries on through all steps and redoes only what improves.
func (s *routeSearch) directedDetours() {
	nodes := s.route.Nodes()
	for step := int32(len(s.route.Edges)) - 1; step >= 0; step-- {
		s.offer(nodes[step+1], 0, 0)
		if s.open[step] != step {
			continue
		}
		node, excess := s.peek()
		for ; node != search.None && s.branch(node) > step; node, excess = s.peek() {
			s.heap.Pop()
			here := s.tree.Labels[node].Distance
			for _, arc := range s.graph.In.Of(node) {
				if !s.route.Uses(arc.Edge, node) {
					s.offer(arc.To, excess+(s.tree.Distance(s.watch, arc.To)+arc.Weight-here), arc.Edge)
				}
			}
		}
		s.extra[step] = excess
	}
}
