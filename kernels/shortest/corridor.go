package shortest

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// corridor finds where the long detours of an undirected route run, from the fields of its two ends.
//
// Call d(s,v) - d(v,t) the level of v. It rises along the route, and along any shortest path from s or to t. So take a
// level in the middle of a step: shortest paths from s to the nodes below it avoid the step, and so do those from the
// nodes above it to t. The step's detour is then the least d(s,u) + w + d(v,t) of any other edge (u, v) that crosses
// that level. Few blocks of nodes are both near that level and near enough to the route.
type corridor struct {
	scratch   []float64
	distances *search.Distances
	own       field     // of a root that is not a zone
	longest   []float64 // by block: of its nodes' arcs

	rounding float64 // the relative error of the fields

	from, to *field
	// These are by step whose detour is still sought.
	levels []float64 // ascending
	limits []float64 // the longest that may yet tie with the detour
	found  []crossing

	tails []int32
	nodes search.Marks[bool]
}

// crossing is an arc that crosses the level of a step, with the length of the route over it.
type crossing struct {
	tail, head, step int32
	length           float64
}

func (c *corridor) prepare(a *search.Atlas) {
	c.distances, c.nodes, c.longest = a.Hierarchy.NewDistances(), search.NewMarks(a.Edges.Nodes, false), make([]float64, len(a.Starts)-1)
	c.scratch, c.rounding = flat.Make[float64](a.Edges.Nodes), 0x1p-22+c.distances.Rounding()
	for block := range c.longest {
		for _, arc := range a.Through.In.Span(a.Starts[block], a.Starts[block+1]) {
			c.longest[block] = max(c.longest[block], arc.Weight)
		}
	}
}

func (c *corridor) level(node int32) float64 {
	return float64(c.from.at[node]) - float64(c.to.at[node])
}

// blur bounds the error of what the fields say about a route of this length.
func (s *routeSearch) blur(length float64) float64 {
	return length*s.corridor.rounding + s.mostNoise + 0x1p-140
}

// findCorridor marks the route, and every way that may be an open step's detour, from its crossing back to the route.
// shortest is the length of the shortest such step. It returns nil if the fields are too coarse for so short a step.
func (s *routeSearch) findCorridor(shortest float64) []bool {
	c, route := &s.corridor, s.route.Nodes()
	if shortest <= 2*s.blur(s.length) {
		return nil
	}
	c.levels, c.limits, c.tails = c.levels[:0], c.limits[:0], c.tails[:0]
	for step := s.nextOpen(0); int(step) < len(s.route.Edges); step = s.nextOpen(step + 1) {
		c.levels, c.limits = append(c.levels, (c.level(route[step])+c.level(route[step+1]))/2), append(c.limits, math.Inf(1))
	}
	c.nodes.Reset()
	for _, node := range route {
		c.nodes.Set(node, true)
	}
	blur := s.blur(s.markCrossings())
	if shortest <= 2*blur {
		return nil
	}
	for i := len(route); i < len(c.nodes.Nodes); i++ {
		node := c.nodes.Nodes[i]
		for _, arc := range s.graph.Out.Of(node) {
			if float64(c.to.at[arc.To])+arc.Weight <= float64(c.to.at[node])+blur {
				c.nodes.Set(arc.To, true)
			}
		}
	}
	for _, tail := range c.tails {
		c.nodes.Set(tail, true)
	}
	return c.nodes.At
}

// markCrossings marks the heads of each level's best crossings, lists their tails, and returns the greatest of their
// lengths. It looks ever further from the route, for ever fewer levels.
func (s *routeSearch) markCrossings() (longest float64) {
	c := &s.corridor
	for extra := 3 * s.length / float64(len(s.route.Edges)); len(c.levels) > 0; extra *= 2 {
		radius := s.length + extra
		if radius > float64(c.from.most)+float64(c.to.most) {
			radius = math.Inf(1)
		}
		c.found = c.found[:0]
		s.scanBlocks(radius)
		for _, x := range c.found {
			if limit := c.limits[x.step]; x.length <= limit && limit <= radius {
				c.nodes.Set(x.head, true)
				c.tails, longest = append(c.tails, x.tail), max(longest, x.length)
			}
		}
		left := 0
		for step, limit := range c.limits {
			if limit > radius {
				c.levels[left], c.limits[left] = c.levels[step], limit
				left++
			}
		}
		c.levels, c.limits = c.levels[:left], c.limits[:left]
	}
	return longest
}

// scanBlocks finds the crossings of routes that are no longer than the radius, nor than their step's limit.
func (s *routeSearch) scanBlocks(radius float64) {
	c := &s.corridor
	for block, from := range c.from.blocks {
		to := c.to.blocks[block]
		least := float64(from.least) + float64(to.least)
		if least > radius {
			continue
		}
		// An arc starts at most twice its length below the level of its head.
		reach := 2*c.longest[block] + s.blur(float64(from.most)+float64(to.most)+2*c.longest[block])
		first, _ := slices.BinarySearch(c.levels, float64(from.least)-float64(to.most)-reach)
		last, most := first, 0.0
		for ; last < len(c.levels) && c.levels[last] <= float64(from.most)-float64(to.least); last++ {
			if c.limits[last] > most {
				most = c.limits[last]
			}
		}
		if first < last && least <= most {
			s.scanBlock(block, first, last, reach, min(most, radius))
		}
	}
}

// scanBlock looks for arcs into a block that cross the levels from first to last-1, on routes no longer than most.
func (s *routeSearch) scanBlock(block, first, last int, reach, most float64) {
	c := &s.corridor
	starts, froms, tos, lowest, highest := s.atlas.Starts, c.from.at, c.to.at, c.levels[first], c.levels[last-1]
	for node := starts[block]; node < starts[block+1]; node++ {
		from, to := float64(froms[node]), float64(tos[node])
		level := from - to // NaN in another component
		if !(from+to <= most && level >= lowest && level-reach <= highest) {
			continue
		}
		for _, arc := range s.graph.In.Of(node) {
			before := float64(froms[arc.To])
			low, length := before-float64(tos[arc.To]), before+arc.Weight+to
			if low >= level || low >= highest || length > most || s.route.Uses(arc.Edge, node) {
				continue
			}
			for step := first; step < last && c.levels[step] <= level; step++ {
				if low < c.levels[step] && length <= c.limits[step] {
					c.limits[step] = min(c.limits[step], length+s.blur(length))
					c.found = append(c.found, crossing{arc.To, node, int32(step), length})
				}
			}
		}
	}
}
