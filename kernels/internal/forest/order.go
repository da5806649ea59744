// Package forest builds a network's best two spanning forests and the structures that answer questions on them:
// the bottleneck between two nodes, the path between them, and the backup of each tree edge.
//
// Edges are totally ordered, the better weight first and then the earlier row. The best forest is Kruskal's in that
// order, and the second is Kruskal's on the edges that the best one rejects. An edge's rank is its index in its forest.
package forest

import "math"

// Order says which weights are better.
type Order uint64

// The two orders. Their values are the mask that makes a key ascend from better to worse.
const (
	LightestFirst Order = 0
	HeaviestFirst Order = math.MaxUint64
)

const signBit = 1 << 63

// Key maps a weight to an integer that is smaller for a better weight. -0 equals 0.
func (o Order) Key(weight float64) uint64 {
	bits := math.Float64bits(weight + 0)
	return bits ^ (uint64(int64(bits)>>63) | signBit) ^ uint64(o)
}

// Weight returns the weight that Key maps to this key.
func (o Order) Weight(key uint64) float64 {
	key ^= uint64(o)
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | signBit))
}

// Better reports whether weight a is strictly better than b.
func (o Order) Better(a, b float64) bool { return o.Key(a) < o.Key(b) }

// Worse returns the worse of two weights.
func (o Order) Worse(a, b float64) float64 {
	if o == HeaviestFirst {
		return min(a, b)
	}
	return max(a, b)
}

// Worst returns the infinity that no weight is worse than.
func (o Order) Worst() float64 { return o.Worse(math.Inf(-1), math.Inf(1)) }

// mark is a place in the total order.
type mark struct {
	key uint64
	row int64
}

var (
	beforeAll = mark{0, -1}
	afterAll  = mark{math.MaxUint64, math.MaxInt64}
)

func (a mark) before(b mark) bool { return a.key < b.key || (a.key == b.key && a.row < b.row) }

// record is an edge ready to be sorted.
type record struct {
	mark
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
