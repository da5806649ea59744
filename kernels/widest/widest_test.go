package widest_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
)

// randomNetwork has loops, parallel edges and several components by chance, and ties as asked for.
func randomNetwork(random *rand.Rand, nodes, edges, distinct int) kernels.Network {
	n := kernels.Network{Nodes: nodes}
	for range edges {
		n.Src, n.Dst = append(n.Src, random.Int32N(int32(nodes))), append(n.Dst, random.Int32N(int32(nodes)))
		n.Weight = append(n.Weight, float64(random.IntN(distinct)-distinct/3))
	}
	return n
}

func randomRoutes(random *rand.Rand, index *widest.Index, nodes, count int) (pairs []kernels.Pair, routes []widest.Route) {
	for range count {
		pair := kernels.Pair{Src: random.Int32N(int32(nodes)), Dst: random.Int32N(int32(nodes))}
		pairs = append(pairs, pair)
	}
	return pairs, index.Routes(pairs)
}

func build(t testing.TB, network kernels.Network, options widest.Options) *widest.Index {
	t.Helper()
	index, err := widest.Build(t.Context(), network, options)
	if err != nil {
		t.Fatal(err)
	}
	return index
}

// sparseRanges gives every range the way a batch job does: from the steps and the gates.
func sparseRanges(index *widest.Index, network kernels.Network, routes []widest.Route) [][]kernels.Range {
	shard, gates := network.Shard(), index.Gates(routes)
	crossings := gates.Cross(&shard, nil)
	all := make([][]kernels.Range, len(routes))
	for i := range routes {
		all[i] = slices.Repeat([]kernels.Range{kernels.Unlimited()}, shard.Len())
		for _, c := range crossings {
			if c.Gate == gates.Of(i) {
				if all[i][c.Edge] = c.Range; c.Range != gates.Range(c.Gate) {
					panic("a crossing and its gate differ")
				}
			}
		}
		for _, step := range index.Steps(&routes[i], nil) {
			all[i][step.Row] = step.Range
		}
	}
	return all
}

func TestAgainstTheDefinition(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 0))
		network := randomNetwork(random, 1+random.IntN(9), random.IntN(18), []int{1, 2, 3, 6, 100}[seed%5])
		for e := range network.Weight {
			if seed%7 == 0 && random.IntN(3) == 0 {
				network.Weight[e] = math.Inf(1)
			}
		}
		checkAgainstOracle(t, random, network, seed%2 == 1)
		if t.Failed() {
			t.Fatalf("seed %d: %+v", seed, network)
		}
	}
}

func checkAgainstOracle(t *testing.T, random *rand.Rand, network kernels.Network, minimax bool) {
	o, sign := oracle{network}, 1.0
	if minimax {
		o.Weight, sign = slices.Clone(o.Weight), -1
		for e := range o.Weight {
			o.Weight[e] *= -1
		}
	}
	index := build(t, network, widest.Options{Minimax: minimax})
	pairs, routes := randomRoutes(random, index, network.Nodes, 5)
	demand := []float64{0.1, 1e15, 0, 3, 1e-3}
	sparse := sparseRanges(index, network, routes)
	uses := map[int64]widest.Use{}

	for i, pair := range pairs {
		path := o.forestPath(pair)
		var steps []int
		for _, step := range index.Steps(&routes[i], nil) {
			steps = append(steps, int(step.Row))
		}
		if !slices.Equal(steps, path) || int(routes[i].Hops) != len(path) {
			t.Errorf("pair %v: route %v of %d hops, want %v", pair, steps, routes[i].Hops, path)
		}
		if len(path) == 0 {
			continue
		}
		width, _ := o.width(pair, -1)
		if b := int(routes[i].Bottleneck); routes[i].Width != sign*width || o.Weight[b] != width || !slices.Contains(path, b) {
			t.Errorf("pair %v: width %v at edge %d, want %v", pair, routes[i].Width, b, sign*width)
		}
		for e := range network.Weight {
			want := o.allowed(pair, path, e)
			if minimax {
				want = kernels.Range{Min: -want.Max, Max: -want.Min}
			}
			if sparse[i][e] != want {
				t.Errorf("pair %v, edge %d: range %v, want %v", pair, e, sparse[i][e], want)
			}
			if !slices.Contains(path, e) {
				continue
			}
			use, seen := uses[int64(e)]
			if !seen {
				use.Range = want
			}
			use.Routes++
			use.Range = kernels.Range{Min: max(use.Range.Min, want.Min), Max: min(use.Range.Max, want.Max)}
			without, reached := o.width(pair, e)
			if !reached || without < width {
				use.Degrades++
				use.DemandAtRisk += demand[i]
			}
			if !reached {
				use.Backup = -1
			}
			uses[int64(e)] = use
		}
	}
	checkQueriesAgree(t, index, network, routes, sparse)

	got := index.Uses(routes, demand)
	if len(got) != len(uses) || !slices.IsSortedFunc(got, func(a, b widest.Use) int { return int(a.Row - b.Row) }) {
		t.Errorf("uses %v, want %d in order", got, len(uses))
	}
	for _, use := range got {
		want := uses[use.Row]
		if use.Routes != want.Routes || use.Degrades != want.Degrades || use.Range != want.Range ||
			(use.Backup < 0) != (want.Backup < 0) || math.Abs(use.DemandAtRisk-want.DemandAtRisk) > 1e-12*want.DemandAtRisk {
			t.Errorf("use %+v, want %+v", use, want)
		}
		ends := kernels.Pair{Src: o.Src[use.Row], Dst: o.Dst[use.Row]}
		if without, reached := o.width(ends, int(use.Row)); reached && o.Weight[use.Backup] != without {
			t.Errorf("edge %d: backup %d, want one of weight %v", use.Row, use.Backup, sign*without)
		}
	}
}

