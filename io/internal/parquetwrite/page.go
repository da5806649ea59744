package parquetwrite

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/encoded"
)

// pageEncoder makes one page at a time, reusing its memory.
type pageEncoder struct {
	frame  frame  // the compressed page
	levels []byte // which rows have a value; it opens the page, and is empty for a column that is not nullable
	plain  []byte // the page before compression, where it has to be put together
	packed []byte
	runs   []run
	words  []int64
	bools  []bool
	summary
}

// appendPage appends rows [from, to) of a column as a data page with its header.
func (p *pageEncoder) appendPage(dst []byte, field column.Field, v *column.Vector, from, to int) ([]byte, summary, error) {
	p.summary, p.levels = summary{}, p.levels[:0]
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
	if max(p.frame.size, len(p.frame.data)) > math.MaxInt32 {
		return nil, summary{}, errors.New("a block holds more than 2 GiB of text in one column")
	}
	header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
		Type:                 format.DataPage,
		UncompressedPageSize: int32(p.frame.size),
		CompressedPageSize:   int32(len(p.frame.data)),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues:               int32(to - from),
			Encoding:                p.encodings()[0],
			DefinitionLevelEncoding: format.RLE,
			RepetitionLevelEncoding: format.RLE,
			Statistics:              format.Statistics{NullCount: p.nulls},
		}),
	})
	p.uncompressed = int64(len(header) + p.frame.size)
	return append(append(dst, header...), p.frame.data...), p.summary, err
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

func (p *pageEncoder) encodeBools(values []bool) {
	p.hasPlain = true
	for _, value := range []byte{0, 1} {
		if bytes.IndexByte(encoded.Cast[byte](values), value) >= 0 {
			p.ints.add(int64(value), int64(value))
		}
	}
	p.packed = encoded.AppendBits(p.packed[:0], values)
	p.frame.compress(p.withLevels(p.packed))
}

func (p *pageEncoder) encodeText(v *column.Vector, from, to int) {
	p.hasPlain = true
	page := append(p.plain[:0], p.levels...)
	var least, most []byte
	for i := from; i < to; i++ {
		if v.IsNull(i) {
			continue
		}
		text := v.Text(i)
		switch {
		case len(page) == len(p.levels):
			least, most = text, text
		case less(text, least):
			least = text
		case less(most, text):
			most = text
		}
		page = append(binary.LittleEndian.AppendUint32(page, uint32(len(text))), text...)
	}
	if len(page) > len(p.levels) {
		p.texts.add(string(least), string(most))
	}
	p.plain = page
	p.frame.compress(page)
}

// less settles most comparisons by the first byte, without a call.
func less(a, b []byte) bool {
	if len(a) > 0 && len(b) > 0 && a[0] != b[0] {
		return a[0] < b[0]
	}
	return string(a) < string(b)
}
