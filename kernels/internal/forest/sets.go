package forest

import "github.com/edgetol/edgetol/kernels/flat"

// sets is a union-find with union by size and path halving. A root holds minus its set's size.
type sets []int32

func newSets(n int) sets { return flat.Filled[int32](n, -1) }

func (s sets) find(x int32) int32 {
	for {
		parent := s[x]
		if parent < 0 {
			return x
		}
		grandparent := s[parent]
		if grandparent < 0 {
			return parent
		}
		s[x] = grandparent
		x = grandparent
	}
}

// link joins two different roots, and returns them with the one that stays a root first.
func (s sets) link(a, b int32) (large, small int32) {
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a] += s[b]
	s[b] = a
	return a, b
}

// warm loads the entries that the records will need. These loads do not wait for each other, so their cache misses
// overlap, which those in a loop of finds cannot. The sum and the directive keep the compiler from dropping them.
//
//go:noinline
func (s sets) warm(records []record) (sum int32) {
	for i := range records {
		sum += s[max(s[records[i].src], 0)] + s[max(s[records[i].dst], 0)]
	}
	return sum
}
