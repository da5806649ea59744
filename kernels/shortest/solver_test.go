package shortest_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/shortest"
)

func randomPairs(random *rand.Rand, nodes, count int) (pairs []kernels.Pair) {
	for range count {
		pairs = append(pairs, kernels.Pair{Src: int32(random.IntN(nodes)), Dst: int32(random.IntN(nodes))})
	}
	return pairs
}

func newSolver(t testing.TB, network kernels.Network, options shortest.Options) *shortest.Solver {
	t.Helper()
	prepared, err := shortest.Prepare(network, options)
	if err != nil {
		t.Fatal(err)
	}
	return prepared.NewSolver()
}

func solve(t testing.TB, solver *shortest.Solver, pair kernels.Pair, route ...int32) kernels.Answer {
	t.Helper()
	answer, err := solver.Solve(t.Context(), pair, route)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func scaled(network kernels.Network, scale func(float64) float64) kernels.Network {
	network.Weight = slices.Clone(network.Weight)
	for e, weight := range network.Weight {
		network.Weight[e] = scale(weight)
	}
	return network
}

// sameRange reports whether a range found with rounding is an exact one divided by ten, with ties exactly tied.
func sameRange(exact, rounded kernels.Range, weight float64) bool {
	same := func(exact, rounded float64) bool {
		return exact/10 == rounded || exact != weight && math.Abs(exact/10-rounded) < 1e-11
	}
	return same(exact.Min, rounded.Min) && same(exact.Max, rounded.Max)
}

func TestDecimalLengthsTieAsIntegersDo(t *testing.T) {
	for seed := range uint64(300) {
		random, directed := rand.New(rand.NewPCG(seed, 3)), seed%2 == 0
		whole := oracle.Grid(2+random.IntN(25), directed, oracle.Integers(random))
		pairs := randomPairs(random, whole.Nodes, 4)
		pairs[1].Dst = pairs[0].Dst
		exact := newSolver(t, whole, shortest.Options{Directed: directed})
		rounded := newSolver(t, scaled(whole, func(w float64) float64 { return w / 10 }), shortest.Options{Directed: directed, Pairs: pairs})
		for _, pair := range pairs {
			want, got := solve(t, exact, pair), solve(t, rounded, pair)
			if !slices.EqualFunc(want.Route, got.Route, func(a, b kernels.Step) bool {
				return a.Edge == b.Edge && a.Degrades == b.Degrades && sameRange(a.Range, b.Range, whole.Weight[a.Edge])
			}) || !slices.EqualFunc(want.Rivals, got.Rivals, func(a, b kernels.Rival) bool {
				return a.Edge == b.Edge && sameRange(a.Range, b.Range, whole.Weight[a.Edge])
			}) {
				t.Fatalf("seed %d, pair %v:\n got %v\nwant a tenth of %v", seed, pair, got, want)
			}
		}
	}
}

// renumber returns the network with its nodes shuffled, and each node's new number.
func renumber(random *rand.Rand, network kernels.Network) (kernels.Network, []int) {
	number := random.Perm(network.Nodes)
	network.Src, network.Dst = slices.Clone(network.Src), slices.Clone(network.Dst)
	for e := range network.Src {
		network.Src[e], network.Dst[e] = int32(number[network.Src[e]]), int32(number[network.Dst[e]])
	}
	return network, number
}

func TestAnswersIgnoreNodeNumbersAndEarlierPairs(t *testing.T) {
	for seed := range uint64(60) {
		random, directed, weight := rand.New(rand.NewPCG(seed, 4)), seed%2 == 0, oracle.Integers(rand.New(rand.NewPCG(seed, 5)))
		network := oracle.Grid(20, directed, func() float64 { return weight() / 10 })
		renumbered, number := renumber(random, network)
		var pairs, renamed []kernels.Pair
		for range 20 {
			src, dst := random.IntN(5)*41, random.IntN(5)*87
			pairs = append(pairs, kernels.Pair{Src: int32(src), Dst: int32(dst)})
			renamed = append(renamed, kernels.Pair{Src: int32(number[src]), Dst: int32(number[dst])})
		}
		reused := newSolver(t, network, shortest.Options{Directed: directed, Pairs: pairs})
		for i, pair := range pairs {
			fresh := newSolver(t, renumbered, shortest.Options{Directed: directed, Pairs: renamed})
			if !reflect.DeepEqual(solve(t, reused, pair), solve(t, fresh, renamed[i])) {
				t.Fatalf("seed %d: the answers for pair %d differ", seed, i)
			}
		}
	}
}

// chain returns a path of so many equal edges from node 0, and after them one edge for each shortcut.
func chain(edges int, weight float64, shortcuts ...kernels.Edge) kernels.Network {
	network := kernels.Network{Nodes: edges + 1}
	for e := range int32(edges) {
		network.Src, network.Dst, network.Weight = append(network.Src, e), append(network.Dst, e+1), append(network.Weight, weight)
	}
	for _, e := range shortcuts {
		network.Src, network.Dst, network.Weight = append(network.Src, e.Src), append(network.Dst, e.Dst), append(network.Weight, e.Weight)
	}
	return network
}

func TestExtremeWeights(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		network     kernels.Network
		reliable    bool
		first, last kernels.Range // of the route's first edge and of the last rival
	}{
		"a long sum of tenths ties with one edge": {chain(100_000, 0.1, kernels.Edge{Dst: 100_000, Weight: 10_000}), false,
			kernels.Range{Min: -inf, Max: 10_000}, kernels.Range{Min: 0.1, Max: inf}},
		"huge integers that differ by one do not tie": {chain(2, 2e15, kernels.Edge{Dst: 2, Weight: 4e15 + 1}), false,
			kernels.Range{Min: -inf, Max: 2e15 + 1}, kernels.Range{Min: 4e15, Max: inf}},
		"a closed road keeps its small limit": {kernels.Network{Nodes: 3, Src: []int32{0, 1, 0}, Dst: []int32{2, 2, 1}, Weight: []float64{0.7, 0.2, 1e30}}, false,
			kernels.Range{Min: -inf, Max: 1e30}, kernels.Range{Min: 0.5, Max: inf}},
		"a product that underflows keeps its tolerances": {chain(500, 1e-3, kernels.Edge{Dst: 2, Weight: 1e-7}), true,
			kernels.Range{Min: 1e-4, Max: inf}, kernels.Range{Min: -inf, Max: 1e-6}},
		"a subnormal reliability": {chain(1, 1e-300, kernels.Edge{Dst: 1, Weight: 1e-310}), true,
			kernels.Range{Min: 1e-310, Max: inf}, kernels.Range{Min: -inf, Max: 1e-300}},
	} {
		solver := newSolver(t, c.network, shortest.Options{Directed: true, Reliable: c.reliable})
		answer := solve(t, solver, kernels.Pair{Dst: int32(c.network.Nodes - 1)})
		near := func(a, b float64) bool { return a == b || b != math.Trunc(b) && math.Abs(a/b-1) < 1e-9 }
		first, last := answer.Route[0].Range, answer.Rivals[len(answer.Rivals)-1].Range
		if !near(first.Min, c.first.Min) || !near(first.Max, c.first.Max) || !near(last.Min, c.last.Min) || !near(last.Max, c.last.Max) {
			t.Errorf("%s: got %v and %v, want %v and %v", name, first, last, c.first, c.last)
		}
	}
}

