package parquetwrite

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/internal/huge"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/encoded"
)

// smallPage is the size below which a page's time does not matter, so it is made as small as zstd can.
const smallPage = 16 << 10

// page is one column's part of up to maxPageRows rows.
type page struct {
	start, end int // in Block.data
	rows       int
	levelBytes int
	frameBytes int // the size of a finished page behind its header
	summary
	// A page with a dictionary, which has so many values, is not finished. Its data are 16-bit indexes, then the levels.
	// The dictionary lies just before them in Block.data.
	distinct int
}

// pageEncoder makes one page at a time, reusing its memory.
type pageEncoder struct {
	onlyPlain bool // no deltas, dictionary or zstd

	frame   frame  // the compressed page
	levels  []byte // which rows have a value; it opens the page, and is empty for a column that is not nullable
	plain   []byte // the page before compression, where it has to be put together
	packed  []byte
	runs    []run
	words   []int64
	indexer indexer
	bools   []bool

	lastDeltaBlock [1 + deltaBlockSize]int64
	page
}

// appendPage appends rows [from, to) of a column as a data page.
func (p *pageEncoder) appendPage(dst []byte, field column.Field, v *column.Vector, from, to int) ([]byte, page, error) {
	p.page, p.levels = page{start: len(dst), rows: to - from}, p.levels[:0]
	nulls := v.Nulls[min(from, len(v.Nulls)):min(to, len(v.Nulls))]
	if field.Nullable {
		p.levels = appendLevels(p.levels, nulls, to-from)
		p.nulls = int64(bytes.Count(encoded.Cast[byte](nulls), []byte{1}))
	}
	switch field.Kind {
	case column.Int:
		p.encodeInts(present(&p.words, v.Ints[from:to], nulls, p.nulls))
	case column.Float:
		p.encodeFloats(present(&p.words, encoded.Cast[int64](v.Floats[from:to]), nulls, p.nulls))
	case column.Bool:
		p.encodeBools(present(&p.bools, v.Bools[from:to], nulls, p.nulls))
	case column.Text:
		p.encodeText(v, from, to)
	}
	var err error
	if p.distinct > 0 {
		var padding [8]byte // aligns the dictionary
		dst = appendBoth(dst, padding[:-len(dst)&7], encoded.Cast[byte](p.indexer.values))
		p.start = len(dst)
		dst = appendBoth(dst, encoded.Cast[byte](p.indexer.indexes), p.levels)
	} else {
		dst, err = p.appendFrame(dst, &p.frame, dataHeader(p.rows, p.nulls, p.encodings()[0]))
	}
	p.end, p.levelBytes, p.frameBytes = len(dst), len(p.levels), len(p.frame.data)
	return dst, p.page, err
}

func dataHeader(rows int, nulls int64, encoding format.Encoding) format.PageHeader {
	return format.PageHeader{Type: format.DataPage, DataPageHeader: thrift.New(format.DataPageHeader{
		NumValues:               int32(rows),
		Encoding:                encoding,
		DefinitionLevelEncoding: format.RLE,
		RepetitionLevelEncoding: format.RLE,
		Statistics:              format.Statistics{NullCount: nulls},
	})}
}

// appendFrame appends a compressed page behind its header, and counts it.
func (s *summary) appendFrame(dst []byte, f *frame, header format.PageHeader) ([]byte, error) {
	if max(f.size, len(f.data)) > math.MaxInt32 {
		return nil, errors.New("a block holds more than 2 GiB of text in one column")
	}
	header.UncompressedPageSize, header.CompressedPageSize = int32(f.size), int32(len(f.data))
	header.CRC = int32(crc32.ChecksumIEEE(f.data))
	data, err := thrift.Marshal(new(thrift.CompactProtocol), &header)
	s.uncompressed += int64(len(data) + f.size)
	return appendBoth(dst, data, f.data), err
}

func appendBoth(dst, first, second []byte) []byte {
	return append(append(huge.Grow(dst, len(first)+len(second)), first...), second...)
}

// present returns the values that are not null, copied into scratch if any are.
func present[T any](scratch *[]T, values []T, nulls []bool, nullCount int64) []T {
	if nullCount == 0 {
		return values
	}
	kept := (*scratch)[:0]
	for i, null := range nulls {
		if !null {
			kept = append(kept, values[i])
		}
	}
	kept = append(kept, values[len(nulls):]...)
	*scratch = kept
	return kept
}

// appendLevels appends the definition levels, 0 for null and 1 for a value, in the hybrid of runs and packed bits.
func appendLevels(dst []byte, nulls []bool, rows int) []byte {
	const packedRows = 64
	start, flags := len(dst), encoded.Cast[byte](nulls)
	dst = append(dst, 0, 0, 0, 0)
	for i := 0; i < len(flags); {
		length := bytes.IndexByte(flags[i:], flags[i]^1)
		if length < 0 {
			length = len(flags) - i
		}
		if length >= 16 || i+packedRows > len(flags) {
			dst = append(binary.AppendUvarint(dst, uint64(length)<<1), flags[i]^1)
			i += length
			continue
		}
		dst = encoded.AppendBits(append(dst, packedRows/8<<1|1), nulls[i:i+packedRows])
		for j := len(dst) - packedRows/8; j < len(dst); j++ {
			dst[j] = ^dst[j]
		}
		i += packedRows
	}
	if rest := rows - len(flags); rest > 0 {
		dst = append(binary.AppendUvarint(dst, uint64(rest)<<1), 1)
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}

// withLevels returns the whole page for some encoded values.
func (p *pageEncoder) withLevels(values []byte) []byte {
	if len(p.levels) == 0 {
		return values
	}
	p.plain = append(append(p.plain[:0], p.levels...), values...)
	return p.plain
}

// compress runs a whole page through the compressor of the file's codec.
func (p *pageEncoder) compress(page []byte) {
	if p.onlyPlain {
		p.frame.snappy(page)
	} else {
		p.frame.compress(page)
	}
}

func (p *pageEncoder) encodeBools(values []bool) {
	p.hasPlain = true
	for _, value := range []byte{0, 1} {
		if bytes.IndexByte(encoded.Cast[byte](values), value) >= 0 {
			p.ints.add(int64(value), int64(value))
		}
	}
	p.packed = encoded.AppendBits(p.packed[:0], values)
	p.compress(p.withLevels(p.packed))
}
