package bottleneck

import (
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// index answers questions about the widths of an undirected network, each in O(1).
type index struct {
	forests forest.Forests
	line    *forest.Line
	tree    *forest.Tree
	backup  []int32 // by place: a rank in the second forest
}

func newIndex(forests forest.Forests, workers int) *index {
	x := &index{forests: forests}
	flat.Together(workers,
		func() {
			x.tree = forests.Tree()
			x.backup = x.tree.Cover(forests.Second.Src, forests.Second.Dst)
		},
		func() { x.line = forests.Line() })
	return x
}

// level returns the level of the widest route between two nodes: 0 if they are the same.
func (x *index) level(a, b int32) uint64 {
	switch rank := x.line.Bottleneck(a, b); {
	case rank < 0:
		return 0
	case rank == forest.Apart:
		return noRoute
	default:
		return x.forests.Order.Key(x.forests.Best.Weight[rank])
	}
}

// without returns the level of a pair, now at this level, once an edge fails. Only an edge of the pair's path in the
// forest can change it.
func (x *index) without(pair kernels.Pair, level uint64, edge, src, dst int32) uint64 {
	tree := x.tree
	child := max(tree.Place[src], tree.Place[dst])
	if x.forests.Best.Rows[tree.Rank[child]] != int64(edge) ||
		tree.Below(tree.Place[pair.Src], child) == tree.Below(tree.Place[pair.Dst], child) {
		return level
	}
	if x.backup[child] == forest.None {
		return noRoute
	}
	return max(level, x.forests.Order.Key(x.forests.Second.Weight[x.backup[child]]))
}
