package forest

import (
	"math/bits"

	"github.com/edgetol/edgetol/kernels/flat"
)

// CoarseLine is a line with only some of its gaps. Its nodes are the segments between those, numbered in order, and its
// ranks are renumbered to match. With few gaps it fits the cache, which the whole line does not.
type CoarseLine struct {
	Line
	cuts Bits
}

// Coarsen keeps the gaps before the positions in cuts, a set that must have room for 0 to the number of nodes.
func (l *Line) Coarsen(cuts Bits) *CoarseLine {
	positions := int32(len(l.ends))
	cuts.Set(0)
	cuts.Set(positions)
	gaps, ranks := flat.Make[int32](cuts.count())[:0], NewBits(len(l.tieStart))
	for position := range cuts.all {
		gap := int32(Disconnected)
		if position < positions && l.gaps.values[position] != Disconnected {
			gap = l.gaps.values[position]
			ranks.Set(gap)
		}
		gaps = append(gaps, gap)
	}
	c := &CoarseLine{Line{ends: flat.Make[end](len(gaps)), tieStart: flat.Make[int32](ranks.count())[:0]}, cuts}
	for rank := range ranks.all {
		c.tieStart = append(c.tieStart, ranks.before(l.tieStart[rank]))
	}
	for segment, gap := range gaps {
		if gap != Disconnected {
			gaps[segment] = ranks.before(gap)
		}
	}
	c.gaps = newRangeMax(gaps)
	c.gaps.eachEnd(func(e end) { c.ends[e.at] = e })
	return c
}

// Segments returns the number of segments.
func (c *CoarseLine) Segments() int { return len(c.ends) }

// Ranks returns the number of ranks.
func (c *CoarseLine) Ranks() int { return len(c.tieStart) }

// Segment returns the segment that holds a position of the whole line.
func (c *CoarseLine) Segment(position int32) int32 { return c.cuts.before(position+1) - 1 }

// Gap returns the rank in the gap before a segment.
func (c *CoarseLine) Gap(segment int32) int32 { return c.gaps.values[segment] }

// Bits is a set of the numbers up to some limit.
type Bits struct {
	words   []uint64
	earlier []int32 // by word: the members in the words before it, once count has run
}

// NewBits returns an empty set for 0 to most.
func NewBits(most int) Bits {
	words := (most+1)/64 + 1
	return Bits{make([]uint64, words), make([]int32, words)}
}

// Set adds a number.
func (b Bits) Set(x int32) { b.words[x/64] |= 1 << (uint32(x) % 64) }

func (b Bits) count() (members int) {
	for w, word := range b.words {
		b.earlier[w] = int32(members)
		members += bits.OnesCount64(word)
	}
	return members
}

// before counts the members below x.
func (b Bits) before(x int32) int32 {
	w := uint32(x) / 64
	return b.earlier[w] + int32(bits.OnesCount64(b.words[w]&(1<<(uint32(x)%64)-1)))
}

func (b Bits) all(yield func(int32) bool) {
	for w, word := range b.words {
		for ; word != 0; word &= word - 1 {
			if !yield(int32(64*w + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
