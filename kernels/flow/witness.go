package flow

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
	"github.com/edgetol/edgetol/kernels/flow/internal/simplex"
)

// checkServed returns an [*InfeasibleError] if the simplex has left more demand unmet than rounding explains.
// Its nodes are those that could pass flow on to an unserved node, if only they had any.
func (s *solver) checkServed() error {
	var nodes []int32
	var short int64
	inside := make([]bool, s.Nodes)
	for v := range int32(s.Nodes) {
		if unmet := s.Unmet(v); unmet > 0 {
			nodes, inside[v], short = append(nodes, v), true, short+unmet
		}
	}
	if short <= s.flowNoise(s.total) {
		return nil
	}

	// A node's senders are the nodes that can send it more.
	senders := group.Collect[int](s.Nodes, func(add func(node, sender int32)) {
		for e := range s.Src {
			if s.flow(e) < s.most(e) {
				add(s.Dst[e], s.Src[e])
			}
			if s.flow(e) > s.least[e] {
				add(s.Src[e], s.Dst[e])
			}
		}
	})
	var need int64
	for i := 0; i < len(nodes); i++ {
		need -= s.supplies[nodes[i]]
		for _, v := range senders.Of(nodes[i]) {
			if !inside[v] {
				nodes, inside[v] = append(nodes, v), true
			}
		}
	}
	slices.Sort(nodes)
	return &InfeasibleError{nodes, s.amount(need), s.amount(need - short)}
}

// explainOverflow tells an unbounded problem from one that needs coarser units.
func (s *solver) explainOverflow(ctx context.Context) error {
	var cycle Cycle
	var cost exact.Wide
	for _, step := range s.Cycle(s.overflowed) {
		if step.Arc == noArc {
			return errOverflow
		}
		e := int(s.edgeOf[step.Arc])
		against := step.Against != (step.Arc == s.windows[e].fall)
		slope, endless := s.endlessSlope(e, against)
		if !endless {
			return errOverflow
		}
		cycle.Edges, cycle.Against = append(cycle.Edges, int32(e)), append(cycle.Against, against)
		cost = cost.Plus(exact.Of(slope))
	}
	if cycle.Cost = cost.Float() / s.costScale; cycle.Cost >= 0 {
		return errOverflow
	}
	if !s.priced && s.total > 0 {
		// The cycle matters only if there is a feasible flow, which a run without costs decides.
		s.Simplex, s.scale = simplex.New(s.openWindows()), 0
		if err := s.pivotAll(ctx); err != nil {
			return err
		}
		if err := s.checkServed(); err != nil {
			return err
		}
	}
	cycle.startAtLowest()
	return &UnboundedError{cycle}
}

// endlessSlope returns the cost of each unit far out on edge e in one direction. It returns false if the flow cannot
// go on for ever at such a cost.
func (m *model) endlessSlope(e int, against bool) (float64, bool) {
	cost, limit := m.Weight[e], m.capacity(e)
	after, _ := slices.BinarySearchFunc(m.Segments, e+1, func(s Segment, e int) int { return int(s.Edge) - e })
	if against {
		cost, limit = -cost, m.minFlow(e)
	} else if after > 0 && int(m.Segments[after-1].Edge) == e {
		cost, limit = m.Segments[after-1].Cost, m.Segments[after-1].Length
	}
	return m.scaled(cost), !finite(limit) && !m.isBent(e)
}

func (c *Cycle) startAtLowest() {
	at := slices.Index(c.Edges, slices.Min(c.Edges))
	c.Edges, c.Against = slices.Concat(c.Edges[at:], c.Edges[:at]), slices.Concat(c.Against[at:], c.Against[:at])
}