func TestRoutesThatAreNotPathsAreRefused(t *testing.T) {
	solver := newSolver(t, chain(3, 0, kernels.Edge{Src: 1, Dst: 0}, kernels.Edge{Src: 2, Dst: 1}), shortest.Options{Directed: true})
	for want, route := range map[string][]int32{
		"edge 9, at step 1, is not in the network":                             {0, 9},
		"edge -1, at step 0, is not in the network":                            {-1},
		"edge 1, at step 0, does not start at the pair's source":               {1, 2},
		"edge 2, at step 1, does not start where the step before it ends":      {0, 2},
		"edge 4, at step 1, points the other way":                              {0, 4, 2},
		"edge 3, at step 1, leads back to a node that the route has visited":   {0, 3, 0, 1, 2},
		"edge 1, at step 1, is the last but does not end at the pair's target": {0, 1},
	} {
		if _, err := solver.Solve(t.Context(), kernels.Pair{Dst: 3}, route); err == nil || err.Error() != "the route is not a path: "+want {
			t.Errorf("route %v: got %v, want %s", route, err, want)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	for reliable, weights := range map[bool][]float64{false: {-1, math.NaN(), math.Inf(1), math.MaxFloat64}, true: {0, -0.5, 1.01}} {
		for _, weight := range weights {
			if _, err := shortest.Prepare(chain(2, weight), shortest.Options{Reliable: reliable}); err == nil {
				t.Errorf("reliable %v: the weight %v is accepted", reliable, weight)
			}
		}
	}
	if _, err := newSolver(t, chain(2, 1), shortest.Options{}).Solve(t.Context(), kernels.Pair{Dst: 3}, nil); err == nil {
		t.Error("a pair outside the network is accepted")
	}
}

func TestASolverRecoversFromCancellation(t *testing.T) {
	network, pair := oracle.Grid(300, false, rand.New(rand.NewPCG(1, 1)).Float64), kernels.Pair{Dst: 300*300 - 1}
	solver := newSolver(t, network, shortest.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := solver.Solve(ctx, pair, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	if !reflect.DeepEqual(solve(t, solver, pair), solve(t, newSolver(t, network, shortest.Options{}), pair)) {
		t.Error("the cancelled search changed the next answer")
	}
}

func BenchmarkGrid(b *testing.B) {
	for name, directed := range map[string]bool{"undirected": false, "directed": true} {
		random := rand.New(rand.NewPCG(1, 1))
		network := oracle.Grid(1024, directed, random.Float64)
		solver := newSolver(b, network, shortest.Options{Directed: directed})
		b.Run(name+"/corners", func(b *testing.B) {
			for b.Loop() {
				solve(b, newSolver(b, network, shortest.Options{Directed: directed, Workers: 2}), kernels.Pair{Dst: 1<<20 - 1})
			}
		})
		b.Run(name+"/random pair", func(b *testing.B) {
			for b.Loop() {
				solve(b, solver, randomPairs(random, network.Nodes, 1)[0])
			}
		})
		b.Run(name+"/common source", func(b *testing.B) {
			for b.Loop() {
				solve(b, solver, kernels.Pair{Src: 500_000, Dst: random.Int32N(1 << 20)})
			}
		})
	}
}
