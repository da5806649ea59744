package widest

import (
	"slices"
	"sync"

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
	// These two are of the best forest's edges, by rank.
	uses   []Dependence
	merges []merge
	// toHub has each node's width to the first node of its tree on the line, which lies in the larger part at every merge.
	// Where that differs for two nodes, as it mostly does, the worse is the width between them.
	toHub []float64
	// toChosen has each node's greatest width to a chosen node. It is nil if all nodes are chosen.
	toChosen []float64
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
	flat.Together(x.base.Workers,
		func() { a.countDegraded(weightAt, false) },
		func() {
			if a.measureLine(nodes == nil); nodes == nil {
				a.countRoutes(nil)
			}
		})
	if nodes != nil {
		a.countRoutes(a.widestAcross())
	}
	if n := x.base.Best.Len(); n > 0 && x.base.Order.Better(1, 0) && x.base.Best.Weight[n-1] <= 0 {
		a.countDegraded(nil, true)
	}
	return a
}

// Each calls visit, in order, with each of the shard's edges that is on a route or has a limit, by its index in the
// shard. The edges must be the network's, and use is valid only during the call. It costs O(1) an edge.
func (a *AllPairs) Each(shard *kernels.Shard, visit func(edge int, use *Dependence)) {
	base := &a.index.base
	run := edgeRuns.Get().(*edgeRun)
	defer edgeRuns.Put(run)
	rival := Dependence{Backup: forest.None}
	for start := 0; start < shard.Len(); start += runEdges {
		edges := shard.Slice(start, min(start+runEdges, shard.Len()))
		a.measure(&edges, run)
		for i, width := range run.widths[:edges.Len()] {
			src, dst := edges.Src[i], edges.Dst[i]
			switch use := run.uses[i]; {
			case src == dst:
			case use != nil:
				if use.Routes > 0 {
					visit(start+i, use)
				}
			// The edge's sides are the components, of edges strictly wider than that, which hold its ends.
			// It is some pair's rival if both have a chosen node.
			case width != base.Order.Best() && (a.toChosen == nil || base.Order.Better(base.Order.Worse(a.toChosen[src], a.toChosen[dst]), width)):
				rival.Range = a.index.acrossGate(width)
				visit(start+i, &rival)
			}
		}
	}
}

const runEdges = 512

// edgeRun is what is known of some edges.
type edgeRun struct {
	widths [runEdges]float64     // between the ends
	uses   [runEdges]*Dependence // nil outside the best forest
	copies [runEdges]Dependence  // what uses point to
}

var edgeRuns = sync.Pool{New: func() any { return new(edgeRun) }}

// measure fills a run. Each kind of random read has a short loop of its own, so that the cache misses overlap.
func (a *AllPairs) measure(edges *kernels.Shard, run *edgeRun) {
	base := &a.index.base
	var toHub [runEdges][2]float64
	for i, src := range edges.Src {
		toHub[i] = [2]float64{a.toHub[src], a.toHub[edges.Dst[i]]}
	}
	// The line settles what the hub leaves open, and whether an edge is in the forest.
	var open, src, dst, ranks [runEdges]int32
	count := 0
	for i, ends := range toHub[:edges.Len()] {
		run.widths[i], run.uses[i] = base.Order.Worse(ends[0], ends[1]), nil
		if (ends[0] == ends[1] || run.widths[i] == edges.Weight[i]) && edges.Src[i] != edges.Dst[i] {
			open[count], src[count], dst[count] = int32(i), edges.Src[i], edges.Dst[i]
			count++
		}
	}
	base.Line.Bottlenecks(src[:count], dst[:count], ranks[:count])
	var rows [runEdges]int64
	for j, rank := range ranks[:count] {
		run.widths[open[j]], rows[j], run.copies[j] = base.Best.Weight[rank], base.Best.Rows[rank], a.uses[rank]
	}
	for j, i := range open[:count] {
		if rows[j] == edges.Row(int(i)) {
			run.uses[i] = &run.copies[j]
		}
	}
}

