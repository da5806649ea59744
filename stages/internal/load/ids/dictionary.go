// Package ids numbers the names of nodes and edges.
package ids

import (
	"hash/maphash"
	"math"
	"math/bits"
	"slices"
	"sync"

	"golang.org/x/text/unicode/norm"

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
	// direct holds number+1 for other small integers, which most networks use. The rest are sparse. Text is hashed.
	direct []int32
	sparse sparseTable
	hashed []entry
	used   int
	seed   maphash.Seed
	salt   uint64
	// aliases are further names, which only Find knows, and only once the dictionary is complete.
	aliases  map[string]int32
	complete bool
}

// New returns an empty dictionary.
func New() *Dictionary {
	seed := maphash.MakeSeed()
	salt := maphash.String(seed, "")
	return &Dictionary{sparse: sparseTable{buckets: make([]bucket, 1), salt: salt}, hashed: make([]entry, 16), seed: seed, salt: salt}
}

// Len returns the number of ids.
func (d *Dictionary) Len() int { return d.names.Len() }

// Names returns the ids by number. They are Text if any vector that was added from was.
func (d *Dictionary) Names() *column.Vector { return &d.names }

// Bytes returns the memory in use.
func (d *Dictionary) Bytes() int64 {
	return int64(4*len(d.direct) + 64*len(d.sparse.buckets) + 32*len(d.hashed) + 8*d.names.Len() + len(d.names.Bytes))
}

// Complete says that all ids have been added. From then on, Find also knows them in the other Unicode form, and by some
// aliases that are not integers. An id as it is written wins over both.
func (d *Dictionary) Complete(aliases map[string]int32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.aliases, d.complete = aliases, true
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
	switch {
	case values.Kind == column.Int && d.sparse.used == 0:
		return d.findUnhashed(values.Ints, numbers)
	case values.Kind == column.Int:
		return d.findSparse(values.Ints, numbers)
	}
	var signs int32
	var keys [runLength]probe
	for start := 0; start < values.Len(); start += runLength {
		for i := range d.prepare(values, start, &keys) {
			numbers[start+i] = d.find(&keys[i], values, start+i) - 1
			if d.complete && numbers[start+i] == Unknown {
				numbers[start+i] = d.findOtherwise(values.String(start + i))
			}
			signs |= numbers[start+i]
		}
	}
	return signs >= 0
}

// findOtherwise is for text that is no id as it is written. A keyboard gives é as one character, and macOS's files as two.
func (d *Dictionary) findOtherwise(text string) int32 {
	for _, form := range []string{text, norm.NFC.String(text), norm.NFD.String(text)} {
		if form != text {
			var keys [runLength]probe
			one := column.Vector{Kind: column.Text}
			one.AppendString(form)
			d.prepare(&one, 0, &keys)
			if next := d.find(&keys[0], &one, 0); next != 0 {
				return next - 1
			}
		}
		if number, found := d.aliases[form]; found {
			return number
		}
	}
	return Unknown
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

func (d *Dictionary) findSparse(values []int64, numbers []int32) (allKnown bool) {
	allKnown = true
	for run := range slices.Chunk(values, runLength) {
		d.sparse.findRun(run, numbers)
		for i, number := range numbers[:len(run)] {
			if number == Unknown {
				numbers[i] = d.unhashed(run[i]) - 1
				allKnown = allKnown && numbers[i] != Unknown
			}
		}
		numbers = numbers[len(run):]
	}
	return allKnown
}

// unhashed returns the number+1 of a consecutive or direct integer, and 0 for any other.
func (d *Dictionary) unhashed(id int64) int32 {
	if number := uint64(id - d.first); number < uint64(d.consecutive) {
		return int32(number) + 1
	}
	if uint64(id) < uint64(len(d.direct)) {
		return d.direct[id]
	}
	return 0
}

// integer returns an integer's number+1, which is 0 if it is unknown.
func (d *Dictionary) integer(id int64) int32 {
	if next := d.unhashed(id); next != 0 {
		return next
	}
	return d.sparse.find(id)
}

func (d *Dictionary) insertInteger(id int64, next int32) {
	// The direct table may be sparse, but never much larger than a hash table would be.
	if uint64(id) >= uint64(max(len(d.direct), 1<<22, 8*int(next))) {
		d.sparse.insert(id, next)
		return
	}
	if id >= int64(len(d.direct)) {
		grown := flat.Make[int32](1 << bits.Len64(uint64(id)))
		copy(grown, d.direct)
		d.direct = grown
	}
	d.direct[id] = next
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
	if values.Kind == column.Int {
		d.addIntegers(values, numbers)
		return
	}
	var keys [runLength]probe
	for start := 0; start < values.Len(); start += runLength {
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

func (d *Dictionary) addIntegers(values *column.Vector, numbers []int32) {
	for start := d.addConsecutive(values, numbers); start < len(values.Ints); start += runLength {
		run := values.Ints[start:min(start+runLength, len(values.Ints))]
		d.sparse.prefetch(run)
		for i, id := range run {
			next := d.integer(id)
			if next == 0 {
				d.names.AppendFrom(values, start+i)
				next = int32(d.names.Len())
				d.insertInteger(id, next)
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