func checkQueriesAgree(t *testing.T, index *widest.Index, network kernels.Network, routes []widest.Route, sparse [][]kernels.Range) {
	t.Helper()
	shard, ranges := network.Shard(), make([]kernels.Range, len(routes))
	for e := range shard.Len() {
		index.Ranges(shard.Edge(e), routes, ranges)
		for i := range routes {
			if ranges[i] != sparse[i][e] {
				t.Fatalf("route %d, edge %d: the query gives %v and the batch %v", i, e, ranges[i], sparse[i][e])
			}
		}
	}
}

// Networks of several blocks and rounds are too large for the oracle, but the ways to an answer must agree on them.
func TestShardsWorkersAndQueriesAgree(t *testing.T) {
	for seed, distinct := range []int{1, 3, 40, 1 << 30} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		network := randomNetwork(random, 3000, []int{3500, 70000}[seed%2], distinct)
		whole := build(t, network, widest.Options{Workers: 1})
		pairs, routes := randomRoutes(random, whole, network.Nodes, 40)
		checkQueriesAgree(t, whole, network, routes, sparseRanges(whole, network, routes))

		builder, all := widest.NewBuilder(widest.Options{Workers: 3}), network.Shard()
		for from := 0; from < all.Len(); from += 9000 {
			shard, sifted := all.Slice(from, min(from+9000, all.Len())), kernels.Shard{}
			for _, e := range builder.Sieve()(&shard, nil) {
				sifted.Append(shard.Edge(int(e)))
			}
			if err := builder.Fold(t.Context(), network.Nodes, sifted); err != nil {
				t.Fatal(err)
			}
		}
		folded := builder.Index()
		for i, pair := range pairs {
			if got := folded.Route(pair); got != routes[i] {
				t.Fatalf("%d weights, pair %v: route %+v from shards, want %+v", distinct, pair, got, routes[i])
			}
		}
		if !reflect.DeepEqual(folded.Uses(routes, nil), whole.Uses(routes, nil)) {
			t.Errorf("%d weights: the uses differ", distinct)
		}
	}
}

func TestChainOfFiveMillionNodes(t *testing.T) {
	const nodes = 5_000_000
	chain := kernels.Network{Nodes: nodes, Src: make([]int32, nodes-1), Dst: make([]int32, nodes-1), Weight: make([]float64, nodes-1)}
	for e := range int32(nodes - 1) {
		chain.Src[e], chain.Dst[e], chain.Weight[e] = e, e+1, float64(e+7)
	}
	index := build(t, chain, widest.Options{Workers: 2})
	route := index.Route(kernels.Pair{Src: 0, Dst: nodes - 1})
	steps := index.Steps(&route, nil)
	if route.Width != 7 || len(steps) != nodes-1 || steps[nodes-2].Row != nodes-2 {
		t.Errorf("width %v over %d steps, want 7 over the whole chain", route.Width, len(steps))
	}
}

func TestQueryAllocatesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	network := randomNetwork(random, 100, 300, 5)
	index, shard := build(t, network, widest.Options{}), network.Shard()
	_, routes := randomRoutes(random, index, network.Nodes, 20)
	ranges, e := make([]kernels.Range, len(routes)), 0
	if allocations := testing.AllocsPerRun(200, func() { index.Ranges(shard.Edge(e), routes, ranges); e++ }); allocations != 0 {
		t.Errorf("%v allocations a query", allocations)
	}
}

func TestBadNetworksAreErrors(t *testing.T) {
	for name, network := range map[string]kernels.Network{
		"short slice":  {Nodes: 2, Src: []int32{0}, Dst: []int32{1}},
		"unknown node": {Nodes: 2, Src: []int32{0}, Dst: []int32{2}, Weight: []float64{1}},
		"NaN":          {Nodes: 2, Src: []int32{0}, Dst: []int32{1}, Weight: []float64{math.NaN()}},
	} {
		if _, err := widest.Build(t.Context(), network, widest.Options{}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestSolveRefusesAnotherNetworkAndUnknownEnds(t *testing.T) {
	network := kernels.Network{Nodes: 3, Src: []int32{0, 1, 0}, Dst: []int32{1, 2, 2}, Weight: []float64{10, 6, 4}}
	index := build(t, network, widest.Options{})
	for name, other := range map[string]kernels.Network{
		"no edges":       {Nodes: 3},
		"more nodes":     {Nodes: 4, Src: network.Src, Dst: network.Dst, Weight: network.Weight},
		"another weight": {Nodes: 3, Src: network.Src, Dst: network.Dst, Weight: []float64{10, 6, 7}},
		"short slice":    {Nodes: 3, Src: network.Src, Weight: network.Weight},
	} {
		if _, err := index.Solve(other, kernels.Pair{Dst: 2}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	for _, pair := range []kernels.Pair{{Src: -1}, {Dst: 3}} {
		if _, err := index.Solve(network, pair); err == nil {
			t.Errorf("pair %v: no error", pair)
		}
	}
}

func BenchmarkBuild(b *testing.B) {
	network := randomNetwork(rand.New(rand.NewPCG(1, 3)), 1<<20, 10<<20, 1<<50)
	for b.Loop() {
		build(b, network, widest.Options{Workers: 2})
	}
}

func BenchmarkQuery(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 4))
	network := randomNetwork(random, 1<<17, 1<<20, 1<<50)
	index, shard := build(b, network, widest.Options{}), network.Shard()
	_, routes := randomRoutes(random, index, network.Nodes, 1000)
	ranges := make([]kernels.Range, len(routes))
	b.ReportAllocs()
	for b.Loop() {
		index.Ranges(shard.Edge(random.IntN(shard.Len())), routes, ranges)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(routes)), "ns/pair")
}
