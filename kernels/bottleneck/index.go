package bottleneck

import (
	"slices"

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
			x.tree = forests.Tree(workers)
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

// path returns the edges of the forest between two different nodes of one tree.
func (x *index) path(pair kernels.Pair) []int32 {
	from, to := x.tree.Place[pair.Src], x.tree.Place[pair.Dst]
	apex := x.tree.Ancestor(from, to)
	climb := func(place int32) (edges []int32) {
		for ; place != apex; place = x.tree.Parent[place] {
			edges = append(edges, int32(x.forests.Best.Rows[x.tree.Rank[place]]))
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
	if narrowest := int32(x.forests.Best.Rows[x.line.Bottleneck(src, dst)]); narrowest != edge {
		return narrowest
	}
	if rank := x.backup[max(x.tree.Place[src], x.tree.Place[dst])]; rank != forest.None {
		return int32(x.forests.Second.Rows[rank])
	}
	return forest.None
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
