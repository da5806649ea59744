package forest

import (
	"math"
	"math/bits"

	"github.com/edgetol/edgetol/kernels/flat"
)

const (
	blockBits = 5
	blockSize = 1 << blockBits
)

// rangeMax finds the largest of a range of values in O(1), with a sparse table over blocks. That table has at most
// one entry a value.
type rangeMax struct {
	values []int32
	// spans[level*blocks+b] is the largest value in the 2^level blocks from b on.
	spans  []int32
	blocks int
}

// end is one end of a range, with all that a query needs from its block.
type end struct {
	at int32
	// upTo is the largest value in the block up to and with at; after is the largest in the rest of the block.
	upTo, after int32
}

func newRangeMax(values []int32) rangeMax {
	blocks := (len(values) + blockSize - 1) / blockSize
	r := rangeMax{values, flat.Make[int32](blocks * bits.Len(uint(blocks))), blocks}
	for b := range blocks {
		r.spans[b] = r.scan(b*blockSize, min((b+1)*blockSize, len(values)))
	}
	for level := 1; 1<<level <= blocks; level++ {
		below, row := r.spans[(level-1)*blocks:], r.spans[level*blocks:]
		for b := 0; b+1<<level <= blocks; b++ {
			row[b] = max(below[b], below[b+1<<(level-1)])
		}
	}
	return r
}

func (r *rangeMax) scan(from, to int) int32 {
	largest := int32(math.MinInt32)
	for _, value := range r.values[from:to] {
		largest = max(largest, value)
	}
	return largest
}

// over returns the largest value after low, up to and with high. Unlike between, it has to scan their two blocks.
func (r *rangeMax) over(low, high int32) int32 {
	return r.between(&end{at: low, after: r.scan(int(low)+1, min(int(low)|(blockSize-1)+1, len(r.values)))},
		&end{at: high, upTo: r.scan(int(high)&^(blockSize-1), int(high)+1)})
}

// eachEnd calls store with the end at every index, in O(1) each.
func (r *rangeMax) eachEnd(store func(end)) {
	var after [blockSize]int32
	for start := 0; start < len(r.values); start += blockSize {
		block := r.values[start:min(start+blockSize, len(r.values))]
		largest := int32(math.MinInt32)
		for i := len(block) - 1; i >= 0; i-- {
			after[i], largest = largest, max(largest, block[i])
		}
		largest = math.MinInt32
		for i, value := range block {
			largest = max(largest, value)
			store(end{int32(start + i), largest, after[i]})
		}
	}
}

// between returns the largest value after the lower end, up to and with the higher one.
func (r *rangeMax) between(a, b *end) int32 {
	// Which end is lower is a coin toss, so it is settled with a mask and not a branch.
	swap := (b.at - a.at) >> 31
	outer := max(a.after, b.upTo)&^swap | max(b.after, a.upTo)&swap
	low, high := int(a.at^(a.at^b.at)&swap), int(b.at^(a.at^b.at)&swap)
	first, last := low>>blockBits+1, high>>blockBits
	switch {
	case first > last:
		return r.scan(low+1, high+1)
	case first == last:
		return outer
	}
	level := bits.Len(uint(last-first)) - 1
	row := level * r.blocks
	return max(outer, r.spans[row+first], r.spans[row+last-1<<level])
}

// below reports, as 1 or 0, whether the 2^level blocks from b on exist and hold only values below least.
func (r *rangeMax) below(level, b int, least int32) int {
	if b+1<<level > r.blocks {
		return 0
	}
	return oneIf(r.spans[level*r.blocks+b] < least)
}

// next returns the first index after an end whose value is at least least, or the number of values. It costs O(log n).
// Like previous, it skips only aligned spans of blocks, because there are so few of those that they stay in the cache.
func (r *rangeMax) next(from *end, least int32) int32 {
	i := int(from.at) + 1
	if from.after < least {
		b := int(from.at)/blockSize + 1
		for r.below(bits.TrailingZeros(uint(b)), b, least) == 1 {
			b += b & -b
		}
		for level := bits.TrailingZeros(uint(b)) - 1; level >= 0; level-- {
			b += r.below(level, b, least) << level
		}
		i = b * blockSize
	}
	for i < len(r.values) && r.values[i] < least {
		i++
	}
	return int32(min(i, len(r.values)))
}

// previous returns the last index up to and with an end whose value is at least least. There must be one.
func (r *rangeMax) previous(from *end, least int32) int32 {
	i := from.at
	if from.upTo < least {
		b := int(i) / blockSize
		for r.below(bits.TrailingZeros(uint(b)), b&(b-1), least) == 1 {
			b &= b - 1
		}
		for level := bits.TrailingZeros(uint(b)) - 1; level >= 0; level-- {
			b -= r.below(level, b-1<<level, least) << level
		}
		i = int32(b*blockSize) - 1
	}
	for r.values[i] < least {
		i--
	}
	return i
}
