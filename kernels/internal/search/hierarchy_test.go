package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels/internal/oracle"
)

func TestDistancesMeetTheDefinition(t *testing.T) {
	var withCore, without int
	for seed := range uint64(60) {
		random, directed := rand.New(rand.NewPCG(seed, 1)), seed%2 == 0
		network := oracle.Roads(random, 2+random.IntN(15), directed, oracle.Integers(random))
		if seed%6 < 2 { // no edge of a clique has a way round, and its nodes have too many to be removed
			network = oracle.Roads(random, 40, directed, oracle.Integers(random))
			clique := random.Perm(network.Nodes)[:hubArcs+3]
			for i, a := range clique {
				for j, b := range clique {
					if i < j || directed {
						network.Src, network.Dst, network.Weight = append(network.Src, int32(a)), append(network.Dst, int32(b)), append(network.Weight, 9)
					}
				}
			}
		}
		h := NewHierarchy(NewWatch(t.Context()), NewGraph(network, directed, 1))
		if h == nil {
			continue
		}
		if slices.Contains(h.core, true) {
			withCore++
		} else {
			without++
		}
		d, all := h.NewDistances(), make([]float64, network.Nodes)
		for _, backward := range []bool{false, true} {
			root := random.Int32N(int32(network.Nodes))
			if backward {
				network.Src, network.Dst = network.Dst, network.Src
				d.All(root, all)
			}
			want := oracle.Lengths(directed).Values(network, root)
			d.Start(root, backward)
			for _, node := range random.Perm(network.Nodes) {
				if math.IsNaN(want[node]) {
					want[node] = math.Inf(1)
				}
				if got := d.Of(int32(node)); got != want[node] || backward && all[node] != got {
					t.Fatalf("seed %d, node %d: got %v, and %v among all; want %v", seed, node, got, all[node], want[node])
				}
			}
		}
	}
	if withCore < 10 || without < 10 {
		t.Errorf("only %d hierarchies had a core, and %d had none", withCore, without)
	}
}

func TestAStoppedAtlasIsMadeLater(t *testing.T) {
	network := oracle.Grid(10, false, rand.New(rand.NewPCG(1, 1)).Float64)
	atlas := DeferAtlas(network, func() Graph { return NewGraph(network, false, 1) }, math.MaxInt64, 1)
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	if atlas.Consider(NewWatch(stopped), math.MaxInt64); atlas.Get() != nil {
		t.Error("a stopped search made an atlas")
	}
	if atlas.Consider(NewWatch(t.Context()), math.MaxInt64); atlas.Get() == nil {
		t.Error("there is no atlas after a stop")
	}
}
