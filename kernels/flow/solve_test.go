package flow_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flow"
)

var shapes = map[string]struct {
	shape
	runs int
}{
	"degenerate":       {shape{nodes: 6, edges: 14, costs: 2, anySupplies: true}, 3000},
	"linear":           {shape{nodes: 8, edges: 20, costs: 9, anySupplies: true}, 1500},
	"piecewise":        {shape{nodes: 7, edges: 16, costs: 4, segments: true, anySupplies: true}, 1500},
	"mixed":            {shape{nodes: 6, edges: 12, costs: 4, segments: true, quadratics: true, anySupplies: true}, 1000},
	"larger":           {shape{nodes: 60, edges: 200, costs: 30, segments: true}, 40},
	"larger tied":      {shape{nodes: 60, edges: 200, costs: 3}, 40},
	"larger quadratic": {shape{nodes: 40, edges: 120, costs: 9, segments: true, quadratics: true}, 30},
}

// eachProblem calls test with seeded problems of every shape.
func eachProblem(t *testing.T, share int, test func(t *testing.T, r *rand.Rand, p flow.Problem)) {
	for name, s := range shapes {
		t.Run(name, func(t *testing.T) {
			for seed := range s.runs / share {
				r := rand.New(rand.NewPCG(uint64(seed), 1))
				test(t, r, randomProblem(r, s.shape))
			}
		})
	}
}

