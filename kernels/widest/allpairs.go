package widest

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// AllPairs says how every two of some nodes depend on each edge, without listing the pairs. Its answers are those of
// [Index.Uses] and [Index.Ranges] for the list. It takes O(n) memory, and is safe for concurrent use.
type AllPairs struct {
	index *Index
	// chosen has, by place, the node there if it is one of the set, or else None.
	chosen []int32
	uses   []Dependence // of the best forest's edges, by rank
	// reached has, by node, the first rank that joins it to a chosen node. It is nil if all nodes are chosen.
	reached []int32
}

// Dependence says how the pairs of an [AllPairs] depend on one edge.
type Dependence struct {
	// Routes run over the edge. Degrades of them get narrower if it fails or, with no backup, are all cut.
	Routes, Degrades int64
	// Empty of the Routes have a width of 0 or less. They are counted only if there is no backup above 0, and not for minimax.
	Empty int64
	// DemandAtRisk is the demand of the pairs that degrade.
	DemandAtRisk float64
	// Backup is the row of the best edge that reconnects its ends if it fails. It is -1 if none does, or Routes is 0.
	Backup int64
	// Range is the edge's tightest range over all the pairs.
	Range kernels.Range
}

// AllPairs sums up the pairs among some distinct nodes of the network, or among all if nodes is nil, in O(n log n).
// A pair's demand is the product of its nodes' weights. Those are finite and 0 or more, in the order of the nodes, or
// nil for 1 each.
func (x *Index) AllPairs(nodes []int32, weights []float64) *AllPairs {
	a := &AllPairs{index: x, chosen: flat.Filled[int32](x.base.Nodes, forest.None), uses: flat.Make[Dependence](x.base.Best.Len())}
	var weightAt []float64
	if weights != nil {
		weightAt = flat.Make[float64](x.base.Nodes)
	}
	choose := func(i int, node int32) {
		if a.chosen[x.base.Place[node]] = node; weights != nil {
			weightAt[x.base.Place[node]] = weights[i]
		}
	}
	for i, node := range nodes {
		choose(i, node)
	}
	if nodes == nil {
		for node := range x.base.Nodes {
			choose(node, int32(node))
		}
	}
	var widest []int32
	flat.Together(x.base.Workers,
		func() { a.countDegraded(weightAt, false) },
		func() {
			if nodes != nil {
				a.reached, widest = a.firstReached(), a.widestAcross()
			}
			a.countRoutes(widest)
		})
	if n := x.base.Best.Len(); n > 0 && x.base.Order.Better(1, 0) && x.base.Best.Weight[n-1] <= 0 {
		a.countDegraded(nil, true)
	}
	return a
}

// Each calls visit, in order, with each of the shard's edges that is on a route or has a limit, by its index in the
// shard. The edges must be the network's. It costs O(1) an edge.
func (a *AllPairs) Each(shard *kernels.Shard, visit func(edge int, use *Dependence)) {
	base := &a.index.base
	// Each step is a short loop of its own over a few edges, so that their cache misses overlap.
	const run = 256
	var ranks [run]int32
	var widths [run]float64
	rival := Dependence{Backup: forest.None}
	for start := 0; start < shard.Len(); start += run {
		end := min(start+run, shard.Len())
		base.Line.Bottlenecks(shard.Src[start:end], shard.Dst[start:end], ranks[:])
		for i, rank := range ranks[:end-start] {
			if rank >= 0 {
				widths[i] = base.Best.Weight[rank]
			}
		}
		for i, rank := range ranks[:end-start] {
			switch e := start + i; {
			case rank < 0: // a loop
			case shard.Weight[e] == widths[i] && base.Best.Rows[rank] == shard.Row(e):
				if a.uses[rank].Routes > 0 {
					visit(e, &a.uses[rank])
				}
			case widths[i] != base.Order.Best() && a.crossesAGate(shard.Src[e], shard.Dst[e], rank):
				rival.Range = a.index.acrossGate(widths[i])
				visit(e, &rival)
			}
		}
	}
}

// crossesAGate reports whether chosen nodes lie on both sides of an edge off the forest. Its sides are the components,
// of edges strictly wider than the route between its ends, that hold those ends.
func (a *AllPairs) crossesAGate(src, dst, bottleneck int32) bool {
	return a.reached == nil || max(a.reached[src], a.reached[dst]) < a.index.base.Line.TieStart(bottleneck)
}

