package sweep_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
)

// randomSets returns each edge alone, the edges of each node, or a few sets that overlap.
func randomSets(random *rand.Rand, network kernels.Network, kind uint64) [][]int32 {
	sets := make([][]int32, []int{len(network.Src), network.Nodes, 8}[kind])
	for e, src := range network.Src {
		for _, set := range [][]int32{{int32(e)}, {src, network.Dst[e]}, {random.Int32N(8), random.Int32N(40)}}[kind] {
			if int(set) < len(sets) {
				sets[set] = append(sets[set], int32(e))
			}
		}
	}
	return sets
}

func tryEveryTwo(p oracle.Problem, network kernels.Network, pairs []kernels.Pair, sets [][]int32) map[[2]int32]bool {
	values := func(a, b int) (list []float64) {
		left := network
		left.Weight = slices.Clone(network.Weight)
		for _, edge := range slices.Concat(sets[a], sets[b]) {
			left.Weight[edge] = math.NaN()
		}
		for _, pair := range pairs {
			list = append(list, p.Values(left, pair.Src)[pair.Dst])
		}
		return list
	}
	worse := func(a, b float64) bool { return !math.IsNaN(b) && (math.IsNaN(a) || p.Better(b, a)) }
	doubles, alone := map[[2]int32]bool{}, make([][]float64, len(sets))
	for b := range sets {
		alone[b] = values(b, b)
		for a := range b {
			for i, both := range values(a, b) {
				if worse(both, alone[a][i]) && worse(both, alone[b][i]) {
					doubles[[2]int32{int32(a), int32(b)}] = true
				}
			}
		}
	}
	return doubles
}

func TestDoublesAreThoseOfTryingEveryTwo(t *testing.T) {
	for _, s := range settings() {
		total := 0
		for seed := range uint64(90) {
			random := rand.New(rand.NewPCG(seed, 2))
			network := oracle.Random(random, 3+random.IntN(10), 4+random.IntN(22), s.weights(random))
			if seed%5 == 0 {
				network = oracle.Grid(4-int(seed%2), s.directed && seed%2 == 1, s.weights(random))
			}
			pairs := make([]kernels.Pair, 1+random.IntN(4))
			for i := range pairs {
				pairs[i] = kernels.Pair{Src: random.Int32N(int32(network.Nodes)), Dst: random.Int32N(int32(network.Nodes))}
			}
			base, _ := s.prepare(network, pairs)
			sets, got := randomSets(random, network, seed%3), map[[2]int32]bool{}
			find := base.Doubles(len(sets), func(set int32, list []int32) []int32 { return append(list, sets[set]...) })()
			for _, set := range random.Perm(len(sets)) {
				for _, double := range must(find(t.Context(), int32(set), nil)) {
					got[double] = true
				}
			}
			if want := tryEveryTwo(s.problem(), network, pairs, sets); !maps.Equal(got, want) {
				t.Fatalf("%v, seed %d: got %v, want %v", s, seed, got, want)
			}
			total += len(got)
		}
		if total < 100 {
			t.Errorf("%v: only %d doubles were compared", s, total)
		}
	}
}
