// Package simplex is a primal network simplex on 64-bit integers.
//
// Its trees are strongly feasible: every node can send some flow to the root. That, and exact arithmetic, rule out
// cycling (Cunningham's rule). A caller may change costs and capacities between runs and go on from the same tree.
package simplex

import (
	"context"
	"math"
)

// Limits that keep every sum inside an int64.
const (
	MaxFlow     = 1 << 61 // of a capacity, and of the sum of the supplies' sizes
	MaxPathCost = 1 << 59 // of the sum of the costs' sizes along any path
	penalty     = 1 << 61 // the cost of a unit of unmet demand: dearer than any path
)

// Role is an arc's place in the tree.
type Role int8

// The roles. An arc outside the tree is empty or full.
const (
	Outside Role = iota
	TowardRoot
	FromRoot
)

// Arc carries from 0 to Capacity units.
type Arc struct {
	Src, Dst             int32
	Cost, Capacity, Flow int64
	Role                 Role // read-only
}

// Simplex is a flow and the spanning tree that goes with it. The root is an extra node, which at first takes
// every supply and meets every demand.
type Simplex struct {
	// Arcs may be changed between runs, so long as the tree stays strongly feasible.
	Arcs []Arc

	tree
	offers  []offer
	cursor  int // where pricing goes on
	started bool
}

// offer is the one way in which an arc outside the tree can change, laid out for pricing.
type offer struct {
	from, to int32
	cost     int64
}

// New starts from the empty flow. Pricing takes the arcs in blocks, so it works best if neighbours lie far apart.
func New(supply []int64, arcs []Arc) *Simplex {
	return &Simplex{Arcs: arcs, tree: newStar(supply), offers: make([]offer, len(arcs))}
}

// Run pivots until the flow meets as much demand as it can, at the least cost. After each pivot it calls left with
// the arc that reached a bound. That function may change arcs outside the tree, if it calls Changed for them, and
// may end the run by returning false. The only error is the context's.
func (s *Simplex) Run(ctx context.Context, left func(arc int32) bool) error {
	if !s.started {
		s.hangIdleNodes()
		s.started = true
	}
	s.load()
	defer s.store()
	for pivots := 0; ; pivots++ {
		if pivots%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		entering := s.price()
		if entering == none {
			return nil
		}
		if leaving := s.pivot(entering); leaving != none && !left(leaving) {
			return nil
		}
	}
}

// Changed tells a run that an arc outside the tree has a new cost, capacity or flow.
func (s *Simplex) Changed(arc int32) {
	switch a := &s.Arcs[arc]; {
	case a.Capacity == 0:
		s.offers[arc] = offer{}
	case a.Flow == 0:
		s.offers[arc] = offer{a.Src, a.Dst, a.Cost}
	default:
		s.offers[arc] = offer{a.Dst, a.Src, -a.Cost}
	}
}

// Price returns a node's dual value. After a full run, Cost + Price(Src) - Price(Dst) is at least 0 for an arc that
// can take more flow and at most 0 for one that has some. While any demand is unmet, prices include a huge penalty.
func (s *Simplex) Price(node int32) int64 { return s.prices[node] - s.prices[s.root] }

// Unmet returns the part of a node's demand that the flow does not meet.
func (s *Simplex) Unmet(node int32) int64 {
	if l := &s.links[node]; l.arc == none && !l.pointsUp {
		return l.up
	}
	return 0
}

// Forgive drops the demand that is unmet and the supply that is unsent. Run again to get prices without the penalty.
func (s *Simplex) Forgive() {
	for v := range s.root {
		if l := &s.links[v]; l.arc == none {
			l.pointsUp, l.up, l.down = true, rootCapacity, 0
		}
	}
}

// Step is an arc on a cycle, which may run against it.
type Step struct {
	Arc     int32
	Against bool
}

