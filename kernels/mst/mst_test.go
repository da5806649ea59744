package mst_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/mst"
)

// kruskal returns the best forest among the allowed edges, in order of edge. The sign is -1 for the heaviest.
func kruskal(network kernels.Network, sign float64, allowed []int) (taken []int) {
	label := make([]int, network.Nodes)
	for node := range label {
		label[node] = node
	}
	byWeight := func(a, b int) int {
		return cmp.Or(cmp.Compare(sign*network.Weight[a], sign*network.Weight[b]), a-b)
	}
	for _, e := range slices.SortedFunc(slices.Values(allowed), byWeight) {
		if from, to := label[network.Src[e]], label[network.Dst[e]]; from != to {
			taken = append(taken, e)
			for node := range label {
				if label[node] == from {
					label[node] = to
				}
			}
		}
	}
	slices.Sort(taken)
	return taken
}

func total(network kernels.Network, edges []int) (sum float64) {
	for _, e := range edges {
		sum += network.Weight[e]
	}
	return sum
}

func build(t testing.TB, network kernels.Network, options mst.Options) (*mst.Forest, []mst.Tolerance) {
	t.Helper()
	forest, err := mst.Build(t.Context(), network, options)
	if err != nil {
		t.Fatal(err)
	}
	shard := network.Shard()
	return forest, forest.Tolerances(&shard, make([]mst.Tolerance, 0, shard.Len()))
}

func TestForestsMeetTheDefinition(t *testing.T) {
	weights := oracle.Problem{Least: -1e9, Most: 1e9, Beyond: func(limit, direction float64) float64 { return limit + direction/2 }}
	for seed := range uint64(1500) {
		random, sign := rand.New(rand.NewPCG(seed, 1)), float64(seed%2)*2-1
		values, nodes, edges := 1+random.IntN(12), 1+random.IntN(10), random.IntN(20)
		if seed < 4 {
			nodes, edges = 100, 300
		}
		network := oracle.Random(random, nodes, edges, func() float64 { return float64(random.IntN(values) - 3) })
		all := random.Perm(edges)
		want := kruskal(network, sign, all)
		forest, tolerances := build(t, network, mst.Options{Max: sign < 0, Workers: int(seed % 3)})
		if forest.Len() != len(want) || forest.Weight() != total(network, want) {
			t.Fatalf("seed %d: %d edges weigh %v, want those of %v", seed, forest.Len(), forest.Weight(), want)
		}
		for edge, got := range tolerances {
			swapped := int64(-1)
			err := weights.CheckRange(got.Range, func(weight float64) bool {
				changed := oracle.With(network, int32(edge), weight)
				best := kruskal(changed, sign, all)
				if total(changed, best) == total(changed, want) {
					return true
				}
				for other := range edges {
					if other != edge && slices.Contains(best, other) != slices.Contains(want, other) {
						swapped = int64(other)
					}
				}
				return false
			})
			if err != nil || got.InTree != slices.Contains(want, edge) || got.Swap != swapped {
				t.Fatalf("seed %d, edge %d: got %+v, want the swap %d: %v", seed, edge, got, swapped, err)
			}
		}
	}
}

func TestTheTotalWeightLosesNoSmallEdge(t *testing.T) {
	network := kernels.Network{Nodes: 4, Src: []int32{0, 1, 2}, Dst: []int32{1, 2, 3}, Weight: []float64{-1e20, 1, 1e20}}
	if forest, _ := build(t, network, mst.Options{}); forest.Weight() != 1 {
		t.Errorf("got %v, want 1", forest.Weight())
	}
	network.Weight = []float64{1, math.MaxFloat64, math.MaxFloat64}
	if forest, _ := build(t, network, mst.Options{}); !math.IsInf(forest.Weight(), 1) {
		t.Errorf("got %v, want +Inf", forest.Weight())
	}
}

func BenchmarkRandom(b *testing.B) {
	random, network := rand.New(rand.NewPCG(1, 1)), kernels.Network{Nodes: 1 << 20}
	for range 10 << 20 {
		network.Src, network.Dst = append(network.Src, random.Int32N(1<<20)), append(network.Dst, random.Int32N(1<<20))
		network.Weight = append(network.Weight, random.Float64())
	}
	for b.Loop() {
		build(b, network, mst.Options{Workers: 2})
	}
}