// measureLine sets toHub and, unless all nodes are chosen, toChosen. Of the chosen nodes, the one with the widest route to
// a node is its nearest on the line, on one side or the other.
func (a *AllPairs) measureLine(all bool) {
	base := &a.index.base
	nodeAt, gaps := base.Line.Arrays()
	widthOf := func(bottleneck int32) float64 {
		switch {
		case bottleneck < 0:
			return base.Order.Best()
		case bottleneck == forest.Disconnected:
			return base.Order.Worst()
		}
		return base.Best.Weight[bottleneck]
	}
	a.toHub = flat.Make[float64](base.Nodes)
	var rank int32
	for at, node := range nodeAt {
		if rank = max(rank, gaps[at]); rank == forest.Disconnected {
			rank = -1
		}
		a.toHub[node] = widthOf(rank)
	}
	if all {
		return
	}
	a.toChosen = flat.Make[float64](base.Nodes)
	fromLeft := flat.Make[int32](base.Nodes)
	for at, node := range nodeAt {
		if rank = max(rank, gaps[at]); a.chosen[base.Place[node]] != forest.None {
			rank = -1
		}
		fromLeft[at] = rank
	}
	rank = forest.Disconnected
	for at, node := range slices.Backward(nodeAt) {
		if fromLeft[at] < 0 {
			rank = -1
		}
		a.toChosen[node], rank = widthOf(min(rank, fromLeft[at])), max(rank, gaps[at])
	}
}

// widestAcross returns, by place, the bottleneck's rank of the widest pair whose route has the place's edge.
// One pair for each merge of two components is enough: together those connect the chosen nodes at every width.
func (a *AllPairs) widestAcross() []int32 {
	var src, dst, ranks []int32
	for rank, m := range a.merges {
		if m.pairs > 0 {
			src, dst, ranks = append(src, m.example.Src), append(dst, m.example.Dst), append(ranks, int32(rank))
		}
	}
	widest := a.index.base.Cover(src, dst)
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
// With empty, it counts those pairs instead: the others are joined by the edges above 0. Either way it sets the merges.
func (a *AllPairs) countDegraded(weightAt []float64, empty bool) {
	base := &a.index.base
	parts, byRank, joined := a.newParts(), a.placesByRank(), 0
	// The sum over a subtree is what has been joined to its root from below. amounts are the weights of the parts.
	sums, amounts := newSubtreeSums(base.Nodes, weightAt), make([]fixed, len(weightAt))
	for place, weight := range weightAt {
		amounts[place] = sums.amountOf(weight)
	}
	a.merges = flat.Make[merge](len(byRank))
	join := func(rank int) {
		if rank%runEdges == 0 {
			parts.prefetch(byRank[rank:min(rank+runEdges, len(byRank))])
		}
		child := byRank[rank]
		parent, count := parts[child].parent, parts[child].count
		top := parts.find(parent)
		if a.merges[rank] = parts.join(child, top); count == 0 {
			return
		}
		var amount fixed
		if weightAt != nil {
			amount = amounts[child]
			amounts[top] = amounts[top].plus(amount)
		}
		if above := parts[top].parent; above == forest.None {
			sums.add(parent, count, amount)
		} else {
			sums.move(above, parent, count, amount)
		}
	}
	byBackup := a.placesByBackup()
	for i, place := range byBackup {
		if i%runEdges == 0 {
			a.prefetch(parts, sums, byBackup[i:min(i+runEdges, len(byBackup))])
		}
		bridge, backupWeight := base.Backup[place] == forest.None, a.index.edges[place].backupWeight
		use := &a.uses[base.Rank[place]]
		if empty {
			if !bridge && backupWeight > 0 {
				continue
			}
			bridge, backupWeight, use.Empty = false, 0, use.Routes
		}
		for ; joined < len(byRank) && (bridge || base.Order.Better(base.Best.Weight[joined], backupWeight)); joined++ {
			join(joined)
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
	for ; joined < len(byRank); joined++ {
		join(joined)
	}
}

// prefetch loads what countDegraded will read of some places, as [forest.Prefetch] does for pairs.
//
//go:noinline
func (a *AllPairs) prefetch(parts parts, sums *subtreeSums, places []int32) (sum int32) {
	base := &a.index.base
	for _, place := range places {
		sum += base.Backup[place] + base.End[place] + a.chosen[place] + sums.routes[place] + int32(a.index.edges[place].backupWeight)
	}
	for _, place := range places {
		sum += int32(a.uses[base.Rank[place]].Degrades) + parts[parts[place].up].up
	}
	return sum
}

// HasZeros reports whether some pair has a width of 0 or less, or is left with one by some failure.
func (a *AllPairs) HasZeros() bool {
	return slices.ContainsFunc(a.uses, func(use Dependence) bool {
		return use.Empty > 0 || (use.Routes > 0 && use.Backup >= 0 && use.Range.Min <= 0)
	})
}
