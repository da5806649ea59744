// Package kernels holds what the algorithms in its sub-packages share. They work on flat slices, never change
// their input, and do no I/O. Describe a [Network], and choose the package by the problem:
//
//   - widest: widest (bottleneck) routes in an undirected network
//   - bottleneck: widest routes that are directed, given, or of fewest edges
//   - shortest: shortest and most reliable routes, and shortest-path trees
//   - mst: minimum and maximum spanning forests
//   - flow: min-cost flows
//   - sweep: what becomes of routes when edges fail or change
//   - loads: plumbing, for what each edge carries then
//
// A route comes back as an [Answer], and every limit as a [Range]. Running times are for n nodes, m edges and k pairs.
// A name whose comment calls it plumbing is exported for edgetol's own commands, and most programs can ignore it.
package kernels

import (
	"fmt"
	"math"
)

// Network is an edge list over the nodes 0 to Nodes-1. Edge e runs from Src[e] to Dst[e].
// Loops, parallel edges and several components are ordinary.
type Network struct {
	Nodes    int
	Src, Dst []int32
	Weight   []float64
}

// Pair is the two ends of a route.
type Pair struct{ Src, Dst int32 }

// Range is the closed range of weights that an edge can take, all others fixed, with a solution still optimal.
// A side without a limit is infinite.
type Range struct{ Min, Max float64 }

// Unlimited returns the range of an edge whose weight cannot break the solution.
func Unlimited() Range { return Range{math.Inf(-1), math.Inf(1)} }

// Tolerances returns how far the weight can fall and rise inside the range. They are never negative or NaN.
func (r Range) Tolerances(weight float64) (lower, upper float64) {
	return headroom(weight, r.Min, -1), headroom(weight, r.Max, 1)
}

func headroom(weight, limit, direction float64) float64 {
	if limit*direction > math.MaxFloat64 {
		return math.Inf(1)
	}
	// The difference of two equal infinities is NaN, which also fails this test.
	if room := (limit - weight) * direction; room > 0 {
		return room
	}
	return 0
}

// Validate checks that the slices are equally long, that every end is a node, and that no weight is NaN.
func (n Network) Validate() error {
	if len(n.Dst) != len(n.Src) || len(n.Weight) != len(n.Src) {
		return fmt.Errorf("Src, Dst and Weight have %d, %d and %d values; they must have one for each edge",
			len(n.Src), len(n.Dst), len(n.Weight))
	}
	if n.Nodes < 0 || n.Nodes > math.MaxInt32 || len(n.Src) > math.MaxInt32 {
		return fmt.Errorf("%d nodes and %d edges: each must be from 0 to %d", n.Nodes, len(n.Src), math.MaxInt32)
	}
	for e, weight := range n.Weight {
		if uint32(n.Src[e]) >= uint32(n.Nodes) || uint32(n.Dst[e]) >= uint32(n.Nodes) {
			return fmt.Errorf("edge %d joins nodes %d and %d, but the nodes are 0 to %d", e, n.Src[e], n.Dst[e], n.Nodes-1)
		}
		if math.IsNaN(weight) {
			return fmt.Errorf("edge %d has the weight NaN", e)
		}
	}
	return nil
}
