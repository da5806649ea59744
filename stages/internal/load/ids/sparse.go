package ids

import (
	"math/bits"

	"github.com/edgetol/edgetol/kernels/flat"
)

// sparseTable is a hash table of the integer ids that are too large for a direct table. Its slots are half the size
// of those for text, and it looks up many ids at once.
type sparseTable struct {
	slots []sparseSlot // a power of two, at most half of them used
	used  int
	salt  uint64
}

type sparseSlot struct {
	id   int64
	next int32 // number+1; 0 for an empty slot
}

// home returns where the search for an id starts. Homes keep their order when the table doubles, so that is quick.
func (t *sparseTable) home(id int64) int {
	at, _ := bits.Mul64(mix(uint64(id)^t.salt, odd)*odd, uint64(len(t.slots)))
	return int(at)
}

// slot returns the id's slot, or the empty one where it belongs.
func (t *sparseTable) slot(id int64) *sparseSlot {
	at := t.home(id)
	for t.slots[at].id != id && t.slots[at].next != 0 {
		at = (at + 1) & (len(t.slots) - 1)
	}
	return &t.slots[at]
}

func (t *sparseTable) insert(added sparseSlot) {
	if t.used++; 2*t.used > len(t.slots) {
		old := t.slots
		t.slots = flat.Make[sparseSlot](2 * len(old))
		for _, moved := range old {
			if moved.next != 0 {
				*t.slot(moved.id) = moved
			}
		}
	}
	*t.slot(added.id) = added
}

// find sets numbers[i] to the number of ids[i], or to Unknown, for up to runLength ids. All take their first step before
// any takes its second, and no step branches on what it reads, so their cache misses overlap.
func (t *sparseTable) find(ids []int64, numbers []int32) {
	var places [runLength]int
	var read [runLength]sparseSlot
	var buffer [runLength]uint16
	open, slots := buffer[:len(ids)], t.slots
	for i, id := range ids {
		open[i], places[i] = uint16(i), t.home(id)
	}
	for step := 0; len(open) > 0; step++ {
		for j, i := range open {
			read[j] = slots[(places[i]+step)&(len(slots)-1)]
		}
		left := 0
		for j, i := range open {
			numbers[i], open[left] = read[j].next-1, i
			left += oneIf(read[j].id != ids[i]) & oneIf(read[j].next != 0)
		}
		open = open[:left]
	}
}

// oneIf compiles to a flag instruction, and not a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
