package flow

import (
	"context"
	"errors"
	"math"

	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
	"github.com/edgetol/edgetol/kernels/flow/internal/simplex"
)

// Solve returns a min-cost flow, found by network simplex in O(n + m) memory. The same problem always gives the same flow.
//
// A problem without one gives an [*ImbalanceError], an [*InfeasibleError] or an [*UnboundedError], in that order of
// precedence. Bad data gives an [*EdgeError], [ErrTooLarge] or a plain error.
func Solve(ctx context.Context, p Problem) (*Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	s, err := optimize(ctx, &p)
	if err != nil {
		return nil, err
	}
	flows := s.flows()
	return newSolution(s.model, flows, s.prices, costNoise(s.model, flows, s.prices, s.priceError(), 0))
}

// errOverflow asks for coarser flow units.
var errOverflow = errors.New("a flow outgrew its units")

// optimize solves a valid problem in the finest flow units that it needs and that hold its flows.
func optimize(ctx context.Context, p *Problem) (*solver, error) {
	amounts := p.amounts()
	places := placesFor(expectedFlow(p, amounts))
	if !p.isCurved() {
		places = min(places, amounts.Places)
	}
	for ; ; places-- {
		m, err := newModel(p, amounts, places)
		if err != nil {
			return nil, err
		}
		s := &solver{model: m}
		if err := s.solve(ctx); !errors.Is(err, errOverflow) {
			return s, err
		}
	}
}

// expectedFlow is the flow that supplies and bounds force. Where they force none, it is a low guess at what goes round cycles.
func expectedFlow(p *Problem, amounts exact.Survey) float64 {
	total := 0.0
	for _, supply := range p.Supply {
		total += math.Abs(supply)
	}
	for e := range p.Src {
		total += 2 * max(p.minFlow(e), -p.capacity(e), 0)
	}
	if total > 0 {
		return total
	}
	var quadratics exact.Survey
	quadratics.Add(p.Quadratic...)
	if cheapest := p.costs().Least; quadratics.Most > 0 && cheapest > 0 {
		amounts.Add(cheapest / quadratics.Most)
	}
	amounts.Add(1)
	return amounts.Least
}

// solver drives the integer simplex to the optimum of a model whose costs need not be linear, whole or small.
//
// It works in rounds that each go on from the last one's tree. A round scales the reduced costs up as far as the
// integers allow, so each adds digits to the prices. Quadratic edges are cut into linear steps, which shrink to one
// unit; each optimum lies within a few steps of the last (Hochbaum and Shanthikumar's proximity scaling).
type solver struct {
	*model
	*simplex.Simplex
	windows []window
	edgeOf  []int32 // for each arc

	total      int64   // the size of the flow that the supplies and bounds force
	step       int64   // a power of two
	softest    float64 // the least bend, or 0
	scale      float64
	maxCost    float64
	prices     []exact.Wide
	priced     bool    // a round has ended
	violation  float64 // no reduced cost is wrong by more
	overflowed int32   // the arc that stopped a run, or noArc
}

func (s *solver) solve(ctx context.Context) (err error) {
	if s.total, err = s.checkBalance(); err != nil {
		return err
	}
	s.Simplex, s.prices = simplex.New(s.openWindows()), make([]exact.Wide, s.Nodes)
	for _, w := range s.windows {
		s.total += max(w.anchor, -w.anchor)
	}
	s.maxCost = min(0x1p50, math.Floor(simplex.MaxPathCost/float64(s.Nodes+1)))
	s.step, s.violation = usualFlow/4, s.steepest()

	flattest, softest, stiffest := math.Inf(1), math.Inf(1), 0.0
	for _, slope := range s.slopes {
		if slope != 0 {
			flattest = min(flattest, math.Abs(slope))
		}
	}
	for _, b := range s.bends {
		if bend := b.Float(); bend > 0 {
			softest, stiffest = min(softest, bend), max(stiffest, bend)
		}
	}
	for ; s.curved && s.step > 1; s.step /= 2 {
		if err := s.refine(ctx, softest*float64(s.step)/16); err != nil {
			return err
		}
		s.violation += stiffest * float64(s.step)
	}
	if s.curved {
		s.softest = softest
	}
	return s.refine(ctx, min(softest/16, flattest*0x1p-64))
}

// refine runs rounds until no reduced cost is wrong by more than the goal.
func (s *solver) refine(ctx context.Context, goal float64) error {
	for {
		// Costs are clipped to maxCost. That is harmless if no cycle of violations can outweigh a clipped cost.
		reach := s.violation
		if s.priced {
			reach *= min(float64(s.Nodes+1), s.maxCost/64)
		}
		_, exponent := math.Frexp(min(s.maxCost/reach, 0x1p1000))
		s.scale = math.Ldexp(1, exponent-1)
		s.violation = 1 / s.scale
		if s.wholeCosts && !s.curved && s.scale >= 1 {
			s.scale, s.violation = 1, 0
		}
		if err := s.round(ctx); err != nil {
			return err
		}
		highest := 0.0
		for v := range s.prices {
			s.prices[v] = s.prices[v].Plus(exact.OfInt(s.Price(int32(v))).Times(exact.Of(1 / s.scale)))
			highest = max(highest, math.Abs(s.prices[v].Float()))
		}
		s.priced = true
		if s.violation <= max(goal, highest*0x1p-100, 0x1p-1000) {
			return nil
		}
	}
}

// round solves the model with its reduced costs rounded at the present scale. The first round also settles
// whether there is a feasible flow.
func (s *solver) round(ctx context.Context) error {
	if err := s.run(ctx); err != nil || s.priced {
		return err
	}
	if err := s.checkServed(); err != nil {
		return err
	}
	s.Forgive()
	if s.rounded {
		return s.run(ctx)
	}
	return nil
}

func (s *solver) run(ctx context.Context) error {
	if err := s.pivotAll(ctx); err != nil || s.overflowed == noArc {
		return err
	}
	return s.explainOverflow(ctx)
}

func (s *solver) pivotAll(ctx context.Context) error {
	for e := range s.windows {
		s.place(e)
	}
	s.overflowed = noArc
	return s.Run(ctx, s.slide)
}

// stepError is how many units a quadratic edge's flow may be from the optimum. The errors of the edges on
// a cycle mostly cancel.
func (s *solver) stepError() int64 { return 64 + 4*int64(math.Sqrt(float64(s.Nodes))) }

// priceError is how far the difference of two prices may be from the truth.
func (s *solver) priceError() float64 {
	return s.violation*float64(s.Nodes) + s.softest*float64(s.stepError())
}

// flows returns each edge's flow. One that differs from a bound or a kink only by rounding is put on it.
func (s *solver) flows() []int64 {
	flows := make([]int64, len(s.windows))
	size := s.total
	for e := range flows {
		flows[e] = s.flow(e)
		size = max(size, flows[e], -flows[e])
	}
	reach := s.flowNoise(size)
	if s.curved {
		reach += s.stepError()
	}
	if reach == 0 {
		return flows
	}
	for e, x := range flows {
		if nearest := s.nearestBreak(e, x); max(nearest-x, x-nearest) <= reach {
			flows[e] = nearest
		} else if round := exact.Roundest(x, 8); s.curved && round%1e4 == 0 {
			flows[e] = round // 3 rather than 2.9999999999999996
		}
	}
	return flows
}
