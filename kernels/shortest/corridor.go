package shortest

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels/internal/search"
)

// corridor finds where the long detours of an undirected route run, from the fields of its two ends.
//
// Call d(s,v) - d(v,t) the level of v. It rises along the route, and along any shortest path from s or to t. So take a
// level in the middle of a step: shortest paths from s to the nodes below it avoid the step, and so do those from the
// nodes above it to t. The step's detour is then the least d(s,u) + w + d(v,t) of any other edge (u, v) that crosses
// that level. Few blocks of nodes are both near that level and near enough to the route.
type corridor struct {
	distances *search.Distances
	own       field     // of a root that is not a zone
	longest   []float64 // by block: of its nodes' arcs

	from, to *field
	levels   []float64 // by open step, ascending
	limits   []float64 // by open step: the longest that may yet tie with its detour
	rounding float64   // the relative error of the fields
	exits    []exit
	nodes    search.Marks[bool]
}

// exit is the upper end of an edge that crosses the level of an open step, with the length of the route over it.
type exit struct {
	node, step int32
	length     float64
}

func (c *corridor) prepare(a *search.Atlas) {
	c.distances, c.nodes, c.longest = a.Hierarchy.NewDistances(), search.NewMarks(a.Edges.Nodes, false), make([]float64, len(a.Starts)-1)
	c.rounding = 0x1p-22 + c.distances.Rounding()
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

// findCorridor marks the nodes of every way back to the route that may be an open step's detour. shortest is the length
// of the shortest such step, and excess about the least that any of them costs. It returns nil if the fields
// are too coarse for so short a step.
func (s *routeSearch) findCorridor(shortest, excess float64) []bool {
	c := &s.corridor
	if shortest <= 2*s.blur(s.length) {
		return nil
	}
	c.levels, c.limits, c.exits = c.levels[:0], c.limits[:0], c.exits[:0]
	nodes := s.route.Nodes()
	for step := s.nextOpen(0); int(step) < len(s.route.Edges); step = s.nextOpen(step + 1) {
		c.levels, c.limits = append(c.levels, (c.level(nodes[step])+c.level(nodes[step+1]))/2), append(c.limits, math.Inf(1))
	}
	// Near blocks come first, since their detours rule out most of the others.
	for done, radius := -1.0, s.length+4*excess; done < slices.Max(c.limits) && !math.IsInf(radius, 1); {
		next := s.scanBlocks(done, radius)
		done, radius = radius, max(2*radius-s.length, next)
	}

	c.nodes.Reset()
	blur := 0.0
	for _, e := range c.exits {
		if e.length <= c.limits[e.step] {
			c.nodes.Set(e.node, true)
			blur = max(blur, s.blur(e.length))
		}
	}
	if shortest <= 2*blur {
		return nil
	}
	for i := 0; i < len(c.nodes.Nodes); i++ {
		if node := c.nodes.Nodes[i]; s.route.Index(node) == search.None {
			for _, arc := range s.graph.Out.Of(node) {
				if float64(c.to.at[arc.To])+arc.Weight <= float64(c.to.at[node])+blur {
					c.nodes.Set(arc.To, true)
				}
			}
		}
	}
	return c.nodes.At
}

// scanBlocks scans the blocks whose lower bound on a route through them is above done and up to the radius. It returns
// the least bound beyond that.
func (s *routeSearch) scanBlocks(done, radius float64) (next float64) {
	c := &s.corridor
	next = math.Inf(1)
	for block, from := range c.from.blocks {
		to := c.to.blocks[block]
		bound := float64(from.least) + float64(to.least)
		if bound > radius {
			if bound < next {
				next = bound
			}
			continue
		}
		if bound <= done {
			continue
		}
		// An arc into the block starts at most twice its length below the level of its head.
		below := 2*c.longest[block] + s.blur(float64(from.most)+float64(to.most)+2*c.longest[block])
		first, _ := slices.BinarySearch(c.levels, float64(from.least)-float64(to.most)-below)
		last, most := first, 0.0
		for ; last < len(c.levels) && c.levels[last] <= float64(from.most)-float64(to.least); last++ {
			if c.limits[last] > most {
				most = c.limits[last]
			}
		}
		if first < last && bound <= most {
			s.scanBlock(block, first, last, most)
		}
	}
	return next
}

// scanBlock looks for edges into a block that cross the levels from first to last-1, on routes no longer than most.
func (s *routeSearch) scanBlock(block, first, last int, most float64) {
	c := &s.corridor
	starts, froms, tos, lowest, highest := s.atlas.Starts, c.from.at, c.to.at, c.levels[first], c.levels[last-1]
	for node := starts[block]; node < starts[block+1]; node++ {
		from, to := float64(froms[node]), float64(tos[node])
		if !(from+to <= most && from-to >= lowest) { // the level is NaN in another component
			continue
		}
		for _, arc := range s.graph.In.Of(node) {
			before := float64(froms[arc.To])
			low, length := before-float64(tos[arc.To]), before+arc.Weight+to
			if low >= from-to || low >= highest || length > most {
				continue
			}
			for step := first; step < last && c.levels[step] <= from-to; step++ {
				if low < c.levels[step] && length <= c.limits[step] && !s.route.Uses(arc.Edge, node) {
					c.limits[step], c.exits = min(c.limits[step], length+s.blur(length)), append(c.exits, exit{node, int32(step), length})
				}
			}
		}
	}
}
