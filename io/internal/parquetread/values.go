package parquetread

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

var (
	errShort    = errors.New("a page ends before its values do")
	errEncoding = errors.New("unsupported encoding")
)

// valueDecoder decodes the values of one page, nulls left out, a piece at a time.
type valueDecoder struct {
	field      *field
	dictionary column.Vector
	encoding   format.Encoding
	data       []byte
	done       int // values taken, where data is not consumed as they are

	indexes           hybrid
	numbers, prefixes delta
	lengths           []int64
	scratch           []byte // transposed values, or the last text value
}

func (d *valueDecoder) setDictionary(data []byte, n int) error {
	if n < 0 || n > 8*len(data) {
		return errShort
	}
	d.dictionary.Reset(d.field.Kind)
	if d.field.Kind == column.Text {
		scan.MakeRoom(int64(len(data) + 8*n))
		d.dictionary.Bytes = slices.Grow(d.dictionary.Bytes, len(data))
	}
	d.data, d.done = data, 0
	return d.plain(&d.dictionary, n)
}

func (d *valueDecoder) reset(encoding format.Encoding, data []byte) (err error) {
	d.encoding, d.data, d.done, d.scratch = encoding, data, 0, d.scratch[:0]
	kind := d.field.Kind
	switch {
	case encoding == format.Plain, encoding == format.ByteStreamSplit && d.field.width > 0:
	case len(data) == 0: // a page of nulls
		d.encoding = format.Plain
	case encoding == format.PlainDictionary, encoding == format.RLEDictionary: //nolint:staticcheck // older files use the first
		if data[0] > 32 {
			return errWidth
		}
		d.indexes.reset(data[1:], uint(data[0]))
	case encoding == format.RLE && kind == column.Bool:
		data, _, err = cutPrefixed(data)
		d.indexes.reset(data, 1)
	case encoding == format.DeltaBinaryPacked && kind == column.Int:
		err = d.numbers.reset(data)
	case encoding == format.DeltaByteArray && kind == column.Text:
		if data, err = d.prefixes.resetAndSkip(data); err != nil {
			return err
		}
		fallthrough
	case encoding == format.DeltaLengthByteArray && kind == column.Text:
		d.data, err = d.numbers.resetAndSkip(data)
	default:
		return errEncoding
	}
	return err
}

// read appends n values to v.
func (d *valueDecoder) read(v *column.Vector, n int) error {
	if n == 0 {
		return nil
	}
	switch d.encoding {
	case format.Plain:
		return d.plain(v, n)
	case format.ByteStreamSplit:
		return d.split(v, n)
	case format.DeltaBinaryPacked:
		return d.deltaInts(scan.Extend(&v.Ints, n))
	case format.DeltaLengthByteArray, format.DeltaByteArray:
		return d.deltaText(v, n)
	}
	dictionary := &d.dictionary
	if d.encoding == format.RLE {
		dictionary = &column.Vector{Kind: column.Bool, Bools: []bool{false, true}}
	}
	for n > 0 {
		indexes, err := d.indexes.next(n)
		if err != nil {
			return err
		}
		if err := scan.Gather(v, dictionary, indexes); err != nil {
			return err
		}
		n -= len(indexes)
	}
	return nil
}

func (d *valueDecoder) plain(v *column.Vector, n int) error {
	switch width := d.field.width; {
	case width > 0:
		if n > len(d.data)/width {
			return errShort
		}
		d.fixed(v, d.data[:n*width], n)
		d.data = d.data[n*width:]
		return nil
	case v.Kind == column.Bool:
		if d.done+n > 8*len(d.data) {
			return errShort
		}
		for range n {
			v.AppendBool(d.data[d.done/8]>>(d.done%8)&1 != 0)
			d.done++
		}
		return nil
	case n > len(d.data)/4:
		return errShort
	}
	data, text, ends := d.data, v.Bytes, scan.Extend(&v.Ends, n)
	for i := range ends {
		if len(data) < 4 {
			return errShort
		}
		size := uint(binary.LittleEndian.Uint32(data))
		if data = data[4:]; size > uint(len(data)) {
			return errShort
		}
		if size > scan.MaxValue && d.field.nested == nil {
			return scan.ErrLongValue
		}
		text, data = scan.AppendShort(text, data[:size]), data[size:]
		ends[i] = len(text)
	}
	d.data, v.Bytes = data, text
	return nil
}

