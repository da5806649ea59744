package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels/internal/oracle"
)

func TestAdjacencyKeepsEdgeOrderOnAnyNumberOfWorkers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	network := oracle.Random(random, 1001, 200_000, random.Float64)
	for _, directed := range []bool{false, true} {
		want := make([][]Arc, network.Nodes)
		for e, src := range network.Src {
			if dst := network.Dst[e]; src != dst {
				want[src] = append(want[src], Arc{network.Weight[e], dst, int32(e)})
				if !directed {
					want[dst] = append(want[dst], Arc{network.Weight[e], src, int32(e)})
				}
			}
		}
		for _, workers := range []int{0, 3} {
			arcs := NewAdjacency(network, directed, workers)
			for node := range want {
				if !slices.Equal(arcs.Of(int32(node)), want[node]) {
					t.Fatalf("directed %v, %d workers: node %d has the wrong arcs", directed, workers, node)
				}
			}
		}
	}
}
