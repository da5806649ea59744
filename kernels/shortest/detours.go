package shortest

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// detours returns, for each step of the route, how much longer the best route without it is: +Inf if there is none.
// The slice is valid until the next call.
func (c *corridor) detours() []float64 {
	steps := len(c.route.Edges)
	c.extra, c.open = append(c.extra[:0], make([]float64, steps)...), c.open[:0]
	flat.Fill(c.extra, math.Inf(1))
	for step := range steps + 1 {
		c.open = append(c.open, int32(step))
	}
	c.route.DeadEnds(c.graph, &c.branches, func(step int) { c.open[step] = int32(step) + 1 })
	c.branches.Reset()
	for place, node := range c.route.Nodes() {
		c.branches.Set(node, int32(place)+1)
	}
	c.restart()
	if c.graph.Directed() {
		c.directedDetours()
	} else {
		c.undirectedDetours()
	}
	return c.extra
}

// nextOpen returns the first step, from this one on, whose detour is still sought, or the number of steps.
func (c *corridor) nextOpen(step int32) int32 {
	for c.open[step] != step {
		c.open[step] = c.open[c.open[step]]
		step = c.open[step]
	}
	return step
}

// branch returns the place where the tree's path to a node leaves the route. That path avoids every later step.
func (c *corridor) branch(node int32) int32 {
	labels, known := c.tree.Labels, node
	for c.branches.At[known] == 0 {
		known = labels[known].Parent
	}
	branch := c.branches.At[known]
	for ; node != known; node = labels[node].Parent {
		c.branches.Set(node, branch)
	}
	return branch - 1
}

// undirectedDetours finds all detours in one pass (Malik, Mittal and Gupta, 1989). Removing a step splits the tree in
// two, and the best detour crosses between the parts once. Beyond the crossing, going back up the tree and on along
// the route is no longer than any way over the removed step, so ties and zero lengths need no second tree.
func (c *corridor) undirectedDetours() {
	for _, node := range c.route.Nodes() {
		c.offer(node, 0, 0)
	}
	c.crossings = c.crossings[:0]
	for steps := int32(len(c.route.Edges)); c.nextOpen(0) < steps; {
		node, excess := c.peek()
		if len(c.crossings) > 0 && c.crossings[0].Length() <= excess {
			crossing := c.crossings.Pop()
			for step := c.nextOpen(crossing.Tie()); step < crossing.Node(); step = c.nextOpen(step) {
				c.extra[step], c.open[step] = crossing.Length(), step+1
			}
			continue
		}
		if node == search.None {
			return
		}
		c.heap.Pop()
		here, to := c.tree.Labels[node].Distance, c.branch(node)
		for _, arc := range c.graph.In.Of(node) {
			next := excess + (c.tree.Distance(c.watch, arc.To) + arc.Weight - here)
			if math.IsInf(next, 1) { // only if the search was stopped
				return
			}
			if from := c.branch(arc.To); from < to && c.nextOpen(from) < to && !c.route.Uses(arc.Edge, node) {
				c.crossings.Push(search.ItemAt(next, from, to))
			}
			c.offer(arc.To, next, arc.Edge)
		}
	}
}

// directedDetours takes the steps from last to first. A step's detour is the least excess from any node whose tree
// path avoids the step to a later node of the route, over edges off the route. Each step adds one such later node,
// which can only lower excesses, so one search carries on through all steps and redoes only what improves.
func (c *corridor) directedDetours() {
	nodes := c.route.Nodes()
	for step := int32(len(c.route.Edges)) - 1; step >= 0; step-- {
		c.offer(nodes[step+1], 0, 0)
		if c.open[step] != step {
			continue
		}
		node, excess := c.peek()
		for ; node != search.None && c.branch(node) > step; node, excess = c.peek() {
			c.heap.Pop()
			here := c.tree.Labels[node].Distance
			for _, arc := range c.graph.In.Of(node) {
				if !c.route.Uses(arc.Edge, node) {
					c.offer(arc.To, excess+(c.tree.Distance(c.watch, arc.To)+arc.Weight-here), arc.Edge)
				}
			}
		}
		c.extra[step] = excess
	}
}