// Cycle returns the cycle that an arc outside the tree closes, from that arc on and in its direction.
func (s *Simplex) Cycle(arc int32) []Step {
	cycle, descent := []Step{{Arc: arc}}, []Step{}
	for u, v := s.Arcs[arc].Src, s.Arcs[arc].Dst; u != v; {
		if lu, lv := &s.links[u], &s.links[v]; lu.size < lv.size {
			descent, u = append(descent, Step{lu.arc, lu.pointsUp}), lu.parent
		} else {
			cycle, v = append(cycle, Step{lv.arc, !lv.pointsUp}), lv.parent
		}
	}
	for i := len(descent) - 1; i >= 0; i-- {
		cycle = append(cycle, descent[i])
	}
	return cycle
}

// load derives offers, rooms and prices from Arcs.
func (s *Simplex) load() {
	for arc := range s.Arcs {
		s.Changed(int32(arc))
	}
	s.prices[s.root] = 0
	for v := s.next[s.root]; v != s.root; v = s.next[v] {
		l := &s.links[v]
		var rise int64
		switch {
		case l.arc == none && l.pointsUp:
		case l.arc == none:
			rise = penalty
		case l.pointsUp:
			a := &s.Arcs[l.arc]
			l.up, l.down, rise = a.Capacity-a.Flow, a.Flow, -a.Cost
		default:
			a := &s.Arcs[l.arc]
			l.up, l.down, rise = a.Flow, a.Capacity-a.Flow, a.Cost
		}
		s.prices[v] = s.prices[l.parent] + rise
	}
}

// store copies the tree's flows and roles to Arcs.
func (s *Simplex) store() {
	for v := range s.root {
		switch l := &s.links[v]; {
		case l.arc == none:
		case l.pointsUp:
			s.Arcs[l.arc].Flow, s.Arcs[l.arc].Role = l.down, TowardRoot
		default:
			s.Arcs[l.arc].Flow, s.Arcs[l.arc].Role = l.up, FromRoot
		}
	}
}

// price returns the best arc of the next block that has any which would lower the cost, or none.
func (s *Simplex) price() int32 {
	block := max(int(math.Sqrt(float64(len(s.offers)))), 16)
	for seen := 0; seen < len(s.offers); {
		from, to := s.cursor, min(s.cursor+block, len(s.offers))
		if s.cursor = to; to == len(s.offers) {
			s.cursor = 0
		}
		if best := bestOffer(s.offers[from:to], s.prices); best >= 0 {
			return int32(from + best)
		}
		seen += to - from
	}
	return none
}

func bestOffer(offers []offer, prices []int64) int {
	best, least := -1, int64(0)
	for i := range offers {
		o := &offers[i]
		if reduced := o.cost + prices[uint32(o.from)] - prices[uint32(o.to)]; reduced < least {
			best, least = i, reduced
		}
	}
	return best
}

// pivot sends flow round the entering arc's cycle and returns the arc that blocks it, or none for an arc of the root.
func (s *Simplex) pivot(entering int32) int32 {
	o, a := s.offers[entering], &s.Arcs[entering]
	apex, cut, amount, cutBeforeArc := s.bottleneck(o.from, o.to, a.Capacity)
	if amount > 0 {
		s.push(o.from, apex, -amount)
		s.push(o.to, apex, amount)
	}
	if cut == none {
		a.Flow = a.Capacity - a.Flow
		s.Changed(entering)
		return entering
	}

	old := s.links[cut]
	shift := o.cost + s.prices[o.from] - s.prices[o.to]
	top, joint := o.to, link{parent: o.from, arc: entering, pointsUp: a.Flow != 0, up: amount, down: a.Capacity - amount}
	if cutBeforeArc {
		top, joint.parent, shift = o.from, o.to, -shift
		joint.pointsUp, joint.up, joint.down = !joint.pointsUp, joint.down, joint.up
	}
	s.rehang(cut, top, apex, joint)
	s.shiftPrices(top, shift)

	if old.arc != none {
		leaving := &s.Arcs[old.arc]
		if leaving.Flow, leaving.Role = old.up, Outside; old.pointsUp {
			leaving.Flow = old.down
		}
		s.Changed(old.arc)
	}
	return old.arc
}
