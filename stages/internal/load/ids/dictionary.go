// Package ids numbers the names of nodes and edges.
package ids

import (
	"hash/maphash"
	"math"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
)

// Unknown is the number of an id that a dictionary does not have.
const Unknown = -1

// Most is how many ids a dictionary can hold.
const Most = math.MaxInt32 - 1

// Dictionary numbers ids from 0, in the order that they are added. The integer 7 and the text "7" are one id; "007"
// is another. Find may run on many goroutines while one adds.
type Dictionary struct {
	mu    sync.RWMutex
	names column.Vector // by number; Int until text is added
	// The first few ids, or all, may be consecutive integers from first on. They need no look-up.
	first       int64
	consecutive int
	// direct holds number+1 for other small integers, which most networks use. All other ids are hashed.
	direct []int32
	hashed []entry
	used   int
	seed   maphash.Seed
	salt   uint64
	// aliases are further names, which only Find knows.
	aliases map[string]int32
}

// New returns an empty dictionary.
func New() *Dictionary {
	seed := maphash.MakeSeed()
	return &Dictionary{hashed: make([]entry, 16), seed: seed, salt: maphash.String(seed, "")}
}

// Len returns the number of ids.
func (d *Dictionary) Len() int { return d.names.Len() }

// Names returns the ids by number. They are Text if any vector that was added from was.
func (d *Dictionary) Names() *column.Vector { return &d.names }

// Bytes returns the memory in use.
func (d *Dictionary) Bytes() int64 {
	return int64(4*len(d.direct) + 32*len(d.hashed) + 8*d.names.Len() + len(d.names.Bytes))
}

// SetAliases gives numbers further names that are not integers, once all ids have been added. An id wins over an alias.
func (d *Dictionary) SetAliases(aliases map[string]int32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.aliases = aliases
}

// Number returns the number of one id, or Unknown.
func (d *Dictionary) Number(id string) int32 {
	one := column.Vector{Kind: column.Text}
	one.AppendString(id)
	var number [1]int32
	d.Find(&one, number[:])
	return number[0]
}

// Find sets numbers[i] to the number of value i, or to Unknown, and reports whether all were known.
func (d *Dictionary) Find(values *column.Vector, numbers []int32) (allKnown bool) {
	d.mu.RLock()
	defer d.mu.RUnlock()
	var signs int32
	if values.Kind == column.Int && d.used == 0 {
		return d.findUnhashed(values.Ints, numbers)
	}
	var keys [runLength]probe
	for start := 0; start < values.Len(); start += runLength {
		for i := range d.prepare(values, start, &keys) {
			numbers[start+i] = d.find(&keys[i], values, start+i) - 1
			if len(d.aliases) > 0 && numbers[start+i] == Unknown && values.Kind == column.Text {
				if number, found := d.aliases[string(values.Text(start+i))]; found {
					numbers[start+i] = number
				}
			}
			signs |= numbers[start+i]
		}
	}
	return signs >= 0
}

func (d *Dictionary) findUnhashed(values []int64, numbers []int32) (allKnown bool) {
	numbers = numbers[:len(values)]
	first, count, direct := d.first, uint64(d.consecutive), d.direct
	if len(direct) == 0 {
		var largest uint64
		for i, id := range values {
			numbers[i], largest = int32(id-first), max(largest, uint64(id-first))
		}
		if largest < count {
			return true
		}
	}
	var signs int32
	for i, id := range values {
		number := int32(Unknown)
		if uint64(id) < uint64(len(direct)) {
			number = direct[id] - 1
		}
		if uint64(id-first) < count {
			number = int32(id - first)
		}
		numbers[i] = number
		signs |= number
	}
	return signs >= 0
}

// Consecutive reports whether each id is the integer first plus its number.
func (d *Dictionary) Consecutive() (first int64, ok bool) {
	return d.first, d.names.Kind == column.Int && d.consecutive == d.Len()
}

// Add gives a number to each value that has none, and sets numbers[i] to that of value i.
// The caller must keep the total below Most.
func (d *Dictionary) Add(values *column.Vector, numbers []int32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if values.Kind == column.Text {
		d.names.ToText()
	}
	if d.names.Kind == column.Text {
		d.names.Ends, d.names.Bytes = flat.Grow(d.names.Ends, values.Len()), flat.Grow(d.names.Bytes, len(values.Bytes))
	} else {
		d.names.Ints = flat.Grow(d.names.Ints, values.Len())
	}
	done := d.addConsecutive(values, numbers)
	var keys [runLength]probe
	for start := done; start < values.Len(); start += runLength {
		for i := range d.prepare(values, start, &keys) {
			next := d.find(&keys[i], values, start+i)
			if next == 0 {
				d.names.AppendFrom(values, start+i)
				next = int32(d.names.Len())
				keys[i].next = next
				d.insert(keys[i].entry)
			}
			numbers[start+i] = next - 1
		}
	}
}

// addConsecutive is Add for as long as all ids stay consecutive. It returns how many values that was.
func (d *Dictionary) addConsecutive(values *column.Vector, numbers []int32) int {
	if d.names.Kind != column.Int || d.consecutive != d.Len() || values.Len() == 0 {
		return 0
	}
	if d.consecutive == 0 {
		d.first = values.Ints[0]
	}
	for i, id := range values.Ints {
		number := uint64(id - d.first)
		if number > uint64(d.consecutive) {
			return i
		}
		if numbers[i] = int32(number); number == uint64(d.consecutive) {
			d.names.Ints, d.consecutive = append(d.names.Ints, id), d.consecutive+1
		}
	}
	return len(values.Ints)
}