// fixed appends the n values of equal width that data holds.
func (d *valueDecoder) fixed(v *column.Vector, data []byte, n int) {
	switch d.field.physical {
	case format.Int64:
		scan.CopyWords(scan.Extend(&v.Ints, n), data)
	case format.Double:
		scan.CopyWords(scan.Extend(&v.Floats, n), data)
	case format.Int32:
		ints, mask := scan.Extend(&v.Ints, n), d.mask32()
		for i := range ints {
			ints[i] = int64(int32(binary.LittleEndian.Uint32(data[4*i:4*i+4]))) & mask
		}
	case format.Float:
		floats := scan.Extend(&v.Floats, n)
		for i := range floats {
			floats[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i : 4*i+4])))
		}
	default:
		ends := scan.Extend(&v.Ends, n)
		for i := range ends {
			ends[i] = len(v.Bytes) + (i+1)*d.field.width
		}
		v.Bytes = append(v.Bytes, data...)
	}
}

// mask32 undoes the sign extension of a 32-bit value that is unsigned.
func (d *valueDecoder) mask32() int64 {
	if d.field.unsigned {
		return math.MaxUint32
	}
	return -1
}

// split reads a page that holds every value's first byte, then every value's second, and so on.
func (d *valueDecoder) split(v *column.Vector, n int) error {
	width := d.field.width
	count := len(d.data) / width
	if d.done+n > count || count*width != len(d.data) {
		return errShort
	}
	d.scratch = sized(d.scratch, n*width)
	joined := d.scratch
	for place := range width {
		for i, b := range d.data[place*count+d.done:][:n] {
			joined[i*width+place] = b
		}
	}
	d.done += n
	d.fixed(v, joined, n)
	return nil
}

func (d *valueDecoder) deltaInts(ints []int64) error {
	err := d.numbers.read(ints)
	if d.field.width == 4 {
		mask := d.mask32()
		for i, x := range ints {
			ints[i] = int64(int32(x)) & mask
		}
	}
	return err
}

// deltaText reads values stored as lengths and bytes, each perhaps after a part of the value before it.
func (d *valueDecoder) deltaText(v *column.Vector, n int) error {
	d.lengths = d.lengths[:0]
	both := scan.Extend(&d.lengths, 2*n)
	lengths, shared := both[:n], both[n:]
	err := d.numbers.read(lengths)
	if clear(shared); err == nil && d.encoding == format.DeltaByteArray {
		err = d.prefixes.read(shared)
	}
	if err != nil {
		return err
	}
	data, text, last, ends := d.data, v.Bytes, d.scratch, scan.Extend(&v.Ends, n)
	for i := range ends {
		prefix, suffix := uint(uint32(shared[i])), uint(uint32(lengths[i]))
		switch {
		case prefix > uint(len(last)) || suffix > uint(len(data)):
			return errShort
		case prefix+suffix > scan.MaxValue && d.field.nested == nil:
			return scan.ErrLongValue
		case d.field.width > 0 && int(prefix+suffix) != d.field.width:
			return errors.New("a value has the wrong length")
		}
		start := len(text)
		if prefix > 0 {
			text = append(text, last[:prefix]...)
		}
		text = scan.AppendShort(text, data[:suffix])
		data, last, ends[i] = data[suffix:], text[start:], len(text)
	}
	d.data, v.Bytes, d.scratch = data, text, append(d.scratch[:0], last...)
	return nil
}
