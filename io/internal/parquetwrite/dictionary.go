package parquetwrite

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/parquet-go/bitpack"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/internal/encoded"
)

// Most real weights tie, and a dictionary stores them many times faster than zstd does. A column chunk has only one,
// and its pages are made apart. So each page first numbers its own values, in parallel, and the file translates those
// numbers when it writes the chunk.

const (
	maxPageDictionary = 1 << 12
	indexSlotBits     = 14
)

// indexer numbers the distinct values of a page.
type indexer struct {
	slots   [1 << indexSlotBits]uint16 // an index plus 1, or 0 if free
	values  []int64
	indexes []uint16
}

// index fills values and indexes, or reports that there are too many distinct values for that to pay.
func (x *indexer) index(words []int64) bool {
	clear(x.slots[:])
	x.values, x.indexes = x.values[:0], slices.Grow(x.indexes[:0], len(words))[:len(words)]
	limit := min(maxPageDictionary, len(words)/8)
	for i, word := range words {
		slot := hash(word, indexSlotBits)
		for x.slots[slot] != 0 && x.values[x.slots[slot]-1] != word {
			slot = (slot + 1) % uint64(len(x.slots))
		}
		if x.slots[slot] == 0 {
			if len(x.values) == limit {
				return false
			}
			x.values = append(x.values, word)
			x.slots[slot] = uint16(len(x.values))
		}
		x.indexes[i] = x.slots[slot] - 1
	}
	return true
}

// chunkDictionary is the union of the dictionaries of a chunk's pages.
type chunkDictionary struct {
	values  []int64
	indexOf map[int64]int32
	// Memory for making a page.
	indexes      []int32
	plain, whole []byte
	frame        frame
}

// gather starts over with column c of the blocks, and reports whether any of its pages has a dictionary.
func (d *chunkDictionary) gather(blocks []Block, c int) bool {
	if d.indexOf == nil {
		d.indexOf = map[int64]int32{}
	}
	d.values = d.values[:0]
	clear(d.indexOf)
	for _, block := range blocks {
		for _, page := range block.columns[c] {
			for i, value := range page.dictionary {
				index, known := d.indexOf[value]
				if !known {
					index = int32(len(d.values))
					d.indexOf[value], d.values = index, append(d.values, value)
				}
				page.dictionary[i] = int64(index) // all that finish needs
			}
		}
	}
	return len(d.values) > 0
}

// page returns the dictionary page. It is valid until the next call.
func (d *chunkDictionary) page(total *summary) (_ []byte, err error) {
	d.frame.store(encoded.Cast[byte](d.values))
	d.whole, err = total.appendFrame(d.whole[:0], &d.frame, format.PageHeader{
		Type:                 format.DictionaryPage,
		DictionaryPageHeader: thrift.New(format.DictionaryPageHeader{NumValues: int32(len(d.values)), Encoding: format.Plain}),
	})
	return d.whole, err
}

// finish returns the data page for a gathered page, as one run of packed indexes. It is valid until the next call.
func (d *chunkDictionary) finish(p page, data []byte, total *summary) (_ []byte, err error) {
	count := p.rows - int(p.nulls)
	groups, width := (count+7)/8, max(1, bits.Len(uint(len(d.values)-1)))
	d.indexes = slices.Grow(d.indexes[:0], 8*groups)[:8*groups]
	for i := range d.indexes[:count] {
		d.indexes[i] = int32(p.dictionary[binary.NativeEndian.Uint16(data[2*i:])])
	}
	clear(d.indexes[count:])

	d.plain = append(append(d.plain[:0], data[2*count:]...), byte(width))
	d.plain = binary.AppendUvarint(d.plain, uint64(groups)<<1|1)
	start := len(d.plain)
	d.plain = append(d.plain, make([]byte, groups*width+bitpack.PaddingInt32)...)
	bitpack.Pack(d.plain[start:], d.indexes, uint(width))
	d.frame.store(d.plain[:start+groups*width])
	d.whole, err = total.appendFrame(d.whole[:0], &d.frame, dataHeader(p.rows, p.nulls, format.RLEDictionary))
	return d.whole, err
}
