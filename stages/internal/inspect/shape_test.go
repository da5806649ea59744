package inspect

import (
	"math/rand/v2"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
)

func TestCountsFollowTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		n := kernels.Network{Nodes: 1 + random.IntN(9)}
		var want repeats
		rows, unpaired, shared := map[[2]int32]int{}, map[[2]int32]int{}, map[float64]int{}
		part := make([]int, n.Nodes)
		for node := range part {
			part[node] = node
		}
		for range 1 + random.IntN(12) {
			a, b, weight := random.Int32N(int32(n.Nodes)), random.Int32N(int32(n.Nodes)), float64(random.IntN(9))
			n.Src, n.Dst, n.Weight = append(n.Src, a), append(n.Dst, b), append(n.Weight, weight)
			shared[weight]++
			from, to := part[a], part[b]
			for node := range part {
				if part[node] == from {
					part[node] = to
				}
			}
			if a == b {
				want.loops++
				continue
			}
			if rows[[2]int32{a, b}]++; rows[[2]int32{a, b}] > 1 {
				want.parallel++
			}
			if unpaired[[2]int32{b, a}] > 0 {
				unpaired[[2]int32{b, a}]--
				want.mirrored += 2
			} else {
				unpaired[[2]int32{a, b}]++
			}
		}
		sizes, largest, tied := map[int]int{}, 0, 0
		for _, p := range part {
			sizes[p]++
			largest = max(largest, sizes[p])
		}
		for _, weight := range n.Weight {
			if shared[weight] > 1 {
				tied++
			}
		}
		if got := countRepeats(n.Src, n.Dst); got != want {
			t.Fatalf("%v: got %+v, want %+v", n, got, want)
		}
		network := load.Network{Network: n, Table: new(load.Edges)}
		size := network.CountComponents()
		if count := network.Table.Record.Components; count != len(sizes) || size != largest {
			t.Fatalf("%v: got %d components of up to %d, want %d of up to %d", n, count, size, len(sizes), largest)
		}
		if got := countTies(n.Weight); got.distinct != len(shared) || got.edges != tied || got.commonestEdges != shared[got.commonest] {
			t.Fatalf("%v: got %+v", n, got)
		}
	}
}
