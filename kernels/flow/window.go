package flow

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
	"github.com/edgetol/edgetol/kernels/flow/internal/simplex"
)

// window shows the simplex an edge's cost curve near its flow, as two linear arcs: rise is the stretch above the
// anchor, and fall, which runs against the edge, the stretch below. When one of them fills, the window slides on.
// So the simplex prices two arcs however many segments there are. A plain linear edge needs only rise.
type window struct {
	anchor     int64
	rise, fall int32
}

const noArc = -1

// openWindows gives every edge its arcs, at the allowed flow nearest to 0, and returns what the nodes still must send.
func (s *solver) openWindows() (supplies []int64, arcs []simplex.Arc) {
	edges := len(s.Src)
	supplies = append(supplies, s.supplies...)
	s.windows, arcs, s.edgeOf = make([]window, edges), make([]simplex.Arc, 0, edges), make([]int32, 0, edges)
	add := func(e int, src, dst int32) int32 {
		arcs, s.edgeOf = append(arcs, simplex.Arc{Src: src, Dst: dst}), append(s.edgeOf, int32(e))
		return int32(len(arcs) - 1)
	}
	// Tables are often sorted by node. Striding gives each pricing block a sample of the whole network.
	stride := max(edges/max(s.Nodes, 1), 3)
	for offset := range stride {
		for e := offset; e < edges; e += stride {
			src, dst := s.Src[e], s.Dst[e]
			w := window{anchor: max(s.least[e], min(s.most(e), 0)), rise: add(e, src, dst), fall: noArc}
			if w.anchor > s.least[e] || s.isBent(e) || s.first[e+1]-s.first[e] > 1 {
				w.fall = add(e, dst, src)
			}
			s.windows[e] = w
			supplies[src] -= w.anchor
			supplies[dst] += w.anchor
		}
	}
	return supplies, arcs
}

func (s *solver) flow(e int) int64 {
	w := &s.windows[e]
	if w.fall == noArc {
		return w.anchor + s.Arcs[w.rise].Flow
	}
	return w.anchor + s.Arcs[w.rise].Flow - s.Arcs[w.fall].Flow
}

// stretch returns the ends of the linear stretch of edge e that holds the unit from x to x+1, and its piece.
// Stretches end at kinks, at 0, and on a quadratic edge at every multiple of the step.
func (s *solver) stretch(e int, x int64) (from, to int64, piece int) {
	piece, from = s.piece(e, x)
	to = s.ends[piece]
	switch {
	case s.isBent(e):
		floor := x &^ (s.step - 1)
		return max(from, floor), min(to, floor+s.step), piece
	case x < 0:
		return from, min(to, 0), piece
	}
	return max(from, 0), to, piece
}

// stretchAt returns the length of the stretch that holds the unit from x to x+1, and its reduced cost in the simplex's
// integers. Beyond the edge's bounds both are 0.
func (s *solver) stretchAt(e int, x int64) (length, cost int64) {
	if x < s.least[e] || x >= s.most(e) {
		return 0, 0
	}
	from, to, piece := s.stretch(e, x)
	slope := s.slopes[piece]
	// Rounding must not make an endless cycle look cheap, so it goes against the direction that has no limit.
	var endless float64
	switch {
	case s.isBent(e):
	case to == unlimited:
		endless = 1
	case from == -unlimited:
		endless = -1
	}
	if s.isRounded(slope) {
		slope += endless * math.Abs(slope) * 0x1p-51
	}
	if s.priced || s.curved {
		reduced := s.prices[s.Src[e]].Minus(s.prices[s.Dst[e]]).Plus(exact.Of(slope))
		if s.isBent(e) {
			reduced = reduced.Plus(s.bends[e].Times(exact.OfInt(from + to)).Times(exact.Of(0.5)))
		}
		slope = reduced.Float()
	}
	scaled := max(-s.maxCost, min(s.maxCost, slope*s.scale))
	if endless == 0 {
		return to - from, int64(math.RoundToEven(scaled))
	}
	return to - from, int64(endless * math.Ceil(endless*scaled-0.25/float64(s.Nodes)))
}

// place sets the arcs of edge e from its flow and the present step, scale and prices. An arc that is in the tree
// gets the stretch that leaves it room toward the root.
func (s *solver) place(e int) {
	w := &s.windows[e]
	rise := &s.Arcs[w.rise]
	if w.fall == noArc {
		rise.Capacity, rise.Cost = s.stretchAt(e, w.anchor)
		return
	}
	x, fall := s.flow(e), &s.Arcs[w.fall]
	switch {
	case rise.Role == simplex.TowardRoot:
		w.anchor, _, _ = s.stretch(e, x)
	case rise.Role == simplex.FromRoot:
		w.anchor, _, _ = s.stretch(e, x-1)
	case fall.Role == simplex.TowardRoot:
		_, w.anchor, _ = s.stretch(e, x-1)
	case fall.Role == simplex.FromRoot:
		_, w.anchor, _ = s.stretch(e, x)
	default:
		w.anchor = x
	}
	rise.Flow, fall.Flow = max(x-w.anchor, 0), max(w.anchor-x, 0)
	rise.Capacity, rise.Cost = s.stretchAt(e, w.anchor)
	fall.Capacity, fall.Cost = s.stretchAt(e, w.anchor-1)
	fall.Cost = -fall.Cost
}

// slide follows an arc that has reached a bound. It returns false if the flow there has outgrown the units.
func (s *solver) slide(arc int32) bool {
	if s.Arcs[arc].Flow == 0 {
		return true
	}
	e := int(s.edgeOf[arc])
	if x := s.flow(e); x == unlimited || x == -unlimited {
		s.overflowed = arc
		return false
	}
	if w := &s.windows[e]; w.fall != noArc {
		s.place(e)
		s.Changed(w.rise)
		s.Changed(w.fall)
	}
	return true
}
