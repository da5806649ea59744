package bottleneck

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
)

func mustSolver(t *testing.T, network kernels.Network, options Options) *Solver {
	t.Helper()
	prepared, err := Prepare(t.Context(), network, options)
	if err != nil {
		t.Fatal(err)
	}
	return prepared.NewSolver()
}

func TestSpeedUpsChangeNoAnswer(t *testing.T) {
	var pivoted, walked int
	for seed := range uint64(120) {
		random, options := rand.New(rand.NewPCG(seed, 1)), Options{Directed: seed%4 > 0}
		network := oracle.Roads(random, 2+random.IntN(9), options.Directed, oracle.Integers(random))
		problem := oracle.Problem{Directed: options.Directed, Empty: math.Inf(1), Least: math.Inf(-1), Most: math.Inf(1),
			Extend: math.Min, Better: func(a, b float64) bool { return a > b }, Beyond: func(limit, direction float64) float64 { return limit + direction/2 }}
		solver := mustSolver(t, network, options)
		options.SpareBytes = 1
		plain := mustSolver(t, network, options)
		for i := range 200 {
			pair := kernels.Pair{Src: random.Int32N(int32(network.Nodes)), Dst: random.Int32N(int32(network.Nodes))}
			got, err := solver.Solve(t.Context(), pair, nil)
			want, wantErr := plain.Solve(t.Context(), pair, nil)
			if err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, pair %v:\n got %v, %v\nwant %v, %v", seed, pair, got, err, want, wantErr)
			}
			if i >= 197 {
				if err := problem.Check(network, pair, got, 7); err != nil {
					t.Fatalf("seed %d, pair %v: %v", seed, pair, err)
				}
			}
		}
		if solver.pivot != nil {
			pivoted++
		}
		walked += min(len(solver.hopsLeft), 1)
		if plain.pivot != nil || len(plain.hopsLeft) > 0 {
			t.Fatalf("seed %d: there are tables without memory for them", seed)
		}
	}
	if pivoted < 80 || walked < 60 {
		t.Errorf("only %d networks had a pivot, and %d a hierarchy", pivoted, walked)
	}
}

func TestNoSearchLooksThroughTheCentreOfAStar(t *testing.T) {
	const nodes = 2000
	for _, directed := range []bool{false, true} {
		random, network := rand.New(rand.NewPCG(1, 2)), kernels.Network{Nodes: nodes}
		for leaf := int32(1); leaf < nodes; leaf++ {
			network.Src, network.Dst, network.Weight = append(network.Src, 0), append(network.Dst, leaf), append(network.Weight, random.Float64())
			if directed {
				network.Src, network.Dst, network.Weight = append(network.Src, leaf), append(network.Dst, 0), append(network.Weight, random.Float64())
			}
		}
		s := mustSolver(t, network, Options{Directed: directed})
		for i := range int32(400) {
			pair := kernels.Pair{Src: i / 20, Dst: i % 20}
			if _, err := s.Solve(t.Context(), pair, nil); err != nil {
				t.Fatal(err)
			}
			if work := s.hops.Size() + s.forward.work + s.backward.work; work > 10 {
				t.Fatalf("directed %v: the pair %v took %d steps", directed, pair, work)
			}
		}
	}
}
