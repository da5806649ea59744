package bottleneck

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// forestPath returns the edges of the forest between two different nodes of one tree.
func forestPath(x *forest.Index, pair kernels.Pair) []int32 {
	from, to := x.Place[pair.Src], x.Place[pair.Dst]
	ancestor := x.Ancestor(from, to)
	climb := func(place int32) (edges []int32) {
		for ; place != ancestor; place = x.Parent[place] {
			edges = append(edges, int32(x.Best.Rows[x.Rank[place]]))
		}
		return edges
	}
	down := climb(to)
	slices.Reverse(down)
	return append(climb(from), down...)
}

// costWithout returns what the cost of a pair becomes once an edge fails. Only an edge of the pair's path in the
// forest can change it.
func costWithout(x *forest.Index, pair kernels.Pair, cost uint64, edge, src, dst int32) uint64 {
	child := x.Child(src, dst)
	if below := x.Subtree(child); x.Best.Rows[x.Rank[child]] != int64(edge) || below.Has(x.Place[pair.Src]) == below.Has(x.Place[pair.Dst]) {
		return cost
	}
	return max(cost, x.BackupCost(child))
}
