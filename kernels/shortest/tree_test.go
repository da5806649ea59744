package shortest_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/shortest"
)

func newTree(t testing.TB, network kernels.Network, root int32, directed bool) *shortest.Tree {
	t.Helper()
	tree, err := shortest.NewTree(t.Context(), network, root, shortest.Options{Directed: directed, Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// spans reports whether the kept edges alone give every node its distance from node 0.
func spans(problem oracle.Problem, network kernels.Network, kept func(edge int32) bool) bool {
	only := scaled(network, func(weight float64) float64 { return weight })
	for edge := range only.Weight {
		if !kept(int32(edge)) {
			only.Weight[edge] = math.NaN()
		}
	}
	return slices.Compare(problem.Values(only, 0), problem.Values(network, 0)) == 0
}

func TestTreesMeetTheDefinition(t *testing.T) {
	for seed := range uint64(2000) {
		random, directed := rand.New(rand.NewPCG(seed, 6)), seed%2 == 0
		problem, nodes := oracle.Lengths(directed), 1+random.IntN(12)
		network := oracle.Random(random, nodes, random.IntN(nodes*[]int{2, 3, 8}[seed%3]), oracle.Integers(random))
		tree, solver := newTree(t, network, 0, directed), newSolver(t, network, shortest.Options{Directed: directed})
		for node, want := range problem.Values(network, 0) {
			parent := int32(-1)
			if route := solve(t, solver, kernels.Pair{Dst: int32(node)}).Route; len(route) > 0 {
				parent = route[len(route)-1].Edge
			}
			if math.IsNaN(want) {
				want = math.Inf(1)
			}
			if got := tree.Distance(int32(node)); got != want || tree.ParentEdge(int32(node)) != parent {
				t.Fatalf("seed %d: node %d is at %v over edge %d, want %v over %d", seed, node, got, tree.ParentEdge(int32(node)), want, parent)
			}
		}
		inTree := func(edge int32) bool { return tree.Edge(edge).InTree }
		for edge := range int32(len(network.Src)) {
			got := tree.Edge(edge)
			if got.InTree != (tree.ParentEdge(network.Src[edge]) == edge || tree.ParentEdge(network.Dst[edge]) == edge) {
				t.Fatalf("seed %d, edge %d: InTree is wrong", seed, edge)
			}
			err := problem.CheckRange(got.Range, func(weight float64) bool { return spans(problem, oracle.With(network, edge, weight), inTree) })
			if err != nil {
				t.Fatalf("seed %d, %v, edge %d: %v", seed, network, edge, err)
			}
			for _, side := range []struct {
				limit, direction float64
				swap             int32
			}{{got.Min, -1, got.LowerSwap}, {got.Max, 1, got.UpperSwap}} {
				if math.IsInf(side.limit, 0) != (side.swap < 0) || side.swap >= 0 && inTree(side.swap) == got.InTree {
					t.Fatalf("seed %d, edge %d: %+v has a wrong swap", seed, edge, got)
				}
				if side.swap >= 0 && !swaps(problem, network, tree, edge, side.swap, side.limit, side.direction) {
					t.Fatalf("seed %d, edge %d: the swap of %+v does not take effect at %v", seed, edge, got, side.limit)
				}
			}
		}
	}
}

// swaps reports whether, just past the limit, the entering edge shortens a path of the tree; and if the edge itself
// enters, whether the tree with that swap is as good at the limit.
func swaps(problem oracle.Problem, network kernels.Network, tree *shortest.Tree, edge, swap int32, limit, direction float64) bool {
	inTree := func(e int32) bool { return tree.Edge(e).InTree }
	if !inTree(edge) {
		return spans(problem, oracle.With(network, edge, limit), func(e int32) bool { return e == edge || e != swap && inTree(e) })
	}
	past := oracle.With(network, edge, problem.Beyond(limit, direction))
	for e := range int32(len(past.Weight)) {
		if e != swap && !inTree(e) {
			past.Weight[e] = math.NaN()
		}
	}
	return !spans(problem, past, inTree)
}

func TestDecimalTreesTieAsIntegersDoWhateverTheNodeNumbers(t *testing.T) {
	for seed := range uint64(60) {
		random, directed := rand.New(rand.NewPCG(seed, 7)), seed%2 == 0
		whole := oracle.Grid(2+random.IntN(40), directed, oracle.Integers(random))
		if seed%3 == 0 {
			whole = oracle.Random(random, 400, 20_000, oracle.Integers(random))
		}
		tenths, number := renumber(random, scaled(whole, func(w float64) float64 { return w / 10 }))
		exact, rounded := newTree(t, whole, 0, directed), newTree(t, tenths, int32(number[0]), directed)
		for edge, weight := range whole.Weight {
			want, got := exact.Edge(int32(edge)), rounded.Edge(int32(edge))
			if got.InTree != want.InTree || !sameRange(want.Range, got.Range, weight) {
				t.Fatalf("seed %d, edge %d: got %+v, want a tenth of %+v", seed, edge, got, want)
			}
		}
	}
}

func TestTheEarliestOfTiedEdgesEnters(t *testing.T) {
	network := chain(1, 1, slices.Repeat([]kernels.Edge{{Dst: 1, Weight: 3}, {Dst: 1, Weight: 2}}, 40_000)...)
	if got := newTree(t, network, 0, false).Edge(0); got.Max != 2 || got.UpperSwap != 2 {
		t.Errorf("got %+v, want edge 2 to enter at 2", got)
	}
}

func BenchmarkTree(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	dense := kernels.Network{Nodes: 1 << 20}
	for range 10 << 20 {
		dense.Src, dense.Dst = append(dense.Src, random.Int32N(1<<20)), append(dense.Dst, random.Int32N(1<<20))
		dense.Weight = append(dense.Weight, random.Float64())
	}
	for name, network := range map[string]kernels.Network{"grid": oracle.Grid(1024, false, random.Float64), "random": dense} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				newTree(b, network, 0, false)
			}
		})
	}
}
