package flow_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels/flow"
)

// The optimum for other costs is a feasible flow that may or may not be optimal.
func TestCheckAgreesWithTheDefinition(t *testing.T) {
	outcomes := map[bool]int{}
	eachProblem(t, 2, func(t *testing.T, r *rand.Rand, p flow.Problem) {
		if len(p.Src) == 0 {
			return
		}
		given, err := flow.Solve(t.Context(), shifted(p, r.IntN(len(p.Src)), float64(r.IntN(7)-3)))
		if err != nil {
			return
		}
		s, err := flow.Check(t.Context(), p, given.Flow)
		optimal := optimalAfter(p, given.Flow, 0, 0)
		outcomes[optimal]++
		if better, ok := errors.AsType[*flow.NotOptimalError](err); ok && !optimal {
			checkCycle(t, p, given.Flow, better.Cycle)
			return
		}
		if err != nil || !optimal {
			t.Fatalf("optimal is %v, but got %v for %v\n%+v", optimal, err, given.Flow, p)
		}
		checkCertificate(t, p, s)
		checkRanges(t, p, s, ranges(t, s))
	})
	if len(outcomes) != 2 {
		t.Errorf("the flows do not cover both outcomes: %v", outcomes)
	}
}

func TestCheckForgivesASolversRounding(t *testing.T) {
	eachProblem(t, 4, func(t *testing.T, r *rand.Rand, p flow.Problem) {
		p = rescaled(p, func(c float64) float64 { return c / 3 }, func(x float64) float64 { return x })
		want, err := flow.Solve(t.Context(), p)
		if err != nil || slices.Max(append(want.Flow, 0)) < 1 {
			return
		}
		noisy := slices.Clone(want.Flow)
		for e := range noisy {
			noisy[e] += (r.Float64() - 0.5) * 1e-11
		}
		got, err := flow.Check(t.Context(), p, noisy)
		if err != nil {
			t.Fatalf("%v for %v\n%+v", err, noisy, p)
		}
		// The noise changes quadratic edges' marginal costs, so only linear problems keep every tie.
		curved := slices.Max(p.Quadratic) > 0
		same := func(a, b float64) bool { return a == b || (curved || a != 0 && b != 0) && max(a-b, b-a) < 1e-7 }
		wantLimits := ranges(t, want)
		for e, l := range ranges(t, got) {
			if w := wantLimits[e]; !same(l.Lower, w.Lower) || !same(l.Upper, w.Upper) {
				t.Fatalf("edge %d: got %+v, want %+v\n%+v", e, l, w, p)
			}
		}
	})
}

func TestCheckNamesTheFault(t *testing.T) {
	p := build([]float64{4e12, 0, -4e12}, row{0, 1, 1, 5e12}, row{1, 2, 1, 5e12})
	for want, flows := range map[string][]float64{
		"edge 1 has a flow of 6e+12, beyond its bound of 5e+12": {4e12, 6e12},
		"edge 0 has a flow of -1, beyond its bound of 0":        {-1, 4e12},
		"edge 0: the flow is +Inf; it must be finite":           {inf, 4e12},
		"node 1 has a net outflow of 1 but a supply of 0":       {4e12, 4e12 + 1},
		"there are 1 flows for 2 edges":                         {1},
	} {
		if _, err := flow.Check(t.Context(), p, flows); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
