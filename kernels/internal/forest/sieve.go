package forest

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// Sieve spots edges that cannot enter either forest, so that a stream of edges needs few folds.
// It is safe for concurrent use, and stays right however many edges are folded in after it was made.
type Sieve struct {
	order  objective.Order
	limit  sortKey
	joined components // by the second forest's edges up to limit
}

// Sieve returns a sieve for edges that come after those in f.
func (f Forests) Sieve() *Sieve {
	// The last few edges of a forest are far worse than the rest. Leaving them out gives a much stricter limit.
	kept := f.Second.Len() - f.Second.Len()/128
	s := &Sieve{order: f.Order, limit: beforeAll}
	joined := newSets(f.Nodes)
	for e := range kept {
		joined.link(joined.find(f.Second.Src[e]), joined.find(f.Second.Dst[e]))
		s.limit = sortKey{f.Order.Key(f.Second.Weight[e]), f.Second.Rows[e]}
	}
	s.joined.freeze(f.Workers, joined)
	return s
}

// Sift appends to list the indexes of the shard's edges that may still matter. The shard's rows must be later than
// all those that were folded; their numbers need not be known yet.
func (s *Sieve) Sift(shard *kernels.Shard, list []int32) []int32 {
	start, count := len(list), len(list)
	list = slices.Grow(list, shard.Len())[:start+shard.Len()]
	for e, weight := range shard.Weight {
		list[count] = int32(e)
		count += oneIf(s.order.Key(weight) < s.limit.key) | (1 - s.joined.inGiant(shard.Src[e])&s.joined.inGiant(shard.Dst[e]))
	}
	rest := slices.DeleteFunc(list[start:count], func(e int32) bool {
		return s.order.Key(shard.Weight[e]) >= s.limit.key && s.joined.joins(shard.Src[e], shard.Dst[e])
	})
	return list[:start+len(rest)]
}
