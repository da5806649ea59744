package bottleneck_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/widest"
)

func widths(options bottleneck.Options) oracle.Problem {
	p := oracle.Problem{Directed: options.Directed, Empty: math.Inf(1), Least: math.Inf(-1), Most: math.Inf(1),
		Extend: math.Min, Better: func(a, b float64) bool { return a > b },
		Beyond: func(limit, direction float64) float64 { return math.Nextafter(limit, math.Inf(int(direction))) }}
	if options.Minimax {
		p.Empty, p.Extend, p.Better = math.Inf(-1), math.Max, func(a, b float64) bool { return a < b }
	}
	return p
}

// weights draws from a few values, with both zeros and both infinities among them.
func weights(random *rand.Rand) func() float64 {
	values := []int{1, 2, 4, 50}[random.IntN(4)]
	special := []float64{math.Inf(1), math.Inf(1), math.Inf(-1), math.Copysign(0, -1)}[:random.IntN(2)*4]
	return func() float64 {
		if i := random.IntN(10); i < len(special) {
			return special[i]
		}
		return float64(random.IntN(values) - values/2)
	}
}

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

func TestEveryRouteOfTinyNetworksMeetsTheDefinition(t *testing.T) {
	for seed := range uint64(3000) {
		random, options := rand.New(rand.NewPCG(seed, 1)), bottleneck.Options{Directed: seed%2 == 0, Minimax: seed%3 == 0}
		network := oracle.Random(random, 2+random.IntN(7), random.IntN(16), weights(random))
		problem, solver := widths(options), newSolver(t, network, options)
		for range 4 {
			pair := randomPair(random, network.Nodes)
			optimal, others := problem.Paths(network, pair)
			for _, given := range slices.Concat([][]int32{nil}, optimal[max(len(optimal)-4, 0):]) {
				answer := solve(t, solver, pair, given...)
				if err := problem.Check(network, pair, answer, 1); err != nil {
					t.Fatalf("seed %d, %v, pair %v: %v", seed, network, pair, err)
				}
				if given == nil && len(optimal) > 0 {
					given = optimal[0]
				}
				if got := oracle.Edges(answer); !slices.Equal(got, given) {
					t.Fatalf("seed %d, pair %v: the route is %v, want %v", seed, pair, got, given)
				}
			}
			for _, worse := range others[:min(len(others), 3)] {
				_, err := solver.Solve(t.Context(), pair, worse)
				refusal, ok := errors.AsType[*kernels.RouteError](err)
				if !ok || refusal.Step != -1 || refusal.Value != problem.Value(network, worse) || refusal.Optimum != problem.Value(network, optimal[0]) {
					t.Fatalf("seed %d, pair %v: the worse route %v gives %v", seed, pair, worse, err)
				}
			}
		}
	}
}

func TestLargerNetworksMeetTheDefinition(t *testing.T) {
	for seed := range uint64(40) {
		random, options := rand.New(rand.NewPCG(seed, 2)), bottleneck.Options{Directed: seed%2 == 0, Minimax: seed%5 == 0}
		network := oracle.Random(random, 200, 300+random.IntN(600), weights(random))
		if seed%3 == 0 {
			network = oracle.Grid(14, options.Directed, random.Float64)
		}
		solver := newSolver(t, network, options)
		for range 2 {
			pair := randomPair(random, network.Nodes)
			if err := widths(options).Check(network, pair, solve(t, solver, pair), 11); err != nil {
				t.Fatalf("seed %d, pair %v: %v", seed, pair, err)
			}
		}
	}
}

func TestForestRoutesAndBackups(t *testing.T) {
	for seed := range uint64(500) {
		random, options := rand.New(rand.NewPCG(seed, 3)), bottleneck.Options{ForestRoutes: true, Minimax: seed%2 == 0}
		network := oracle.Random(random, 2+random.IntN(20), random.IntN(40), weights(random))
		prepared, err := bottleneck.Prepare(t.Context(), network, options)
		index, indexErr := widest.Build(t.Context(), network, widest.Options{Minimax: options.Minimax})
		if err := errors.Join(err, indexErr); err != nil {
			t.Fatal(err)
		}
		pair := randomPair(random, network.Nodes)
		answer, want := solve(t, prepared.NewSolver(), pair), index.Steps(new(index.Route(pair)), nil)
		if !slices.EqualFunc(answer.Route, want, func(a kernels.Step, b kernels.RangedEdge) bool { return int64(a.Edge) == b.Row && a.Range == b.Range }) {
			t.Fatalf("seed %d: the route is %v, want %v", seed, answer.Route, want)
		}
		for edge := range int32(len(network.Src)) {
			src, dst, backup := network.Src[edge], network.Dst[edge], prepared.Backup(edge)
			round := widths(options).Values(oracle.With(network, edge, math.NaN()), src)[dst]
			if backup == edge || (backup < 0) != (math.IsNaN(round) || src == dst) || backup >= 0 && network.Weight[backup] != round {
				t.Fatalf("seed %d: edge %d has the backup %d, but the way round it is %v wide", seed, edge, backup, round)
			}
		}
	}
}

func TestABridgeFarFromBothEndsCuts(t *testing.T) {
	// Two stars, too large to be taken for dead ends, with one edge between their centres.
	network := kernels.Network{Nodes: 2002, Src: []int32{0}, Dst: []int32{1}, Weight: []float64{1}}
	for node := int32(2); node < 2002; node++ {
		network.Src, network.Dst = append(network.Src, node%2, node), append(network.Dst, node, node%2)
		network.Weight = append(network.Weight, 1, 2)
	}
	options, pair := bottleneck.Options{Directed: true}, kernels.Pair{Src: 2, Dst: 3}
	answer := solve(t, newSolver(t, network, options), pair)
	if err := widths(options).Check(network, pair, answer, 100); err != nil || !answer.Route[1].Cuts {
		t.Errorf("%+v, %v", answer.Route, err)
	}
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
