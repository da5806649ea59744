package ids

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
)

const (
	runLength   = 256
	inlineBytes = 24
	integerSize = math.MaxUint32
)

// entry is a slot of the hash table of text. Up to inlineBytes lie in its words, so finding them costs one cache miss.
// Longer text has its hash there, and must be compared with the name. An integer is an entry only in a probe.
type entry struct {
	a, b, c uint64
	size    uint32
	next    int32 // number+1; 0 for an empty slot
}

// probe is an id to look up.
type probe struct {
	entry
	hash int
	// touched keeps the compiler from dropping the reads that only bring memory into the cache.
	touched int32
}

func (e *entry) isLong() bool { return e.size > inlineBytes && e.size != integerSize }

// prepare hashes a run of text values, and reads what find will need. Each step is a loop of its own, so that the cache
// misses of different values overlap.
func (d *Dictionary) prepare(values *column.Vector, start int, buffer *[runLength]probe) []probe {
	keys, anyLong := buffer[:min(runLength, values.Len()-start)], false
	for i := range keys {
		key := &keys[i]
		d.fromText(&key.entry, values.Text(start+i))
		anyLong = anyLong || key.isLong()
		key.hash = d.hash(&key.entry)
	}
	table, mask := d.hashed, len(d.hashed)-1
	for i := range keys {
		if keys[i].size == integerSize {
			keys[i].touched = d.sparse.buckets[d.sparse.home(int64(keys[i].a))].used
			continue
		}
		// A search often runs on into the next cache line.
		keys[i].next, keys[i].touched = table[keys[i].hash&mask].next, table[(keys[i].hash+2)&mask].next
	}
	if names := &d.names; anyLong && len(names.Bytes) > 0 {
		var ends [runLength]int
		for i := range keys {
			ends[i] = names.Ends[max(keys[i].next, 1)-1]
		}
		for i := range keys {
			keys[i].touched = int32(names.Bytes[max(ends[i], 1)-1])
		}
	}
	return keys
}

func (d *Dictionary) fromText(key *entry, text []byte) {
	if integer, ok := column.ParseInt(text); ok {
		*key = entry{a: uint64(integer), size: integerSize}
		return
	}
	if len(text) > inlineBytes {
		*key = entry{a: maphash.Bytes(d.seed, text), size: inlineBytes + 1}
		return
	}
	size := len(text)
	if cap(text) < inlineBytes {
		text = append(make([]byte, 0, inlineBytes), text...)
	}
	// Whole words are read, and the bytes past the text masked off.
	word := func(at int) uint64 {
		return binary.LittleEndian.Uint64(text[at:at+8]) &^ (math.MaxUint64 << uint(8*max(size-at, 0)))
	}
	*key = entry{a: word(0), b: word(8), c: word(16), size: uint32(size)}
}

const odd = 0x9e3779b97f4a7c15

func mix(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return high ^ low
}

func (d *Dictionary) hash(key *entry) int {
	return int(mix(mix(key.a^d.salt, key.b^odd)^key.c, odd))
}

// find returns the key's number+1, which is 0 if the key is unknown. values[i] is its text.
func (d *Dictionary) find(key *probe, values *column.Vector, i int) int32 {
	if key.size == integerSize {
		return d.integer(int64(key.a))
	}
	for at := key.hash & (len(d.hashed) - 1); ; at = (at + 1) & (len(d.hashed) - 1) {
		e := &d.hashed[at]
		same := (e.a^key.a)|(e.b^key.b)|(e.c^key.c)|uint64(e.size^key.size) == 0
		if e.next == 0 || (same && (!key.isLong() || bytes.Equal(d.names.Text(int(e.next-1)), values.Text(i)))) {
			return e.next
		}
	}
}

func (d *Dictionary) insert(e entry) {
	if e.size == integerSize {
		d.insertInteger(int64(e.a), e.next)
		return
	}
	if d.used++; 2*d.used > len(d.hashed) {
		old := d.hashed
		d.hashed = flat.Make[entry](2 * len(old))
		for _, moved := range old {
			if moved.next != 0 {
				d.place(moved)
			}
		}
	}
	d.place(e)
}

func (d *Dictionary) place(e entry) {
	at := d.hash(&e) & (len(d.hashed) - 1)
	for d.hashed[at].next != 0 {
		at = (at + 1) & (len(d.hashed) - 1)
	}
	d.hashed[at] = e
}
