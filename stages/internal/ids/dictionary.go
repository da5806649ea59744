// Package ids numbers the names of nodes and edges.
package ids

import (
	"bytes"
	"hash/maphash"
	"math"
	"math/bits"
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
	// consecutive counts the first ids if they count up by 1, as exported tables often have them. They need no look-up.
	consecutive int
	// direct holds number+1 for small integers, which most networks use. All other ids are hashed.
	direct []int32
	hashed []entry
	used   int
	seed   maphash.Seed
	salt   uint64
}

// entry is empty if next is 0. The hash of an integer is reversible, so only text needs comparing.
type entry struct {
	hash uint64
	next int32 // number+1
	text bool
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
	return int64(4*len(d.direct) + 16*len(d.hashed) + 8*(cap(d.names.Ints)+cap(d.names.Ends)) + cap(d.names.Bytes))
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
	if first, ok := d.Consecutive(); ok && values.Kind == column.Int {
		return findConsecutive(values.Ints, first, d.consecutive, numbers)
	}
	if direct := d.direct; values.Kind == column.Int && d.used == 0 {
		numbers = numbers[:len(values.Ints)]
		for i, id := range values.Ints {
			number := int32(Unknown)
			if uint64(id) < uint64(len(direct)) {
				number = direct[id] - 1
			}
			numbers[i] = number
			signs |= number
		}
		return signs >= 0
	}
	var keys [runLength]key
	for start := 0; start < values.Len(); start += runLength {
		for i, k := range d.prepare(values, start, &keys) {
			numbers[start+i] = *d.slot(k, values, start+i) - 1
			signs |= numbers[start+i]
		}
	}
	return signs >= 0
}

func findConsecutive(values []int64, first int64, count int, numbers []int32) (allKnown bool) {
	numbers, allKnown = numbers[:len(values)], true
	for i, id := range values {
		if numbers[i] = int32(id - first); uint64(id-first) >= uint64(count) {
			numbers[i], allKnown = Unknown, false
		}
	}
	return allKnown
}

// Consecutive reports whether each id is the integer first plus its number.
func (d *Dictionary) Consecutive() (first int64, ok bool) {
	if d.names.Kind != column.Int || d.consecutive == 0 || d.consecutive != d.Len() {
		return 0, false
	}
	return d.names.Ints[0], true
}

// Add gives a number to each value that has none, and sets numbers[i] to that of value i.
// The caller must keep the total below Most.
func (d *Dictionary) Add(values *column.Vector, numbers []int32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if values.Kind == column.Text {
		d.names.ToText()
	}
	var keys [runLength]key
	for start := 0; start < values.Len(); start += runLength {
		for i, k := range d.prepare(values, start, &keys) {
			next := *d.slot(k, values, start+i)
			if next == 0 {
				d.names.AppendFrom(values, start+i)
				next = int32(d.names.Len())
				d.insert(k, next)
				if d.names.Kind == column.Int && d.consecutive == int(next-1) && k.integer == d.names.Ints[0]+int64(d.consecutive) {
					d.consecutive++
				}
			}
			numbers[start+i] = next - 1
		}
	}
}

const runLength = 256

type key struct {
	hash    uint64
	integer int64
	text    bool
	touched byte // keeps the compiler from dropping the reads that warm the cache
}

// prepare hashes a run of values and touches the memory that their look-ups will need. Each step is a loop of its
// own, so that the cache misses of different values overlap.
func (d *Dictionary) prepare(values *column.Vector, start int, buffer *[runLength]key) []key {
	keys := buffer[:min(runLength, values.Len()-start)]
	for i := range keys {
		if values.Kind == column.Int {
			keys[i] = d.integerKey(values.Ints[start+i])
		} else if integer, ok := column.ParseInt(values.Text(start + i)); ok {
			keys[i] = d.integerKey(integer)
		} else {
			keys[i] = key{hash: maphash.Bytes(d.seed, values.Text(start+i)), integer: -1, text: true}
		}
	}
	var likely [runLength]int
	for i := range keys {
		likely[i] = int(d.hashed[d.home(keys[i].hash)].next)
	}
	if names := &d.names; len(names.Bytes) > 0 {
		for i := range keys {
			likely[i] = names.Ends[max(likely[i], 1)-1]
		}
		for i := range keys {
			keys[i].touched = names.Bytes[max(likely[i], 1)-1]
		}
	} else {
		for i := range keys {
			keys[i].touched = byte(likely[i])
		}
	}
	return keys
}

func (d *Dictionary) integerKey(integer int64) key {
	const odd = 0x9e3779b97f4a7c15
	hash := (uint64(integer) ^ d.salt) * odd
	return key{hash: (hash ^ hash>>32) * odd, integer: integer}
}

func (d *Dictionary) home(hash uint64) int {
	at, _ := bits.Mul64(hash, uint64(len(d.hashed)))
	return int(at)
}

// slot points at the key's number+1, which is 0 if the key is unknown. values[i] is its text.
func (d *Dictionary) slot(k key, values *column.Vector, i int) *int32 {
	if uint64(k.integer) < uint64(len(d.direct)) && d.direct[k.integer] != 0 {
		return &d.direct[k.integer]
	}
	for at := d.home(k.hash); ; at = (at + 1) & (len(d.hashed) - 1) {
		e := &d.hashed[at]
		if e.next == 0 || (e.hash == k.hash && e.text == k.text &&
			(!k.text || bytes.Equal(d.names.Text(int(e.next-1)), values.Text(i)))) {
			return &e.next
		}
	}
}

func (d *Dictionary) insert(k key, next int32) {
	// The direct table may be sparse, but never much larger than a hash table would be.
	if id := uint64(k.integer); id < uint64(max(len(d.direct), 1<<22, 8*int(next))) {
		if id >= uint64(len(d.direct)) {
			grown := flat.Make[int32](1 << bits.Len64(id))
			copy(grown, d.direct)
			d.direct = grown
		}
		d.direct[id] = next
		return
	}
	if d.used++; 2*d.used > len(d.hashed) {
		old := d.hashed
		d.hashed = flat.Make[entry](2 * len(old))
		for _, e := range old {
			if e.next != 0 {
				d.place(e)
			}
		}
	}
	d.place(entry{k.hash, next, k.text})
}

func (d *Dictionary) place(e entry) {
	at := d.home(e.hash)
	for d.hashed[at].next != 0 {
		at = (at + 1) & (len(d.hashed) - 1)
	}
	d.hashed[at] = e
}
