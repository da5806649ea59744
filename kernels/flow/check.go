package flow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
)

// accuracy is the relative error that a given flow may have.
const accuracy = 1e-9

// Check returns the solution that has the given flow on each edge, which another solver may have found.
//
// If the flows, supplies and bounds are whole numbers they must be exactly right. Otherwise each flow may be off by a
// relative 1e-9, and one that close to a bound or a kink is put on it.
//
// A flow outside its bounds gives a [*BoundError], one that is not conserved a [*NodeError], and one that could be
// cheaper a [*NotOptimalError]. Bad data gives the errors that it gives [Solve].
func Check(ctx context.Context, p Problem, flows []float64) (*Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	if len(flows) != len(p.Src) {
		return nil, fmt.Errorf("there are %d flows for %d edges", len(flows), len(p.Src))
	}
	amounts := p.amounts()
	amounts.Add(flows...)
	traffic, busiest := make([]float64, p.Nodes), expectedFlow(&p, exact.Survey{})
	for e, x := range flows {
		if !finite(x) {
			return nil, edgeError(e, -1, "the flow is %v; it must be finite", x)
		}
		traffic[p.Src[e]] += math.Abs(x)
		traffic[p.Dst[e]] += math.Abs(x)
		busiest = max(busiest, traffic[p.Src[e]], traffic[p.Dst[e]])
	}
	m, err := newModel(&p, amounts, min(amounts.Places, placesFor(busiest)))
	if err != nil {
		return nil, err
	}
	if _, err := m.checkBalance(); err != nil {
		return nil, err
	}

	// Solvers leave absolute errors too, which matter where a flow should be 0.
	floor := min(busiest, 1) + busiest*1e-6
	leeway := func(size float64) int64 {
		if amounts.Places == 0 {
			return 0
		}
		return int64(accuracy * max(size, floor) * math.Pow10(m.places))
	}
	units, outflow := make([]int64, len(flows)), make([]int64, p.Nodes)
	for e, x := range flows {
		units[e] = m.units(x)
		outflow[p.Src[e]] += units[e]
		outflow[p.Dst[e]] -= units[e]
		switch nearest := m.nearestBreak(e, units[e]); {
		case max(nearest-units[e], units[e]-nearest) <= leeway(math.Abs(x)):
			units[e] = nearest
		case units[e] < m.least[e]:
			return nil, &BoundError{int32(e), x, p.minFlow(e)}
		case units[e] > m.most(e):
			return nil, &BoundError{int32(e), x, m.exactFlow(e, m.most(e))}
		}
	}
	for v, supply := range m.supplies {
		if max(outflow[v]-supply, supply-outflow[v]) > leeway(traffic[v]) {
			return nil, &NodeError{int32(v), p.supply(v), m.amount(outflow[v])}
		}
	}
	return certify(ctx, m, units, floor)
}

// certify finds prices that prove a feasible flow optimal. Where marginal costs are not exact, it allows them
// the least of a few errors that works, so that an accurate flow gets accurate prices.
func certify(ctx context.Context, m *model, flows []int64, floor float64) (*Solution, error) {
	allowances := []float64{0}
	if m.curved || !m.wholeCosts {
		allowances = append(allowances, 1e-15, 1e-12, accuracy)
	}
	var r residual
	var unbounded *UnboundedError
	for _, allowance := range allowances {
		r = newResidual(m, flows, allowance, floor)
		s, err := optimize(ctx, &r.Problem)
		if errors.As(err, &unbounded) {
			continue
		}
		if err != nil {
			return nil, err
		}
		for v, price := range s.prices {
			s.prices[v] = price.Times(exact.Quotient(1, s.costScale))
		}
		return newSolution(m, flows, s.prices, costNoise(m, flows, s.prices, s.priceError()/s.costScale, allowance))
	}

	var cycle Cycle
	var cost exact.Wide
	for _, arc := range unbounded.Edges {
		e := r.edges[arc]
		cycle.Edges, cycle.Against = append(cycle.Edges, e), append(cycle.Against, r.against[arc])
		if left, right := m.marginals(int(e), flows[e]); r.against[arc] {
			cost = cost.Minus(left)
		} else {
			cost = cost.Plus(right)
		}
	}
	cycle.Cost = cost.Float() / m.costScale
	return nil, &NotOptimalError{cycle}
}

// residual has an unlimited edge for each way in which a flow can change. It is unbounded unless the flow is optimal.
type residual struct {
	Problem
	edges   []int32
	against []bool
}

func newResidual(m *model, flows []int64, allowance, floor float64) (r residual) {
	r.Nodes = m.Nodes
	add := func(e int, src, dst int32, against bool, cost float64) {
		if m.isBent(e) {
			size := max(math.Abs(m.amount(flows[e])), floor)
			cost += allowance * 2 * m.Quadratic[e] * m.costScale * size
		}
		if m.isBent(e) || !m.wholeCosts {
			cost += allowance * math.Abs(cost)
		}
		r.Src, r.Dst, r.Weight = append(r.Src, src), append(r.Dst, dst), append(r.Weight, cost)
		r.edges, r.against = append(r.edges, int32(e)), append(r.against, against)
	}
	for e, x := range flows {
		left, right := m.marginals(e, x)
		if x < m.most(e) {
			add(e, m.Src[e], m.Dst[e], false, right.Float())
		}
		if x > m.least[e] {
			add(e, m.Dst[e], m.Src[e], true, -left.Float())
		}
	}
	return r
}
