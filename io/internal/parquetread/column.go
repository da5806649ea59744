package parquetread

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// columnReader decodes one column chunk, any number of rows at a time. It keeps its buffers from chunk to chunk.
type columnReader struct {
	field    *field
	codec    format.CompressionCodec
	pages    pageReader
	unpacked []byte
	left     int // rows in the current page
	levels   hybrid
	repeats  *hybrid // only for a leaf in a list or a map
	values   valueDecoder
}

func (r *columnReader) reset(file *scan.File, from io.ReaderAt, f *field, chunk columnChunk) {
	r.field, r.codec, r.left = f, chunk.codec, 0
	r.pages = pageReader{file: file, from: from, next: chunk.start, end: chunk.start + chunk.size, buffer: r.pages.buffer}
	r.values.field = f
	r.values.dictionary.Reset(f.Kind)
}

// release keeps the reader for another chunk, unless it has held large pages.
func (r *columnReader) release() {
	stored := cap(r.pages.buffer)
	if r.pages.file.Remote {
		stored -= roomFor(r.pages.window())
	}
	if max(stored, cap(r.unpacked), 8*r.values.dictionary.Len()) < scan.LargeBuffer {
		spareReaders.Put(r)
	}
}

// read appends the next n rows to v.
func (r *columnReader) read(v *column.Vector, n int) error {
	for n > 0 {
		for r.left == 0 {
			if err := r.nextPage(); err != nil {
				return err
			}
		}
		rows := min(n, r.left)
		var err error
		if !r.field.optional || r.levels.skipRun(1, rows) {
			err = r.values.read(v, rows)
		} else {
			err = r.readWithNulls(v, rows)
		}
		if err != nil {
			return err
		}
		n, r.left = n-rows, r.left-rows
	}
	return nil
}

// readWithNulls reads the values that are there, then moves them apart to their rows.
func (r *columnReader) readWithNulls(v *column.Vector, rows int) error {
	start := v.Len()
	clear(scan.Extend(&v.Nulls, start-len(v.Nulls)))
	nulls, present := scan.Extend(&v.Nulls, rows), 0
	for done := 0; done < rows; {
		levels, err := r.levels.next(rows - done)
		if err != nil {
			return err
		}
		for i, level := range levels {
			nulls[done+i] = level == 0
			present += int(level)
		}
		done += len(levels)
	}
	if err := r.values.read(v, present); err != nil {
		return err
	}
	if present == rows {
		v.Nulls = v.Nulls[:start]
		for len(v.Nulls) > 0 && !v.Nulls[len(v.Nulls)-1] {
			v.Nulls = v.Nulls[:len(v.Nulls)-1]
		}
		return nil
	}
	switch v.Kind {
	case column.Int:
		spread(&v.Ints, nulls, present)
	case column.Float:
		spread(&v.Floats, nulls, present)
	case column.Bool:
		spread(&v.Bools, nulls, present)
	default:
		spread(&v.Ends, nulls, present)
		for i := max(start, 1); i < len(v.Ends); i++ {
			v.Ends[i] = max(v.Ends[i], v.Ends[i-1])
		}
	}
	return nil
}

// spread moves the last present elements of *s to the places that nulls leaves for them, and zeroes the others.
func spread[T any](s *[]T, nulls []bool, present int) {
	scan.Extend(s, len(nulls)-present)
	values := (*s)[len(*s)-len(nulls):]
	var zero T
	for i := len(nulls) - 1; i >= 0; i-- {
		if nulls[i] {
			values[i] = zero
		} else {
			present--
			values[i] = values[present]
		}
	}
}

func (r *columnReader) nextPage() error {
	body, err := r.pages.read()
	if err != nil {
		return err
	}
	header := &r.pages.header
	size := int(header.UncompressedPageSize)
	switch header.Type {
	case format.DictionaryPage:
		if body, err = r.unpack(body, size); err != nil {
			return err
		}
		return r.values.setDictionary(body, int(header.DictionaryPageHeader.V.NumValues))
	case format.DataPage:
		page := &header.DataPageHeader.V
		if body, err = r.unpack(body, size); err != nil {
			return err
		}
		if r.repeats != nil {
			if page.RepetitionLevelEncoding != format.RLE {
				return r.unsupported("the " + page.RepetitionLevelEncoding.String() + " encoding for its lists")
			}
			var levels []byte
			if levels, body, err = cutPrefixed(body); err != nil {
				return err
			}
			r.repeats.reset(levels, 1)
		}
		if r.field.optional {
			if page.DefinitionLevelEncoding != format.RLE {
				return r.unsupported("the " + page.DefinitionLevelEncoding.String() + " encoding for its nulls")
			}
			var levels []byte
			if levels, body, err = cutPrefixed(body); err != nil {
				return err
			}
			r.levels.reset(levels, r.field.levelBits())
		}
		return r.startPage(page.Encoding, body, page.NumValues)
	case format.DataPageV2:
		page := &header.DataPageHeaderV2.V
		from := int(page.RepetitionLevelsByteLength)
		to := from + int(page.DefinitionLevelsByteLength)
		if from < 0 || to < from || to > len(body) || to > size {
			return errShort
		}
		if r.repeats != nil {
			r.repeats.reset(body[:from], 1)
		}
		r.levels.reset(body[from:to], r.field.levelBits())
		if body = body[to:]; page.IsCompressed.V || !page.IsCompressed.Valid {
			if body, err = r.unpack(body, size-to); err != nil {
				return err
			}
		}
		return r.startPage(page.Encoding, body, page.NumValues)
	}
	return nil
}

func (r *columnReader) startPage(encoding format.Encoding, data []byte, rows int32) error {
	if rows < 0 {
		return errors.New("a page has a negative number of rows")
	}
	r.left = int(rows)
	err := r.values.reset(encoding, data)
	if errors.Is(err, errEncoding) {
		return r.unsupported("the " + encoding.String() + " encoding")
	}
	return err
}

func (r *columnReader) unpack(body []byte, size int) ([]byte, error) {
	if r.codec == format.Uncompressed || len(body) == 0 {
		return body, nil
	}
	r.unpacked = sized(r.unpacked, size)
	err := decompress(r.codec, r.unpacked, body)
	if errors.Is(err, errCodec) {
		err = r.unsupported(r.codec.String() + " compression")
	}
	return r.unpacked, err
}

func (r *columnReader) unsupported(what string) error {
	return r.pages.file.Errorf("column %q uses %s, which is not supported; write the file again with default settings", r.field.Name, what)
}

// cutPrefixed splits off a section that follows its four-byte length.
func cutPrefixed(data []byte) (section, rest []byte, err error) {
	if len(data) < 4 || uint64(binary.LittleEndian.Uint32(data)) > uint64(len(data)-4) {
		return nil, nil, errShort
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end], data[end:], nil
}
