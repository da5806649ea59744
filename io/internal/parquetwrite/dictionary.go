package parquetwrite

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/bitpack"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/internal/huge"
	"github.com/edgetol/edgetol/io/internal/encoded"
)

// Most real weights tie, and a dictionary stores them many times faster than zstd does. A column chunk has only one,
// and its pages are made apart. So each page first numbers its own values, in parallel, and the file translates those
// numbers when it writes the chunk.
//
// No page with indexes may follow one without: Spark would take the values of both for indexes. So the pages in between
// are brought into the dictionary, or the later ones are taken out of it.

const (
	maxPageDictionary = 1 << 12
	// A finished page may join the dictionary with more values, since that keeps the pages after it there.
	maxJoiningDictionary = 1 << 13
	maxChunkDictionary   = 1 << 17
	indexSlotBits        = 14
)

// indexer numbers the distinct values of a page.
type indexer struct {
	slots   [1 << indexSlotBits]uint16 // an index plus 1, or 0 if free
	values  []int64
	indexes []uint16
}

// index fills values and indexes, or reports that there are more distinct values than the limit.
func (x *indexer) index(words []int64, limit int) bool {
	clear(x.slots[:])
	x.values, x.indexes = x.values[:0], slices.Grow(x.indexes[:0], len(words))[:len(words)]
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

// chunkPage is a page with its data.
type chunkPage struct {
	page
	data       []byte
	dictionary []int64
	joined     bool // it was finished, and has been given a dictionary since
}

func (p page) in(block Block) chunkPage {
	found := chunkPage{page: p, data: block.data[p.start:p.end]}
	if p.distinct > 0 {
		found.dictionary = encoded.Cast[int64](block.data[p.start-8*p.distinct : p.start])
	}
	return found
}

// chunkDictionary is the union of the dictionaries of a chunk's first pages.
type chunkDictionary struct {
	values []int64
	slots  []int32 // a hash table of indexes plus 1, at most half full
	// Memory for making a page.
	indexes      []int32
	words        []int64
	plain, whole []byte
	frame        frame
	indexer      *indexer
}

// gather starts over with the pages of a chunk, and returns how many of the first are to use the dictionary.
func (d *chunkDictionary) gather(pages []chunkPage) (int, error) {
	if len(d.values) > 0 {
		d.values = d.values[:0]
		clear(d.slots)
	}
	count, kept := worthIndexing(pages), 0
	for ; kept < count; kept++ {
		if p := &pages[kept]; p.dictionary == nil {
			if len(d.values) > maxChunkDictionary {
				break
			}
			if err := d.join(p); err != nil {
				return 0, err
			}
		}
		dictionary := pages[kept].dictionary
		if dictionary == nil {
			break
		}
		for i, value := range dictionary {
			dictionary[i] = int64(d.add(value)) // all that finish needs
		}
	}
	if len(d.values) == 0 { // only nulls have joined
		return 0, nil
	}
	return kept, nil
}

// add returns the index of a value, which it gives one if it is new.
func (d *chunkDictionary) add(value int64) int32 {
	if 2*len(d.values) >= len(d.slots) {
		d.slots = huge.Make[int32](max(4*len(d.slots), 1<<indexSlotBits))
		for index, known := range d.values {
			*d.slotOf(known) = int32(index) + 1
		}
	}
	slot := d.slotOf(value)
	if *slot == 0 {
		d.values = append(d.values, value)
		*slot = int32(len(d.values))
	}
	return *slot - 1
}

func (d *chunkDictionary) slotOf(value int64) *int32 {
	mask := uint64(len(d.slots) - 1)
	at := hash(value, uint(bits.Len64(mask)))
	for d.slots[at] != 0 && d.values[d.slots[at]-1] != value {
		at = (at + 1) & mask
	}
	return &d.slots[at]
}

// worthIndexing returns the number of first pages in which those with a dictionary most outweigh those without.
// Taking a row out of the dictionary costs several times as much as bringing one in.
func worthIndexing(pages []chunkPage) int {
	count, gain, best := 0, 0, 0
	for i := range pages {
		if pages[i].dictionary == nil {
			gain -= pages[i].rows
		} else if gain += 4 * pages[i].rows; gain > best {
			count, best = i+1, gain
		}
	}
	return count
}

// decompressor is safe for concurrent use. The options are valid, so there is no error.
var decompressor = sync.OnceValue(func() *zstd.Decoder {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	return decoder
})

// join undoes a finished page and gives it a dictionary, unless it has too many distinct values.
func (d *chunkDictionary) join(p *chunkPage) (err error) {
	if d.plain, err = decompressor().DecodeAll(p.data[len(p.data)-p.frameBytes:], d.plain[:0]); err != nil {
		return err
	}
	levels, values := d.plain[:p.levelBytes], d.plain[p.levelBytes:]
	if p.hasDelta {
		if d.words, err = new(delta.BinaryPackedEncoding).DecodeInt64(d.words[:0], values); err != nil {
			return err
		}
	} else {
		d.words = slices.Grow(d.words[:0], len(values)/8)[:len(values)/8]
		copy(encoded.Cast[byte](d.words), values)
	}
	if d.indexer == nil {
		d.indexer = new(indexer)
	}
	if d.indexer.index(d.words, maxJoiningDictionary) {
		p.dictionary = append([]int64{}, d.indexer.values...)
		p.data = slices.Concat(encoded.Cast[byte](d.indexer.indexes), levels)
		p.joined, p.uncompressed, p.hasPlain, p.hasDelta, p.hasIndexes = true, 0, true, false, true
	}
	return nil
}

// leave returns a PLAIN data page for a page whose dictionary was not gathered. It is valid until the next call.
func (d *chunkDictionary) leave(p *chunkPage, total *summary) (_ []byte, err error) {
	count := p.rows - int(p.nulls)
	d.plain = append(d.plain[:0], p.data[2*count:]...)
	for i := range count {
		d.plain = binary.LittleEndian.AppendUint64(d.plain, uint64(p.dictionary[binary.NativeEndian.Uint16(p.data[2*i:])]))
	}
	p.hasIndexes = false
	d.frame.compress(d.plain)
	d.whole, err = total.appendFrame(d.whole[:0], &d.frame, dataHeader(p.rows, p.nulls, format.Plain))
	return d.whole, err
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
func (d *chunkDictionary) finish(p *chunkPage, total *summary) (_ []byte, err error) {
	data, count := p.data, p.rows-int(p.nulls)
	groups, width := (count+7)/8, max(1, bits.Len(uint(len(d.values)-1)))
	d.indexes = slices.Grow(d.indexes[:0], 8*groups)[:8*groups]
	for i := range d.indexes[:count] {
		d.indexes[i] = int32(p.dictionary[binary.NativeEndian.Uint16(data[2*i:])])
	}
	clear(d.indexes[count:])

	d.plain = append(append(d.plain[:0], data[2*count:]...), byte(width))
	if groups > 0 {
		d.plain = binary.AppendUvarint(d.plain, uint64(groups)<<1|1)
	}
	start := len(d.plain)
	d.plain = append(d.plain, make([]byte, groups*width+bitpack.PaddingInt32)...)
	bitpack.Pack(d.plain[start:], d.indexes, uint(width))
	if page := d.plain[:start+groups*width]; p.joined { // it may be mostly runs
		d.frame.compress(page)
	} else {
		d.frame.store(page)
	}
	d.whole, err = total.appendFrame(d.whole[:0], &d.frame, dataHeader(p.rows, p.nulls, format.RLEDictionary))
	return d.whole, err
}
