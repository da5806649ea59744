package flow

import (
	"math"
	"math/big"

	"github.com/edgetol/edgetol/kernels/flow/internal/detour"
	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
)

// Solution is an optimal flow and the potentials that prove it. It refers to its problem's slices, which must not change.
type Solution struct {
	// Cost is the total cost.
	Cost float64
	// WholeCost is the exact total, however large, of a problem that has only whole numbers and no quadratic edge.
	// For any other it is nil.
	WholeCost *big.Int
	// Flow is what each edge carries.
	Flow []float64
	// MarginalLeft and MarginalRight are the slopes of each edge's cost just below and just above its flow.
	// They differ only on a kink.
	MarginalLeft, MarginalRight []float64
	// ReducedCost is each edge's marginal cost - Potential[src] + Potential[dst]. It is above 0 only at the minimum flow
	// and below 0 only at the capacity. On a kink the marginal cost is the one, from left to right, that makes it 0.
	ReducedCost []float64
	// Potential is each node's dual value; the least is 0. Where the flow is degenerate, other values would serve too.
	Potential []float64

	residual detour.Network
	model    *model
	units    []int64 // Flow, as the model counts it
	noise    noise
}

// newSolution describes an optimal flow, given prices that prove it.
func newSolution(m *model, flows []int64, prices []exact.Wide, noise noise) (*Solution, error) {
	edges := len(flows)
	column := func() []float64 { return make([]float64, edges) }
	s := &Solution{
		Flow: column(), MarginalLeft: column(), MarginalRight: column(), ReducedCost: column(),
		residual: detour.Network{Nodes: m.Nodes, Src: m.Src, Dst: m.Dst, Along: column(), Against: column()},
		model:    m, units: flows, noise: noise,
	}
	for e, x := range flows {
		s.Flow[e] = m.exactFlow(e, x)
		left, right := m.marginals(e, x)
		s.MarginalLeft[e], s.MarginalRight[e] = left.Float()/m.costScale, right.Float()/m.costScale

		gap := prices[m.Src[e]].Minus(prices[m.Dst[e]])
		reducedLeft, reducedRight := s.reduced(e, left, gap), s.reduced(e, right, gap)
		along, against := max(reducedRight, 0), max(-reducedLeft, 0)
		switch atLeast, atMost := x == m.least[e], x == m.most(e); {
		case atLeast && atMost:
			s.ReducedCost[e], along, against = reducedRight/m.costScale, math.Inf(1), math.Inf(1)
		case atLeast:
			s.ReducedCost[e], against = along/m.costScale, math.Inf(1)
		case atMost:
			s.ReducedCost[e], along = (0-against)/m.costScale, math.Inf(1)
		case left == right:
			along, against = 0, 0
		}
		s.residual.Along[e], s.residual.Against[e] = along, against
	}

	var highest exact.Wide
	for v, price := range prices {
		if v == 0 || price.Minus(highest).Float() > 0 {
			highest = price
		}
	}
	s.Potential = make([]float64, m.Nodes)
	for v, price := range prices {
		s.Potential[v] = s.noise.remove(highest.Minus(price).Float(), 0) / m.costScale
	}
	return s, s.addUp(m, flows)
}

// reduced returns the reduced cost of one of edge e's marginal costs.
func (s *Solution) reduced(e int, marginal, gap exact.Wide) float64 {
	size := marginal.Float()
	if !s.model.isBent(e) && !s.model.isRounded(size) {
		size = 0
	}
	return s.noise.remove(marginal.Plus(gap).Float(), size)
}

// exactFlow returns x as an amount, and a bound as it was given, which may be finer than the units.
func (m *model) exactFlow(e int, x int64) float64 {
	switch {
	case x == m.least[e]:
		return m.minFlow(e) + 0 // not -0
	case m.rounded && x == m.units(m.capacity(e)):
		return m.capacity(e)
	}
	return m.amount(x)
}

// addUp sets the total cost. Each edge's cost is the area under its marginal cost from 0 to its flow.
func (s *Solution) addUp(m *model, flows []int64) error {
	var total exact.Wide
	var whole, term, factor big.Int
	add := func(units int64, slope float64) {
		total = total.Plus(exact.OfInt(units).Times(exact.Of(slope)))
		if m.whole {
			whole.Add(&whole, term.Mul(term.SetInt64(units), factor.SetInt64(int64(slope))))
		}
	}
	segments := m.Segments
	for e, x := range flows {
		// The model's pieces start at the minimum flow, so the ones below it come from the problem.
		start, end, cost := int64(0), m.units(m.capacity(e)), m.Weight[e]
		for ; len(segments) > 0 && int(segments[0].Edge) == e; segments = segments[1:] {
			if x > end {
				add(end-start, m.scaled(cost))
				start, end, cost = end, end+m.units(segments[0].Length), segments[0].Cost
			}
		}
		if x == 0 {
			continue
		}
		if m.whole && (max(x, -x) >= exact.MaxWhole || max(math.Abs(cost), -m.Weight[e]) >= exact.MaxWhole) {
			return ErrTooLarge
		}
		add(x-start, m.scaled(cost))
		if m.isBent(e) {
			total = total.Plus(m.bends[e].Times(exact.OfInt(x)).Times(exact.OfInt(x)).Times(exact.Of(0.5)))
		}
	}
	s.Cost = total.Times(exact.Quotient(1, m.costScale)).Times(exact.Quotient(1, math.Pow10(m.places))).Float()
	if m.whole {
		s.WholeCost = &whole
	}
	if !finite(s.Cost) {
		return ErrTooLarge
	}
	return nil
}
