package objective

import (
	"math"

	"github.com/edgetol/edgetol/kernels"
)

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
func (o Order) Worst() float64 { return math.Float64frombits(0x7ff<<52 | uint64(o)&signBit) }

// Best returns the infinity that no weight is better than.
func (o Order) Best() float64 { return -o.Worst() }

// Range returns the range in which a weight can get as good as best and as bad as worst.
func (o Order) Range(best, worst float64) kernels.Range {
	if o == HeaviestFirst {
		return kernels.Range{Min: worst, Max: best}
	}
	return kernels.Range{Min: best, Max: worst}
}

// Limits is the inverse of Range.
func (o Order) Limits(r kernels.Range) (best, worst float64) {
	if o == HeaviestFirst {
		return r.Max, r.Min
	}
	return r.Min, r.Max
}
