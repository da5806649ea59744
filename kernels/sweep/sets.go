package sweep

import (
	"math/bits"
	"slices"
)

type bitset []uint64

func newBitset(n int) bitset { return make(bitset, (n+63)/64) }

func (s bitset) has(i int32) bool { return s[i>>6]>>(i&63)&1 != 0 }

func (s bitset) add(i int32) { s[i>>6] |= 1 << (i & 63) }

// pairSet gathers the pairs that a scenario may affect.
type pairSet struct {
	members bitset
	list    []int32
}

func newPairSet(pairs int) pairSet { return pairSet{members: newBitset(pairs)} }

func (s *pairSet) add(pair int32) {
	if !s.members.has(pair) {
		s.members.add(pair)
		s.list = append(s.list, pair)
	}
}

// drain empties the set and returns its pairs in order. The slice is valid until the next add.
func (s *pairSet) drain() []int32 {
	pairs := s.list
	s.list = s.list[:0]
	if 16*len(pairs) < len(s.members) {
		for _, pair := range pairs {
			s.members[pair>>6] = 0
		}
		slices.Sort(pairs)
		return pairs
	}
	pairs = pairs[:0]
	for i, word := range s.members {
		for ; word != 0; word &= word - 1 {
			pairs = append(pairs, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
	clear(s.members)
	return pairs
}

// unionFind is given its links in order of cost, and can then tell at what cost two elements met.
// It never shortens a path, so union by size alone keeps it O(log n) deep.
type unionFind []struct {
	parent, size int32
	cost         uint64 // of the link to the parent; noRoute at a root
}

func (j *unionFind) reset(n int) {
	*j = slices.Grow((*j)[:0], n)[:n]
	for i := range *j {
		e := &(*j)[i]
		e.parent, e.size, e.cost = int32(i), 1, noRoute
	}
}

func (j unionFind) root(a int32) int32 {
	for j[a].parent != a {
		a = j[a].parent
	}
	return a
}

// link joins the sets of a and b, and returns the root that stays and the one that goes, which may be the same.
func (j unionFind) link(a, b int32, cost uint64) (large, small int32) {
	if a, b = j.root(a), j.root(b); j[a].size < j[b].size {
		a, b = b, a
	}
	if a != b {
		j[a].size += j[b].size
		j[b].parent, j[b].cost = a, cost
	}
	return a, b
}

// between returns the cost of the link that first joined a and b, or noRoute.
func (j unionFind) between(a, b int32) (cost uint64) {
	for a != b {
		// An ancestor is larger than all below it.
		if j[a].size > j[b].size {
			a, b = b, a
		}
		if cost = max(cost, j[a].cost); cost == noRoute {
			break
		}
		a = j[a].parent
	}
	return cost
}

// lastAtMost returns the last index of an ascending slice whose value is at most x, or -1.
func lastAtMost[T int32 | uint64](values []T, x T) int {
	low, high := 0, len(values)
	for low < high {
		if middle := int(uint(low+high) >> 1); values[middle] <= x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low - 1
}
