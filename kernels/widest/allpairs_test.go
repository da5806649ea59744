package widest_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
)

func TestAllPairsAgainstListedPairs(t *testing.T) {
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 17))
		nodes, minimax := 1+random.IntN(11), seed%2 == 0
		if seed%100 == 0 {
			nodes = 80 // beyond one block of the line
		}
		network := randomNetwork(random, nodes, 1+random.IntN(3*nodes), 1+random.IntN(2*nodes))
		if seed%5 == 0 {
			network.Weight[0], network.Weight[len(network.Weight)/2] = math.Inf(1), math.Inf(1)
		}
		var chosen []int32
		var weights []float64
		for _, node := range random.Perm(nodes)[:random.IntN(nodes+1)] {
			chosen, weights = append(chosen, int32(node)), append(weights, float64(random.IntN(6))/4)
		}
		if seed%3 == 0 {
			chosen, weights = nil, nil
		}
		index := build(t, network, widest.Options{Minimax: minimax, Workers: 2})
		checkAllPairs(t, index, network, minimax, chosen, weights)
		if t.Failed() {
			t.Fatalf("seed %d: %+v among %v", seed, network, chosen)
		}
	}
}

func checkAllPairs(t *testing.T, index *widest.Index, network kernels.Network, minimax bool, chosen []int32, weights []float64) {
	all := index.AllPairs(chosen, weights)
	if chosen == nil {
		for node := range int32(network.Nodes) {
			chosen, weights = append(chosen, node), append(weights, 1)
		}
	}
	var pairs []kernels.Pair
	demand := []float64{}
	for i, src := range chosen {
		for j, dst := range chosen[:i] {
			pairs, demand = append(pairs, kernels.Pair{Src: src, Dst: dst}), append(demand, weights[i]*weights[j])
		}
	}
	routes, shard := index.Routes(pairs), network.Shard()
	want, ranges := map[int]widest.Dependence{}, make([]kernels.Range, len(routes))
	for e := range network.Src {
		index.Ranges(shard.Edge(e), routes, ranges)
		tightest := kernels.Unlimited()
		for _, r := range ranges {
			tightest = kernels.Range{Min: max(tightest.Min, r.Min), Max: min(tightest.Max, r.Max)}
		}
		if tightest != kernels.Unlimited() {
			want[e] = widest.Dependence{Backup: -1, Range: tightest}
		}
	}
	for _, use := range index.Uses(routes, demand) {
		want[int(use.Row)] = widest.Dependence{Routes: int64(use.Routes), Degrades: int64(use.Degrades),
			DemandAtRisk: use.DemandAtRisk, Backup: use.Backup, Range: use.Range}
	}
	empty := slices.DeleteFunc(slices.Clone(routes), func(r widest.Route) bool { return minimax || r.Width > 0 })
	for _, use := range index.Uses(empty, nil) {
		if d := want[int(use.Row)]; use.Backup < 0 || network.Weight[use.Backup] <= 0 {
			d.Empty = int64(use.Routes)
			want[int(use.Row)] = d
		}
	}
	got := map[int]widest.Dependence{}
	all.Each(&shard, func(e int, use *widest.Dependence) {
		// Under minimax, a route of infinite width gives its rivals a row whose range reaches infinity.
		if use.Routes > 0 || use.Range != kernels.Unlimited() {
			got[e] = *use
		}
	})
	if !maps.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
	if network.Nodes <= 8 && !minimax {
		checkGroups(t, index, all, oracle{network}, pairs)
	}
}

// checkGroups compares the groups with each pair's width by the definition, with every edge failed in turn.
func checkGroups(t *testing.T, index *widest.Index, all *widest.AllPairs, o oracle, pairs []kernels.Pair) {
	type outcome struct {
		afterFailure, cut bool
		width             float64
	}
	outcomeOf := func(pair kernels.Pair, afterFailure bool) outcome {
		worst, _ := o.width(pair, -1)
		for e := 0; afterFailure && e < len(o.Src); e++ {
			switch width, found := o.width(pair, e); {
			case !found:
				return outcome{true, true, 0}
			case width < worst:
				worst = width
			}
		}
		return outcome{afterFailure, false, worst}
	}
	want, got := map[outcome]int64{}, map[outcome]int64{}
	for _, pair := range pairs {
		_, routed := o.width(pair, -1)
		if routed != (index.Component(pair.Src) == index.Component(pair.Dst)) {
			t.Errorf("the components of %v are wrong", pair)
		}
		if routed {
			want[outcomeOf(pair, false)]++
			want[outcomeOf(pair, true)]++
		}
	}
	count := func(group widest.PairGroup, afterFailure bool) {
		example := outcomeOf(group.Example, afterFailure)
		if got[example] += group.Pairs; example.cut != group.Cut || (!group.Cut && example.width != group.Width) {
			t.Errorf("the example of %+v has %+v", group, example)
		}
	}
	for group := range all.Widths() {
		count(group, false)
	}
	for group := range all.WidthsAfterFailure() {
		count(group, true)
	}
	if !maps.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAllPairsCountsBeyond32Bits(t *testing.T) {
	const nodes = 200_000
	chain := kernels.Network{Nodes: nodes}
	for node := range int32(nodes - 1) {
		chain.Src, chain.Dst, chain.Weight = append(chain.Src, node), append(chain.Dst, node+1), append(chain.Weight, float64(node%7))
	}
	shard, seen := chain.Shard(), 0
	build(t, chain, widest.Options{}).AllPairs(nil, nil).Each(&shard, func(e int, use *widest.Dependence) {
		if want := int64(e+1) * int64(nodes-1-e); use.Routes != want || use.Degrades != want || use.DemandAtRisk != float64(want) {
			t.Fatalf("edge %d has %+v, not %d", e, use, want)
		}
		seen++
	})
	if seen != nodes-1 {
		t.Errorf("%d edges", seen)
	}
}

func TestAHeavyNodeDoesNotDrownALightOne(t *testing.T) {
	chain := kernels.Network{Nodes: 3, Src: []int32{0, 1}, Dst: []int32{1, 2}, Weight: []float64{1, 1}}
	shard := chain.Shard()
	build(t, chain, widest.Options{}).AllPairs(nil, []float64{1, 1 << 70, 1}).Each(&shard, func(e int, use *widest.Dependence) {
		if use.DemandAtRisk != 1<<70 {
			t.Errorf("edge %d puts %v at risk", e, use.DemandAtRisk)
		}
	})
}