func ranges(t testing.TB, s *flow.Solution) []flow.Limits {
	t.Helper()
	limits, err := s.Ranges(t.Context(), 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	return limits
}

func solve(t testing.TB, p flow.Problem) *flow.Solution {
	t.Helper()
	s, err := flow.Solve(t.Context(), p)
	if err != nil {
		t.Fatalf("%v\n%+v", err, p)
	}
	return s
}

// build makes a problem from rows of src, dst, cost, capacity and, optionally, quadratic.
func build(supply []float64, rows ...[5]float64) flow.Problem {
	p := flow.Problem{Network: kernels.Network{Nodes: len(supply)}, Supply: supply, MinFlow: make([]float64, len(rows))}
	for _, row := range rows {
		p.Src, p.Dst, p.Weight = append(p.Src, int32(row[0])), append(p.Dst, int32(row[1])), append(p.Weight, row[2])
		p.Capacity, p.Quadratic = append(p.Capacity, row[3]), append(p.Quadratic, row[4])
	}
	return p
}

type row = [5]float64

func TestEveryOutcomeHasAProof(t *testing.T) {
	outcomes := map[string]int{}
	eachProblem(t, 1, func(t *testing.T, _ *rand.Rand, p flow.Problem) {
		s, err := flow.Solve(t.Context(), p)
		if cut, ok := errors.AsType[*flow.InfeasibleError](err); ok {
			outcomes["infeasible"]++
			checkCut(t, p, cut)
		} else if endless, ok := errors.AsType[*flow.UnboundedError](err); ok {
			outcomes["unbounded"]++
			checkCycle(t, p, nil, endless.Cycle)
			if !isFeasible(p) {
				t.Fatalf("an infeasible problem is called unbounded\n%+v", p)
			}
		} else if err != nil {
			t.Fatalf("%v\n%+v", err, p)
		} else {
			outcomes["solved"]++
			checkCertificate(t, p, s)
			checkRanges(t, p, s, ranges(t, s))
		}
	})
	if len(outcomes) != 3 {
		t.Errorf("the problems do not cover every outcome: %v", outcomes)
	}
}

// Other units, decimal or not, must change neither the outcome nor any tie.
func TestUnitsDoNotMatter(t *testing.T) {
	divisors := []float64{1, 10, 1000, 3, 7e-3, math.Pi * 1e9, 1e-12}
	eachProblem(t, 2, func(t *testing.T, r *rand.Rand, p flow.Problem) {
		perCost, perFlow := divisors[r.IntN(len(divisors))], divisors[r.IntN(len(divisors)-1)]
		other := rescaled(p, func(c float64) float64 { return c / perCost }, func(x float64) float64 { return x / perFlow })
		want, wantErr := flow.Solve(t.Context(), p)
		got, err := flow.Solve(t.Context(), other)
		if err != nil || wantErr != nil {
			if err == nil || wantErr == nil || err.Error()[:12] != wantErr.Error()[:12] {
				t.Fatalf("got %v, want %v\n%+v", err, wantErr, other)
			}
			return
		}
		if !near(got.Cost*perCost*perFlow, want.Cost) {
			t.Fatalf("cost %v, want %v\n%+v", got.Cost*perCost*perFlow, want.Cost, other)
		}
		limits := ranges(t, got)
		for e, x := range got.Flow {
			if got.Flow[e] = x * perFlow; near(x*perFlow, math.Round(x*perFlow)) {
				got.Flow[e] = math.Round(x * perFlow)
			}
			l := limits[e]
			limits[e] = flow.Limits{
				Range: kernels.Range{Min: l.Min * perCost, Max: l.Max * perCost}, Lower: l.Lower * perCost, Upper: l.Upper * perCost,
			}
			if l = limits[e]; l.Lower != 0 && l.Lower < 1e-10 || l.Upper != 0 && l.Upper < 1e-10 {
				t.Fatalf("edge %d: %+v should be a tie\n%+v", e, l, other)
			}
		}
		checkRanges(t, p, got, limits)
	})
}

func TestDecimalsAreExact(t *testing.T) {
	s := solve(t, build([]float64{0.3, -0.1, -0.2}, row{0, 1, 0.1, 0.3}, row{1, 2, 0.2, inf}, row{0, 2, 0.7, inf}, row{2, 0, -0.3, inf}))
	limits := ranges(t, s)
	if !slices.Equal(s.Flow, []float64{0.3, 0.2, 0, 0}) || s.Cost != 0.07 || s.WholeCost != nil {
		t.Errorf("flows %v cost %v", s.Flow, s.Cost)
	}
	if want := (flow.Limits{Range: kernels.Range{Min: 0.3, Max: inf}, Lower: 0.4, Upper: inf}); limits[2] != want {
		t.Errorf("got %+v, want %+v", limits[2], want)
	}
}

func TestRoundedSuppliesBalance(t *testing.T) {
	for _, third := range []float64{1.0 / 3, 0.333333333333333, 0.333333333333334} {
		s := solve(t, build([]float64{1, -third, -third, -third}, row{0, 1, 1, 1.0 / 3}, row{0, 2, 1, inf}, row{0, 3, 1, inf}))
		if s.Flow[0] != 1.0/3 || !near(s.Cost, 1) {
			t.Errorf("demands of %v: flows %v", third, s.Flow)
		}
	}
}

func TestAHugeCostHidesNoSmallOne(t *testing.T) {
	for _, small := range []float64{1, 0.001, 1.0 / 3} {
		for _, huge := range []float64{1e15, 1e18, 1e30, 1e200} {
			s := solve(t, build([]float64{5, -5}, row{0, 1, huge, inf}, row{0, 1, 3 * small, inf}, row{0, 1, 2 * small, 1e300}))
			if upper := ranges(t, s)[2].Upper; !slices.Equal(s.Flow, []float64{0, 0, 5}) || !near(upper, small) {
				t.Errorf("%v and %v: flows %v, upper %v", small, huge, s.Flow, upper)
			}
		}
	}
}

func TestWholeTotalsAreExactOrRefused(t *testing.T) {
	const big = 1<<53 - 1
	s := solve(t, build([]float64{big, 0, -big}, row{0, 1, big, inf}, row{1, 2, big - 1, math.MaxInt64}, row{0, 1, big - 1, 1}))
	if got := s.WholeCost.String(); got != "162259276829213318355581736583170" {
		t.Errorf("total %s", got)
	}
	for name, p := range map[string]flow.Problem{
		"supply":      build([]float64{1 << 53, -1 << 53}, row{0, 1, 1, inf}),
		"huge supply": build([]float64{1e300, -1e300}, row{0, 1, 1, inf}),
		"cost":        build([]float64{1, -1}, row{0, 1, 1 << 60, inf}),
		"cycle":       build([]float64{0, 0}, row{0, 1, -1, 1e17}, row{1, 0, 0, inf}),
		"huge cycle":  build([]float64{0, 0}, row{0, 1, -1, 1e30}, row{1, 0, 0, inf}),
		"overflow":    build([]float64{1e200, -1e200}, row{0, 1, 1e200, inf, 0.5}),
	} {
		if _, err := flow.Solve(t.Context(), p); !errors.Is(err, flow.ErrTooLarge) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestQuadraticFlows(t *testing.T) {
	for name, c := range map[string]struct {
		flow.Problem
		want []float64
	}{
		"shared":            {build([]float64{5, -5}, row{0, 1, 0, inf, 1}, row{0, 1, 2, inf, 1}), []float64{3, 2}},
		"just at a bound":   {build([]float64{1, -1}, row{0, 1, 0.1, inf, 0.1}, row{0, 1, 0.3, inf, 7}), []float64{1, 0}},
		"just off a bound":  {build([]float64{1.000000002, -1.000000002}, row{0, 1, 0, inf, 1}, row{0, 1, 2, inf, 1}), []float64{1.000000001, 1e-9}},
		"nearly linear":     {build([]float64{4, -4}, row{0, 1, 1e6, inf, 1e-9}, row{0, 1, 1e6, inf, 3e-9}), []float64{3, 1}},
		"far round a cycle": {build([]float64{0, 0}, row{0, 1, -1e6, inf}, row{1, 0, 1, inf, 0.5e-6}), []float64{999999e6, 999999e6}},
		"stiff and soft": {
			build([]float64{8, -4, -4}, row{0, 1, 0, inf, 1e12}, row{0, 1, 0, inf, 3e12}, row{1, 2, 0, inf, 1e-12}, row{1, 2, 0, inf, 3e-12}),
			[]float64{6, 2, 3, 1},
		},
	} {
		if got := solve(t, c.Problem).Flow; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestBadProblems(t *testing.T) {
	for want, spoil := range map[string]func(p *flow.Problem){
		"the supplies total 2.5 but the demands total 2": func(p *flow.Problem) { p.Supply[0] = 2.5 },
		"node 0 has the supply NaN":                      func(p *flow.Problem) { p.Supply[0] = math.NaN() },
		"Supply has 1 values":                            func(p *flow.Problem) { p.Supply = p.Supply[:1] },
		"one for each edge":                              func(p *flow.Problem) { p.Capacity = []float64{} },
		"edge 0: the cost is +Inf":                       func(p *flow.Problem) { p.Weight[0] = inf },
		"edge 0: the quadratic cost is -1":               func(p *flow.Problem) { p.Quadratic[0] = -1 },
		"edge 0: the capacity is NaN":                    func(p *flow.Problem) { p.Capacity[0] = math.NaN() },
		"edge 0: the minimum flow is +Inf":               func(p *flow.Problem) { p.MinFlow[0] = inf },
		"minimum flow 6 is above the capacity 5":         func(p *flow.Problem) { p.MinFlow[0] = 6 },
		"the slope falls from 3 to 2":                    func(p *flow.Problem) { p.Segments = []flow.Segment{{Length: 1, Cost: 2}} },
		"length is -1":                                   func(p *flow.Problem) { p.Segments = []flow.Segment{{Length: -1, Cost: 4}} },
		"follows an unlimited one":                       func(p *flow.Problem) { p.Segments = []flow.Segment{{Length: inf, Cost: 4}, {Cost: 5}} },
		"names edge 7":                                   func(p *flow.Problem) { p.Segments = []flow.Segment{{Edge: 7}} },
	} {
		p := build([]float64{2, -2}, row{0, 1, 3, 5})
		spoil(&p)
		if _, err := flow.Solve(t.Context(), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmptyProblem(t *testing.T) {
	if s := solve(t, flow.Problem{}); s.Cost != 0 || len(ranges(t, s)) != 0 {
		t.Errorf("got %+v", s)
	}
}

func TestCancel(t *testing.T) {
	p := build([]float64{2, -2}, row{0, 1, 3, 5})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, solving := flow.Solve(ctx, p)
	_, checking := flow.Check(ctx, p, []float64{2})
	_, ranging := solve(t, p).Ranges(ctx, 2, nil)
	for _, err := range []error{solving, checking, ranging} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
