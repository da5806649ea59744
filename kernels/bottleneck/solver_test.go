package bottleneck_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
)

func newSolver(t testing.TB, network kernels.Network, options bottleneck.Options) *bottleneck.Solver {
	t.Helper()
	prepared, err := bottleneck.Prepare(t.Context(), network, options)
	if err != nil {
		t.Fatal(err)
	}
	return prepared.NewSolver()
}

func solve(t testing.TB, solver *bottleneck.Solver, pair kernels.Pair, route ...int32) kernels.Answer {
	t.Helper()
	answer, err := solver.Solve(t.Context(), pair, route)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func randomPair(random *rand.Rand, nodes int) kernels.Pair {
	return kernels.Pair{Src: int32(random.IntN(nodes)), Dst: int32(random.IntN(nodes))}
}

func TestBadRequestsAreErrors(t *testing.T) {
	network := kernels.Network{Nodes: 3, Src: []int32{0}, Dst: []int32{1}, Weight: []float64{1}}
	solver := newSolver(t, network, bottleneck.Options{Directed: true})
	if _, err := solver.Solve(t.Context(), kernels.Pair{Src: -1}, nil); err == nil {
		t.Error("a pair outside the network is accepted")
	}
	_, err := solver.Solve(t.Context(), kernels.Pair{Dst: 2}, []int32{0})
	if refusal, ok := errors.AsType[*kernels.RouteError](err); !ok || refusal.Step != 0 || refusal.Value != 1 || !math.IsNaN(refusal.Optimum) {
		t.Errorf("a route for an unreachable pair gives %#v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := solver.Solve(ctx, kernels.Pair{Dst: 1}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func BenchmarkPair(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	dense := kernels.Network{Nodes: 1 << 20}
	for range 10 << 20 {
		dense.Src, dense.Dst = append(dense.Src, random.Int32N(1<<20)), append(dense.Dst, random.Int32N(1<<20))
		dense.Weight = append(dense.Weight, random.Float64())
	}
	for mode, directed := range map[string]bool{"undirected": false, "directed": true} {
		for name, network := range map[string]kernels.Network{"grid": oracle.Grid(1024, directed, random.Float64), "random": dense} {
			b.Run(mode+"/"+name, func(b *testing.B) {
				solver, random := newSolver(b, network, bottleneck.Options{Directed: directed, Workers: 2}), rand.New(rand.NewPCG(2, 2))
				for b.Loop() {
					solve(b, solver, randomPair(random, network.Nodes))
				}
			})
		}
	}
}
