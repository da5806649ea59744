package ids

import (
	"math/bits"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
)

// sparseTable is a hash table of the integer ids that are too large for a direct table. A look-up costs what its
// cache and TLB misses do, so the table is kept small: an id takes 16 to 32 bytes.
type sparseTable struct {
	buckets []bucket // a power of two. A full one overflows into the next.
	used    int
	salt    uint64
}

const bucketIDs = 5

// bucket fills one cache line, which prefetch relies on.
type bucket struct {
	ids  [bucketIDs]int64
	next [bucketIDs]int32 // number+1; 0 if not in use
	used int32
}

// home returns where the search for an id starts. Homes keep their order when the table doubles, so that is quick.
func (t *sparseTable) home(id int64) int {
	at, _ := bits.Mul64(mix(uint64(id)^t.salt, odd)*odd, uint64(len(t.buckets)))
	return int(at)
}

// find returns the id's number+1, or 0.
func (t *sparseTable) find(id int64) int32 {
	for at := t.home(id); ; at = (at + 1) & (len(t.buckets) - 1) {
		b := &t.buckets[at]
		if i := slices.Index(b.ids[:b.used], id); i >= 0 {
			return b.next[i]
		}
		if b.used < bucketIDs {
			return 0
		}
	}
}

func (t *sparseTable) insert(id int64, next int32) {
	if t.used++; t.used > (bucketIDs-1)*len(t.buckets) {
		old := t.buckets
		t.buckets = flat.Make[bucket](2 * len(old))
		for b := range old {
			for i := range old[b].used {
				t.place(old[b].ids[i], old[b].next[i])
			}
		}
	}
	t.place(id, next)
}

func (t *sparseTable) place(id int64, next int32) {
	at := t.home(id)
	for t.buckets[at].used == bucketIDs {
		at = (at + 1) & (len(t.buckets) - 1)
	}
	b := &t.buckets[at]
	b.ids[b.used], b.next[b.used] = id, next
	b.used++
}

// prefetch fetches the first buckets of up to runLength ids.
func (t *sparseTable) prefetch(ids []int64) {
	var homes [runLength]int
	for i, id := range ids {
		homes[i] = t.home(id)
	}
	prefetch(t.buckets, homes[:len(ids)])
}

// findRun sets numbers[i] to the number of ids[i], or to Unknown, for up to runLength ids. All take their first step
// before any takes its second, and no step branches on what it reads, so buckets can be fetched ahead.
func (t *sparseTable) findRun(ids []int64, numbers []int32) {
	const ahead, together = 24, 8
	var homeBuffer [runLength]int
	var buffer [runLength]uint16
	open, homes, buckets, mask := buffer[:len(ids)], homeBuffer[:len(ids)], t.buckets, len(t.buckets)-1
	for i, id := range ids {
		open[i], homes[i] = uint16(i), t.home(id)
	}
	for count := len(ids); count > 0; {
		left := 0
		prefetch(buckets, homes[:min(ahead, count)])
		for from := 0; from < count; from += together {
			prefetch(buckets, homes[min(from+ahead, count):min(from+ahead+together, count)])
			for j := from; j < min(from+together, count); j++ {
				i, home := open[j], homes[j]
				b, id := &buckets[home], ids[i]
				ifAt := func(k int) int32 { return b.next[k] & -int32(oneIf(b.ids[k] == id)) }
				next := ifAt(0) | ifAt(1) | ifAt(2) | ifAt(3) | ifAt(4)
				numbers[i], open[left], homes[left] = next-1, i, (home+1)&mask
				left += oneIf(next == 0) & oneIf(b.used == bucketIDs)
			}
		}
		count = left
	}
}

// oneIf compiles to a flag instruction, and not a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
