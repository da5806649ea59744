// Package flow finds a min-cost flow, or checks a given one, and says how far each edge's cost can move with that flow
// still optimal (Sokkalingam and Sharma). The ranges belong to the flow, not to a basis, so on degenerate networks
// they are wider than an LP solver's. Costs may be linear, piecewise linear or quadratic.
//
// Numbers are read as the decimals that they print as, and the solver works on integers. So with linear and
// piecewise-linear costs the results are exact, and 0.1 + 0.2 ties with 0.3. Among numbers that have 15 digits or
// more, a difference within rounding error is a tie. Quadratic flows are found to about 1e-14 of the total flow.
package flow

import (
	"fmt"
	"math"

	"github.com/edgetol/edgetol/kernels"
)

// Problem asks for the cheapest flow that takes the supplies to the demands. Edges are directed, and Weight is
// the cost of a unit of flow. Each of the other slices may be nil.
type Problem struct {
	kernels.Network
	// Supply is what each node sends out, less what it takes in. It is negative for a demand. The default is 0.
	Supply []float64
	// MinFlow and Capacity bound each edge's flow. They may be infinite; the defaults are 0 and unlimited.
	MinFlow, Capacity []float64
	// Quadratic adds Quadratic[e] * x * x to the cost of a flow of x. It must not be negative.
	Quadratic []float64
	// Segments make edges piecewise linear. They are sorted by edge, and then in the order in which they fill.
	Segments []Segment
}

// Segment lets an edge carry Length more units, beyond its Capacity and its earlier segments, at Cost each.
// The costs along an edge must not fall.
type Segment struct {
	Edge         int32
	Length, Cost float64
}

// maxSize bounds the nodes, and the edges and segments together, so that indexes and prices have room.
const maxSize = 1 << 28

func valueOr(values []float64, i int, missing float64) float64 {
	if values == nil {
		return missing
	}
	return values[i]
}

func (p *Problem) supply(v int) float64    { return valueOr(p.Supply, v, 0) }
func (p *Problem) minFlow(e int) float64   { return valueOr(p.MinFlow, e, 0) }
func (p *Problem) capacity(e int) float64  { return valueOr(p.Capacity, e, math.Inf(1)) }
func (p *Problem) quadratic(e int) float64 { return valueOr(p.Quadratic, e, 0) }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (p *Problem) validate() error {
	if err := p.Validate(); err != nil {
		return err
	}
	if p.Nodes > maxSize || len(p.Src)+len(p.Segments) > maxSize {
		return fmt.Errorf("%d nodes and %d edges: a flow can have at most %d of each", p.Nodes, len(p.Src), maxSize)
	}
	if p.Supply != nil && len(p.Supply) != p.Nodes {
		return fmt.Errorf("Supply has %d values for %d nodes", len(p.Supply), p.Nodes)
	}
	for _, values := range [][]float64{p.MinFlow, p.Capacity, p.Quadratic} {
		if values != nil && len(values) != len(p.Src) {
			return fmt.Errorf("MinFlow, Capacity and Quadratic must each be nil or have %d values, one for each edge", len(p.Src))
		}
	}
	for v, supply := range p.Supply {
		if !finite(supply) {
			return fmt.Errorf("node %d has the supply %v", v, supply)
		}
	}
	next := 0
	for e := range p.Src {
		first := next
		for next < len(p.Segments) && int(p.Segments[next].Edge) == e {
			next++
		}
		if err := p.validateEdge(e, first, next); err != nil {
			return err
		}
	}
	if next < len(p.Segments) {
		return fmt.Errorf("segment %d names edge %d, which is out of order or does not exist", next, p.Segments[next].Edge)
	}
	return nil
}

// validateEdge checks an edge whose segments are Segments[first:end].
func (p *Problem) validateEdge(e, first, end int) error {
	cost, least, most := p.Weight[e], p.minFlow(e), p.capacity(e)
	switch q := p.quadratic(e); {
	case !finite(cost):
		return edgeError(e, -1, "the cost is %v; it must be finite", cost)
	case !finite(q) || q < 0:
		return edgeError(e, -1, "the quadratic cost is %v; it must be finite and at least 0, or the cost is not convex", q)
	case !finite(least) && !math.IsInf(least, -1):
		return edgeError(e, -1, "the minimum flow is %v; it must be finite or -inf", least)
	case !finite(most) && !math.IsInf(most, 1):
		return edgeError(e, -1, "the capacity is %v; it must be finite or inf", most)
	case most < 0 && first < end:
		return edgeError(e, -1, "the segment's length is %v; it must be at least 0", most)
	}
	for i := first; i < end; i++ {
		s := p.Segments[i]
		switch {
		case !finite(s.Cost):
			return edgeError(e, i, "the cost is %v; it must be finite", s.Cost)
		case s.Cost < cost:
			return edgeError(e, i, "the slope falls from %v to %v, so the cost is not convex; list segments from the cheapest to the dearest", cost, s.Cost)
		case s.Length < 0 || math.IsNaN(s.Length):
			return edgeError(e, i, "the segment's length is %v; it must be at least 0", s.Length)
		case !finite(most):
			return edgeError(e, i, "the segment follows an unlimited one; give a length to every segment but the last")
		}
		cost, most = s.Cost, most+s.Length
	}
	// Each addition above may have rounded down.
	if rounding := float64(end-first) * 0x1p-52 * most; least > most && least-most > rounding {
		return edgeError(e, -1, "the minimum flow %v is above the capacity %v; lower the one or raise the other", least, most)
	}
	return nil
}
