package search

import (
	"math"
	"math/bits"
)

// Item is a node in a heap. Items are ordered by Key, then by a number that breaks ties, then by node.
type Item struct {
	Key  uint64
	rest uint64
}

// NewItem returns an item. The tie and the node must not be negative.
func NewItem(key uint64, tie, node int32) Item {
	return Item{key, uint64(tie)<<32 | uint64(uint32(node))}
}

// ItemAt returns an item whose key is a length, which must not be negative or -0.
func ItemAt(length float64, tie, node int32) Item {
	return NewItem(math.Float64bits(length), tie, node)
}

// Length returns the length given to ItemAt.
func (i Item) Length() float64 { return math.Float64frombits(i.Key) }

// Tie returns the number that breaks the item's ties.
func (i Item) Tie() int32 { return int32(i.rest >> 32) }

// Node returns the item's node.
func (i Item) Node() int32 { return int32(i.rest) }

// before returns 1 if i comes before j, else 0. It has no branch, which would be mispredicted half the time.
func (i Item) before(j Item) int {
	_, borrow := bits.Sub64(i.rest, j.rest, 0)
	_, borrow = bits.Sub64(i.Key, j.Key, borrow)
	return int(borrow)
}

// Heap is a four-way heap whose least item is at index 0. It cannot lower a key: push the node again, and skip the
// stale item when it comes up.
type Heap []Item

// Push adds an item.
func (h *Heap) Push(item Item) {
	*h = append(*h, item)
	h.rise(len(*h)-1, item)
}

// Pop removes and returns the least item.
func (h *Heap) Pop() Item {
	items := *h
	least, last := items[0], items[len(items)-1]
	*h = items[:len(items)-1]
	// The last item nearly always belongs at the bottom, so sink the hole all the way without comparing with it.
	hole, child := 0, 1
	for ; child+4 < len(items); child = 4*hole + 1 {
		four := (*[4]Item)(items[child:])
		left, right := four[1].before(four[0]), 2+four[3].before(four[2])
		best := left + (right-left)&-four[right&3].before(four[left&3])
		items[hole], hole = four[best&3], child+best
	}
	if child < len(items)-1 {
		best := child
		for child++; child < len(items)-1; child++ {
			if items[child].before(items[best]) == 1 {
				best = child
			}
		}
		items[hole], hole = items[best], best
	}
	items.rise(hole, last)
	return least
}

func (h Heap) rise(hole int, item Item) {
	for hole > 0 && item.before(h[(hole-1)>>2]) == 1 {
		h[hole], hole = h[(hole-1)>>2], (hole-1)>>2
	}
	h[hole] = item
}