// firstReached uses that the chosen node which a node joins first is its nearest on the line, on one side or the other.
func (a *AllPairs) firstReached() []int32 {
	base := &a.index.base
	nodeAt, gaps := base.Line.Arrays()
	reached := flat.Filled[int32](base.Nodes, forest.Disconnected)
	rank := int32(forest.Disconnected)
	visit := func(node int32) {
		if a.chosen[base.Place[node]] != forest.None {
			rank = -1
		}
		reached[node] = min(reached[node], rank)
	}
	for at, node := range nodeAt {
		rank = max(rank, gaps[at])
		visit(node)
	}
	rank = forest.Disconnected
	for at, node := range slices.Backward(nodeAt) {
		visit(node)
		rank = max(rank, gaps[at])
	}
	return reached
}

// widestAcross returns, by place, the bottleneck's rank of the widest pair whose route has the place's edge.
// One pair for each merge of two components is enough: together those connect the chosen nodes at every width.
func (a *AllPairs) widestAcross() []int32 {
	base := &a.index.base
	var src, dst, ranks []int32
	for place, group := range a.merges(a.placesByRank()) {
		src, dst, ranks = append(src, group.Example.Src), append(dst, group.Example.Dst), append(ranks, base.Rank[place])
	}
	widest := base.Cover(src, dst)
	for place, pair := range widest {
		if pair != forest.None {
			widest[place] = ranks[pair]
		}
	}
	return widest
}

// countRoutes sets all of the uses but what degrades. If widest is nil, each edge's own ends are its widest pair.
func (a *AllPairs) countRoutes(widest []int32) {
	base := &a.index.base
	before := flat.Make[int32](base.Nodes + 1) // the chosen nodes before each place
	for place, node := range a.chosen {
		if before[place+1] = before[place]; node != forest.None {
			before[place+1]++
		}
	}
	var inTree int64
	for place := range int32(base.Nodes) {
		below := int64(before[base.End[place]] - before[place])
		if base.Parent[place] == forest.None {
			inTree = below
			continue
		}
		if below == 0 || below == inTree {
			continue
		}
		use, width := &a.uses[base.Rank[place]], a.index.edges[place].Weight
		if widest != nil {
			width = base.Best.Weight[widest[place]]
		}
		use.Routes, use.Range = below*(inTree-below), a.index.onRoute(place, width)
		use.Backup, _ = base.BackupEdge(place)
	}
}

// countDegraded visits the edges from the best backup to none. Before each, it joins the nodes by all the edges that are
// wider than that backup. The pairs that degrade then have one node on each side of the edge, within its component.
// With empty, it counts those pairs instead: the others are joined by the edges above 0.
func (a *AllPairs) countDegraded(weightAt []float64, empty bool) {
	base := &a.index.base
	parts, byRank, joined := a.newParts(), a.placesByRank(), 0
	// The sum over a subtree is what has been joined to its root from below. amounts are the weights of the parts.
	sums, amounts := newSubtreeSums(base.Nodes, weightAt), make([]fixed, len(weightAt))
	for place, weight := range weightAt {
		amounts[place] = sums.amountOf(weight)
	}
	join := func(child int32) {
		parent := base.Parent[child]
		top, count := parts.join(child, parent), parts[child].count
		if count == 0 {
			return
		}
		var amount fixed
		if weightAt != nil {
			amount = amounts[child]
			amounts[top] = amounts[top].plus(amount)
		}
		sums.add(parent, count, amount)
		if above := base.Parent[top]; above != forest.None {
			sums.add(above, -count, amount.negated())
		}
	}
	for _, place := range a.placesByBackup() {
		bridge, backupWeight := base.Backup[place] == forest.None, a.index.edges[place].backupWeight
		use := &a.uses[base.Rank[place]]
		if empty {
			if !bridge && backupWeight > 0 {
				continue
			}
			bridge, backupWeight, use.Empty = false, 0, use.Routes
		}
		for ; joined < len(byRank) && (bridge || base.Order.Better(base.Best.Weight[joined], backupWeight)); joined++ {
			join(byRank[joined])
		}
		top := parts.find(place)
		if top == place { // the backup is as wide as the edge
			continue
		}
		below, amount := sums.exactlyOver(place, base.End[place])
		if a.chosen[place] != forest.None {
			below++
		}
		pairs := int64(below) * int64(parts[top].count-below)
		if empty {
			use.Empty -= pairs
			continue
		}
		use.Degrades = pairs
		if use.DemandAtRisk = float64(use.Degrades); weightAt != nil {
			amount = amount.plus(sums.amountOf(weightAt[place]))
			use.DemandAtRisk = sums.valueOf(amount) * sums.valueOf(amounts[top].plus(amount.negated()))
		}
	}
}

// HasZeros reports whether some pair has a width of 0 or less, or is left with one by some failure.
func (a *AllPairs) HasZeros() bool {
	return slices.ContainsFunc(a.uses, func(use Dependence) bool {
		return use.Empty > 0 || (use.Routes > 0 && use.Backup >= 0 && use.Range.Min <= 0)
	})
}
