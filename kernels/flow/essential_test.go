package flow_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels/flow"
)

// feasibleWithout solves again, at no cost, with an edge closed.
func feasibleWithout(t *testing.T, p flow.Problem, edge int) bool {
	same := func(x float64) float64 { return x }
	p = rescaled(p, func(float64) float64 { return 0 }, same)
	p.MinFlow[edge], p.Capacity[edge] = 0, 0
	p.Segments = slices.DeleteFunc(p.Segments, func(s flow.Segment) bool { return int(s.Edge) == edge })
	_, err := flow.Solve(t.Context(), p)
	if _, infeasible := errors.AsType[*flow.InfeasibleError](err); err != nil && !infeasible {
		t.Fatal(err)
	}
	return err == nil
}

func TestNeedsAreThoseOfSolvingAgain(t *testing.T) {
	seen := map[flow.Need]int{}
	eachProblem(t, 10, func(t *testing.T, r *rand.Rand, p flow.Problem) {
		per := []float64{1, 10, 3}[r.IntN(3)]
		other := rescaled(p, func(c float64) float64 { return c }, func(x float64) float64 { return x / per })
		s, err := flow.Solve(t.Context(), other)
		if err != nil {
			return
		}
		if r.IntN(2) == 0 {
			if s, err = flow.Check(t.Context(), other, s.Flow); err != nil {
				t.Fatal(err)
			}
		}
		needs, _ := s.Needs(t.Context(), ranges(t, s))
		hasty, _ := flow.NeedsWithin(s, t.Context(), ranges(t, s), 20)
		for e, need := range needs {
			if need == flow.Undecided || (need == flow.Dispensable) != feasibleWithout(t, p, e) || hasty[e] != need && hasty[e] != flow.Undecided {
				t.Fatalf("edge %d: got %v, and %v in haste\n%+v", e, need, hasty[e], other)
			}
			seen[hasty[e]]++
		}
	})
	if len(seen) != 3 {
		t.Errorf("not every answer came up: %v", seen)
	}
}

func TestPenaltiesBlurNoOtherRange(t *testing.T) {
	for _, penalty := range []float64{1e6, 1e9, 1e12, 1e15, 1e20, 999999999999, 999999999.99, 1e10 / 3} {
		for _, cost := range []float64{0.33, 1.0 / 3} {
			for _, quadratic := range []float64{0, 1} {
				dearer := 0.330001
				if cost != 0.33 {
					dearer = cost + 1e-6
				}
				p := build([]float64{12, -9, -1, -1, -1}, row{0, 1, dearer, inf}, row{0, 1, cost, inf},
					row{0, 2, penalty, inf}, row{0, 3, penalty, inf}, row{2, 4, penalty, inf, quadratic})
				solved := solve(t, p)
				checked, err := flow.Check(t.Context(), p, solved.Flow)
				if err != nil {
					t.Fatal(err)
				}
				for _, s := range []*flow.Solution{solved, checked} {
					if l := ranges(t, s); !near(l[0].Lower*1e-3, 1e-9) || !near(l[1].Upper*1e-3, 1e-9) {
						t.Errorf("penalty %v, cost %v, quadratic %v: %+v", penalty, cost, quadratic, l[:2])
					}
				}
			}
		}
	}
}

// Where demand goes unmet, the cycles of cheap edges run over two penalties, which cancel.
func TestPenaltiesCancel(t *testing.T) {
	for _, penalty := range []float64{1e9, 1e12, 1e15, 999999999999} {
		p := build([]float64{1, 1, -1, -1}, row{0, 2, 0.33, inf}, row{0, 3, 0.330001, inf}, row{1, 2, penalty, inf}, row{1, 3, penalty, inf})
		if l := ranges(t, solve(t, p)); !near(l[0].Upper, 1e-6) || !near(l[1].Lower, 1e-6) || !near(l[3].Upper, 1e-6) {
			t.Errorf("penalty %v: %+v", penalty, l)
		}
	}
}
