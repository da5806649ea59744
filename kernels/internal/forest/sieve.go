package forest

import (
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
)

// Sieve spots edges that cannot enter either forest, so that a stream of edges needs few folds.
// It is safe for concurrent use, and stays right however many edges are folded in after it was made.
type Sieve struct {
	order Order
	limit mark
	label []int32 // equal where second-forest edges up to limit join the nodes
}

// Sieve returns a sieve for edges that come after those in f.
func (f Forests) Sieve(workers int) *Sieve {
	// The last few edges of a forest are far worse than the rest. Leaving them out gives a much stricter limit.
	kept := f.Second.Len() - f.Second.Len()/128
	s := &Sieve{order: f.Order, limit: beforeAll, label: flat.Make[int32](f.Nodes)}
	joined := newSets(f.Nodes)
	for e := range kept {
		joined.link(joined.find(f.Second.Src[e]), joined.find(f.Second.Dst[e]))
		s.limit = mark{f.Order.Key(f.Second.Weight[e]), f.Second.Rows[e]}
	}
	joined.labels(workers, s.label)
	return s
}

// Sift appends to list the indexes of the shard's edges that may still matter. The shard's rows must be later than
// all those that were folded; their numbers need not be known yet.
func (s *Sieve) Sift(shard *kernels.Shard, list []int32) []int32 {
	count := len(list)
	list = append(list, make([]int32, shard.Len())...)
	label, last := s.label, uint32(len(s.label)-1)
	if len(label) == 0 {
		label, last = []int32{0}, 0
	}
	known := uint32(len(s.label))
	for e, weight := range shard.Weight {
		src, dst := uint32(shard.Src[e]), uint32(shard.Dst[e])
		list[count] = int32(e)
		count += oneIf(s.order.Key(weight) < s.limit.key) | oneIf(max(src, dst) >= known) |
			oneIf(label[min(src, last)] != label[min(dst, last)])
	}
	return list[:count]
}
