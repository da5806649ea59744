// Package forest builds a network's best two spanning forests and the structures that answer questions on them:
// the bottleneck between two nodes, the path between them, and the backup of each tree edge.
//
// Edges are totally ordered, the better weight first and then the earlier row. The best forest is Kruskal's in that
// order, and the second is Kruskal's on the edges that the best one rejects. An edge's rank is its index in its forest.
package forest

import "math"

// sortKey is an edge's position in the total order.
type sortKey struct {
	key uint64
	row int64
}

var (
	beforeAll = sortKey{0, -1}
	afterAll  = sortKey{math.MaxUint64, math.MaxInt64}
)

func (a sortKey) before(b sortKey) bool { return a.key < b.key || (a.key == b.key && a.row < b.row) }

// record is an edge ready to be sorted.
type record struct {
	sortKey
	src, dst int32
}

// oneIf compiles to a flag instruction. Loops use it to select without a branch, which on random weights
// would be mispredicted half the time.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
