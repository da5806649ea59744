package ids

import (
	"bytes"
	"hash/maphash"
	"math/bits"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
)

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

// find returns the key's number+1, which is 0 if the key is unknown. values[i] is its text.
func (d *Dictionary) find(k key, values *column.Vector, i int) int32 {
	if number := uint64(k.integer - d.first); number < uint64(d.consecutive) && !k.text {
		return int32(number) + 1
	}
	if uint64(k.integer) < uint64(len(d.direct)) && d.direct[k.integer] != 0 {
		return d.direct[k.integer]
	}
	for at := d.home(k.hash); ; at = (at + 1) & (len(d.hashed) - 1) {
		e := &d.hashed[at]
		if e.next == 0 || (e.hash == k.hash && e.text == k.text &&
			(!k.text || bytes.Equal(d.names.Text(int(e.next-1)), values.Text(i)))) {
			return e.next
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
