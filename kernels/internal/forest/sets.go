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

// step moves one link towards the root, without a branch.
func (s sets) step(x int32) int32 {
	isRoot := s[x] >> 31
	return x&isRoot | s[x]&^isRoot
}

// shorten links x straight to a member above it, without a branch. A root stays as it is.
func (s sets) shorten(x, above int32) {
	isRoot := s[x] >> 31
	s[x] = s[x]&isRoot | above&^isRoot
}

// link joins two different roots, and returns them with the one that stays a root first.
func (s sets) link(a, b int32) (large, small int32) {
	swap := (a ^ b) & ((s[b] - s[a]) >> 31) // with a mask, as a branch would be a coin toss
	a, b = a^swap, b^swap
	s[a] += s[b]
	s[b] = a
	return a, b
}
