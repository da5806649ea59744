package forest

import (
	"math"
	"math/bits"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
)

const (
	insertionLimit = 24
	maxDigitBits   = 12
)

// sorter is a most-significant-digit radix sort of records, with scratch space that it reuses. Each step takes its
// digit from the bits in which its own keys differ, so skewed weights cost one more step at most, and ties cost none.
type sorter struct {
	scratch []record
	counts  []int32
	pending [][]record
}

func (s *sorter) sort(records []record) {
	s.pending = append(s.pending[:0], records)
	for len(s.pending) > 0 {
		part := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		if len(part) <= insertionLimit {
			insertionSort(part)
		} else {
			s.split(part)
		}
	}
}

// split orders the records by their leading digit, finishes the short runs and queues the long ones.
func (s *sorter) split(records []record) {
	digit, unsorted := leadingDigit(records)
	if !unsorted {
		return
	}
	s.counts = append(s.counts[:0], make([]int32, digit.values)...)
	s.scratch = append(s.scratch[:0], records...)
	counts, scratch := s.counts, s.scratch
	for i := range scratch {
		counts[digit.of(&scratch[i])]++
	}
	start, finished := int32(0), int32(0)
	var short [][]record
	for d, count := range counts {
		if count > insertionLimit {
			s.pending = append(s.pending, records[start:start+count])
			short = append(short, records[finished:start])
			finished = start + count
		}
		counts[d] = start
		start += count
	}
	for i := range scratch {
		d := digit.of(&scratch[i])
		records[counts[d]] = scratch[i]
		counts[d]++
	}
	// One pass serves many neighbouring short runs, as no record leaves its own.
	insertionSort(records[finished:])
	for _, runs := range short {
		insertionSort(runs)
	}
}

// digit picks the leading bits in which some records differ: those of the key or, if all keys tie, of the row.
type digit struct {
	ofRow  bool
	least  uint64
	shift  uint
	values int
}

func (d digit) of(r *record) uint64 {
	value := r.key
	if d.ofRow {
		value = uint64(r.row)
	}
	return (value - d.least) >> (d.shift & 63)
}

func digitOver(least, most uint64, width int) digit {
	shift := uint(max(bits.Len64(most-least)-width, 0))
	return digit{least: least, shift: shift, values: int((most-least)>>shift) + 1}
}

func leadingDigit(records []record) (d digit, unsorted bool) {
	width := min(bits.Len(uint(len(records)))+1, maxDigitBits)
	least, most := uint64(math.MaxUint64), uint64(0)
	for i := range records {
		least, most = min(least, records[i].key), max(most, records[i].key)
	}
	if least < most {
		return digitOver(least, most, width), true
	}
	if slices.IsSortedFunc(records, func(a, b record) int { return -oneIf(a.row < b.row) }) {
		return digit{}, false
	}
	least, most = math.MaxUint64, 0
	for i := range records {
		least, most = min(least, uint64(records[i].row)), max(most, uint64(records[i].row))
	}
	d = digitOver(least, most, width)
	d.ofRow = true
	return d, true
}

func insertionSort(records []record) {
	for i := 1; i < len(records); i++ {
		if !records[i].before(records[i-1].sortKey) {
			continue
		}
		moving, j := records[i], i
		for ; j > 0 && moving.before(records[j-1].sortKey); j-- {
			records[j] = records[j-1]
		}
		records[j] = moving
	}
}

// SortByKey sorts keys, which must not be negative, and moves each item with its key. Equal keys keep their order.
func SortByKey(items []int32, keys []int64) {
	records := flat.Make[record](len(keys))
	for i, key := range keys {
		records[i] = record{sortKey: sortKey{key: uint64(key)}, src: items[i]}
	}
	new(sorter).sort(records)
	for i, r := range records {
		items[i], keys[i] = r.src, int64(r.key)
	}
}
