// Package layout finds places for the nodes of a network of up to some thousands of edges, so that it can be drawn.
// The same network always gets the same places.
package layout

import (
	"cmp"
	"math"
	"slices"
)

// Point is a place in the plane.
type Point struct{ X, Y float64 }

// Nowhere is the point of a node that has no place.
func Nowhere() Point { return Point{math.NaN(), math.NaN()} }

// IsPlaced reports whether the point is not Nowhere.
func (p Point) IsPlaced() bool { return !math.IsNaN(p.X) }

// Bounds returns the corners of the box around the placed points.
func Bounds(points []Point) (low, high Point) {
	low, high = Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		if p.IsPlaced() {
			low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
		}
	}
	return low, high
}

// graph lists each node's neighbours, once each and without the node itself.
type graph [][]int32

func newGraph(nodes int, src, dst []int32) graph {
	g := make(graph, nodes)
	for i, u := range src {
		if v := dst[i]; u != v {
			g[u], g[v] = append(g[u], v), append(g[v], u)
		}
	}
	for u := range g {
		slices.Sort(g[u])
		g[u] = slices.Compact(g[u])
	}
	return g
}

// spread lists the nodes that can be reached from some, nearest first. It sets their hops, which must be -1 before.
func (g graph) spread(from []int32, hops []int32) []int32 {
	for _, u := range from {
		hops[u] = 0
	}
	for i := 0; i < len(from); i++ {
		for _, v := range g[from[i]] {
			if hops[v] < 0 {
				hops[v], from = hops[from[i]]+1, append(from, v)
			}
		}
	}
	return from
}

func unreached(nodes int) []int32 { return slices.Repeat([]int32{-1}, nodes) }

// Arrange places the nodes so that distances follow the number of hops, with the components side by side.
// An edge is about 1 long.
func Arrange(nodes int, src, dst []int32) []Point {
	g, hops, local := newGraph(nodes, src, dst), unreached(nodes), make([]int32, nodes)
	var parts []part
	for u := range int32(nodes) {
		if hops[u] >= 0 {
			continue
		}
		members := g.spread([]int32{u}, hops)
		for i, member := range members {
			local[member] = int32(i)
		}
		component := make(graph, len(members))
		for i, member := range members {
			for _, v := range g[member] {
				component[i] = append(component[i], local[v])
			}
		}
		points := relax(component, max(termBudget/nodes, 1))
		level(points)
		low, high := Bounds(points)
		parts = append(parts, part{members, points, low, Point{high.X - low.X + 1, high.Y - low.Y + 1}})
	}
	return shelve(nodes, parts)
}

// part is a component with its own layout.
type part struct {
	members   []int32
	points    []Point
	low, size Point
}

// level turns the points so that they spread most from side to side.
func level(points []Point) {
	var mean Point
	for _, p := range points {
		mean.X, mean.Y = mean.X+p.X/float64(len(points)), mean.Y+p.Y/float64(len(points))
	}
	var xx, xy, yy float64
	for _, p := range points {
		x, y := p.X-mean.X, p.Y-mean.Y
		xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	for i, p := range points {
		points[i] = Point{p.X*cos + p.Y*sin, p.Y*cos - p.X*sin}
	}
}

// shelve packs the parts in rows, the tallest first, into about a square.
func shelve(nodes int, parts []part) []Point {
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(b.size.Y, a.size.Y) })
	var area, widest float64
	for _, p := range parts {
		area, widest = area+p.size.X*p.size.Y, max(widest, p.size.X)
	}
	width, points := max(widest, math.Sqrt(area)), make([]Point, nodes)
	var x, top, bottom float64
	for _, p := range parts {
		if x+p.size.X > width {
			x, top = 0, bottom
		}
		bottom = min(bottom, top-p.size.Y)
		for i, member := range p.members {
			points[member] = Point{x + p.points[i].X - p.low.X, top - (p.points[i].Y - p.low.Y)}
		}
		x += p.size.X
	}
	return points
}

// Complete places the nodes that are Nowhere among their neighbours. It returns how many stay Nowhere, having no path
// to a node with a place.
func Complete(points []Point, src, dst []int32) (lost int) {
	var placed []int32
	for u, p := range points {
		if p.IsPlaced() {
			placed = append(placed, int32(u))
		}
	}
	g := newGraph(len(points), src, dst)
	reached := g.spread(placed, unreached(len(points)))
	low, high := Bounds(points)
	// A node with one neighbour would hide behind it, so each is nudged in a direction of its own.
	nudge := max(high.X/100-low.X/100, high.Y/100-low.Y/100)
	const rounds, goldenAngle = 30, 2.399963229728653
	for range rounds {
		for _, u := range reached[len(placed):] {
			var sum Point
			var count float64
			for _, v := range g[u] {
				if p := points[v]; p.IsPlaced() {
					count++
					sum.X, sum.Y = sum.X+(p.X/count-sum.X/count), sum.Y+(p.Y/count-sum.Y/count)
				}
			}
			sin, cos := math.Sincos(goldenAngle * float64(u))
			points[u] = Point{sum.X + nudge*cos/count, sum.Y + nudge*sin/count}
		}
	}
	return len(points) - len(reached)
}
