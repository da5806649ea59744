package forest

import (
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// Index is the two forests with the structures that answer questions on them, each in O(1). It takes O(n) memory.
type Index struct {
	Forests
	Tree
	Line *Line
	// Backup has, by place, the first edge that joins the two parts of the tree without the place's edge. It is a rank
	// in the second forest, or None for a bridge.
	Backup []int32
}

// Index builds the index of the forests. If withTree is not nil, it is called as soon as the tree is rooted, and runs
// at the same time as the rest of the work.
func (f Forests) Index(withTree func(*Tree)) Index {
	x := Index{Forests: f}
	flat.Together(f.Workers,
		func() {
			x.Tree = f.tree()
			flat.Together(f.Workers,
				func() { x.Backup = x.Cover(f.Second.Src, f.Second.Dst) },
				func() {
					if x.Finish(); withTree != nil {
						withTree(&x.Tree)
					}
				})
		},
		func() { x.Line = f.line() })
	return x
}

// Cost returns the cost of the widest route between two nodes: 0 if they are the same, NoRoute if there is none.
func (x *Index) Cost(a, b int32) uint64 { return x.RankCost(x.Line.Bottleneck(a, b)) }

// RankCost returns the cost of a route whose [Line.Bottleneck] is this rank.
func (x *Index) RankCost(rank int32) uint64 {
	switch {
	case rank < 0:
		return 0
	case rank == Disconnected:
		return objective.NoRoute
	}
	return x.Order.Key(x.Best.Weight[rank])
}

// BackupCost returns the cost of the backup of a place's edge, or NoRoute for a bridge.
func (x *Index) BackupCost(place int32) uint64 {
	if rank := x.Backup[place]; rank != None {
		return x.Order.Key(x.Second.Weight[rank])
	}
	return objective.NoRoute
}

// BackupEdge returns the row and weight of the backup of a place's edge: None and the worst weight for a bridge.
func (x *Index) BackupEdge(place int32) (row int64, weight float64) {
	if rank := x.Backup[place]; rank != None {
		return x.Second.Rows[rank], x.Second.Weight[rank]
	}
	return None, x.Order.Worst()
}
