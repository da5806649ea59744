package bottleneck

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// index answers questions about the widths of an undirected network, each in O(1).
type index struct{ forest.Index }

// path returns the edges of the forest between two different nodes of one tree.
func (x *index) path(pair kernels.Pair) []int32 {
	from, to := x.Place[pair.Src], x.Place[pair.Dst]
	apex := x.Ancestor(from, to)
	climb := func(place int32) (edges []int32) {
		for ; place != apex; place = x.Parent[place] {
			edges = append(edges, int32(x.Best.Rows[x.Rank[place]]))
		}
		return edges
	}
	down := climb(to)
	slices.Reverse(down)
	return append(climb(from), down...)
}

func (x *index) backupOf(edge, src, dst int32) int32 {
	if src == dst {
		return forest.None
	}
	if narrowest := int32(x.Best.Rows[x.Line.Bottleneck(src, dst)]); narrowest != edge {
		return narrowest
	}
	backup, _ := x.BackupEdge(x.Child(src, dst))
	return int32(backup)
}

// without returns the level of a pair, now at this level, once an edge fails. Only an edge of the pair's path in the
// forest can change it.
func (x *index) without(pair kernels.Pair, level uint64, edge, src, dst int32) uint64 {
	child := x.Child(src, dst)
	if below := x.Subtree(child); x.Best.Rows[x.Rank[child]] != int64(edge) || below.Has(x.Place[pair.Src]) == below.Has(x.Place[pair.Dst]) {
		return level
	}
	return max(level, x.BackupCost(child))
}
