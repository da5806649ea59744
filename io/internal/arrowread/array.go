package arrowread

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// arrayReader decodes one array from start to end. Every read but the last takes a multiple of 8 rows.
type arrayReader struct {
	storage
	hasNulls               bool
	validity, values, text buffer
	offset                 int64    // where the next value starts in text
	viewed                 [][]byte // the text that views point into
	indexes                column.Vector
}

func (r *arrayReader) reset(from body, at position, stored storage) error {
	r.storage, r.viewed = stored, nil
	first, viewed, err := from.span(at, stored)
	if err != nil || r.code == typeNull {
		return err
	}
	if r.hasNulls = word(from.nodes, 2*at.nodes+1) != 0; r.hasNulls {
		if err := r.validity.open(from, first); err != nil {
			return err
		}
	}
	if err := r.values.open(from, first+1); err != nil || from.rows == 0 {
		return err
	}
	switch {
	case r.hasOffsets():
		return r.startText(from, first+2)
	case r.isView():
		return r.loadViewed(from, first+2, viewed)
	}
	return nil
}

// release keeps the reader for another chunk, without what is large.
func (r *arrayReader) release() {
	if r.viewed = nil; !r.validity.large && !r.values.large && !r.text.large {
		spareReaders.Put(r)
	}
}

// reserve makes room in an empty vector for all of the array, so that it is not copied as it grows.
func (r *arrayReader) reserve(v *column.Vector, rows int64) {
	if v.Kind != column.Text || r.width == 0 || rows == 0 {
		return
	}
	var text int64
	if r.hasOffsets() {
		text = r.text.likelySize()
	}
	for _, data := range r.viewed {
		text += int64(len(data))
	}
	rows = min(rows, r.values.likelySize()/int64(r.width))
	scan.MakeRoom(text + 8*rows)
	v.Bytes, v.Ends = make([]byte, 0, text), make([]int, 0, rows)
}

func (r *arrayReader) startText(from body, index int) error {
	if err := r.text.open(from, index); err != nil {
		return err
	}
	data, err := r.values.next(r.width)
	if err != nil {
		return err
	}
	if r.offset = r.offsetAt(data, 0); r.offset < 0 {
		return errShort
	}
	_, err = io.CopyN(io.Discard, r.text.Reader, r.offset)
	return err
}

func (r *arrayReader) offsetAt(data []byte, i int) int64 {
	if r.width == 4 {
		return int64(int32(binary.LittleEndian.Uint32(data[4*i:])))
	}
	return int64(binary.LittleEndian.Uint64(data[8*i:]))
}

func (r *arrayReader) loadViewed(from body, first, count int) error {
	room := int64(maxHeld)
	for i := range count {
		if err := r.text.open(from, first+i); err != nil {
			return err
		}
		size := r.text.likelySize()
		if room -= size; room <= 0 {
			return from.file.Errorf("a batch is over the limit of 1 GiB of text in a view column; write smaller batches")
		}
		scan.MakeRoom(size)
		data := make([]byte, size)
		if err := r.text.fill(data); err != nil {
			return err
		}
		r.viewed = append(r.viewed, data)
	}
	return nil
}

// read appends n rows to v.
func (r *arrayReader) read(v *column.Vector, n int) error {
	if r.code == typeNull {
		for range n {
			v.AppendNull()
		}
		return nil
	}
	if r.hasNulls {
		valid, err := r.validity.next((n + 7) / 8)
		if err != nil {
			return err
		}
		for i, start := 0, v.Len(); i < n; i++ {
			if valid[i/8]>>(i%8)&1 == 0 {
				scan.SetNull(v, start+i)
			}
		}
	}
	size := n * r.width
	if r.code == typeBool {
		size = (n + 7) / 8
	}
	data, err := r.values.next(size)
	if err != nil {
		return err
	}
	switch {
	case r.code == typeBool:
		for i := range n {
			v.AppendBool(data[i/8]>>(i%8)&1 != 0)
		}
	case r.code == typeInt:
		r.widen(scan.Extend(&v.Ints, n), data)
	case r.code == typeFloat && r.width == 8:
		scan.CopyWords(scan.Extend(&v.Floats, n), data)
	case r.code == typeFloat && r.width == 4:
		floats := scan.Extend(&v.Floats, n)
		for i := range floats {
			floats[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
		}
	case r.code == typeFloat, r.code == typeDecimal, r.code == typeFixedBinary:
		for i := range n {
			v.AppendText(data[i*r.width:][:r.width])
		}
	case r.isView():
		return r.readViews(v, data)
	default:
		return r.readText(v, data, n)
	}
	return nil
}

func (r *arrayReader) widen(ints []int64, data []byte) {
	mask := int64(-1)
	if !r.signed {
		mask = 1<<(8*r.width) - 1
	}
	switch r.width {
	case 1:
		for i := range ints {
			ints[i] = int64(int8(data[i])) & mask
		}
	case 2:
		for i := range ints {
			ints[i] = int64(int16(binary.LittleEndian.Uint16(data[2*i:]))) & mask
		}
	case 4:
		for i := range ints {
			ints[i] = int64(int32(binary.LittleEndian.Uint32(data[4*i:]))) & mask
		}
	default:
		scan.CopyWords(ints, data)
	}
}

func (r *arrayReader) readText(v *column.Vector, offsets []byte, n int) error {
	start, last := r.offset, r.offset
	ends := scan.Extend(&v.Ends, n)
	for i := range ends {
		end := r.offsetAt(offsets, i)
		switch {
		case end < last:
			return errors.New("its offsets are out of order")
		case end-last > scan.MaxValue:
			return scan.ErrLongValue
		}
		ends[i], last = len(v.Bytes)+int(end-start), end
	}
	r.offset = last
	return r.text.fill(scan.Extend(&v.Bytes, int(last-start)))
}

// readViews reads 16-byte views: a length, then either the text or a prefix, a buffer's number and an offset.
func (r *arrayReader) readViews(v *column.Vector, views []byte) error {
	for ; len(views) > 0; views = views[16:] {
		switch size := binary.LittleEndian.Uint32(views); {
		case v.IsNull(len(v.Ends)):
			v.AppendText(nil)
		case size <= 12:
			v.AppendText(views[4 : 4+size])
		case size > scan.MaxValue:
			return scan.ErrLongValue
		default:
			buffer, start := int64(binary.LittleEndian.Uint32(views[8:])), int64(binary.LittleEndian.Uint32(views[12:]))
			if buffer >= int64(len(r.viewed)) || start+int64(size) > int64(len(r.viewed[buffer])) {
				return errShort
			}
			v.AppendText(r.viewed[buffer][start:][:size])
		}
	}
	return nil
}
