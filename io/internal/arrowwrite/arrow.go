// Package arrowwrite encodes tables as Arrow IPC files. They are not compressed, so every reader opens them and they
// can be mapped into memory.
package arrowwrite

import (
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/encoded"
)

var types = [...]arrow.DataType{
	column.Int:   arrow.PrimitiveTypes.Int64,
	column.Float: arrow.PrimitiveTypes.Float64,
	column.Text:  arrow.BinaryTypes.String,
	column.Bool:  arrow.FixedWidthTypes.Boolean,
}

// Encoder is the [encoded.Format] of Arrow.
type Encoder struct {
	schema  *arrow.Schema
	buffers encoded.Buffers
}

// Block is one record batch.
type Block struct {
	record arrow.Record
	memory []byte
}

// New returns an encoder whose files carry the metadata in their schema.
func New(fields []column.Field, metadata map[string]string) *Encoder {
	arrowFields := make([]arrow.Field, len(fields))
	for i, field := range fields {
		arrowFields[i] = arrow.Field{Name: field.Name, Type: types[field.Kind], Nullable: field.Nullable}
	}
	keys := slices.Sorted(maps.Keys(metadata))
	values := make([]string, len(keys))
	for i, key := range keys {
		values[i] = metadata[key]
	}
	sorted := arrow.NewMetadata(keys, values)
	return &Encoder{schema: arrow.NewSchema(arrowFields, &sorted)}
}

// Encode copies the columns into a record batch.
func (e *Encoder) Encode(columns []column.Vector) (Block, error) {
	rows, size := columns[0].Len(), 0
	for i := range columns {
		if len(columns[i].Bytes) > math.MaxInt32 {
			return Block{}, errors.New("a block holds more than 2 GiB of text in one column")
		}
		size += 8*rows + rows/8 + len(columns[i].Bytes) + 32
	}
	space := arena{slices.Grow(e.buffers.Get(), size)}
	arrays := make([]arrow.Array, len(columns))
	for i := range columns {
		v := &columns[i]
		validity, nulls := space.validity(v.Nulls, rows)
		buffers := append([]*memory.Buffer{validity}, space.values(v)...)
		arrays[i] = array.MakeFromData(array.NewData(types[v.Kind], rows, buffers, nil, nulls, 0))
	}
	return Block{array.NewRecord(e.schema, arrays, int64(rows)), space.used}, nil
}

// arena lays out a batch's buffers in one allocation.
type arena struct{ used []byte }

// take is given a.used with more bytes appended. It returns those as a buffer, and aligns the next one.
func (a *arena) take(grown []byte) *memory.Buffer {
	buffer := memory.NewBufferBytes(grown[len(a.used):len(grown):len(grown)])
	a.used = append(grown, make([]byte, -len(grown)&7)...) //nolint:gocritic // grown is a.used
	return buffer
}

func (a *arena) validity(nulls []bool, rows int) (*memory.Buffer, int) {
	if !slices.Contains(nulls, true) {
		return nil, 0
	}
	grown := encoded.AppendBits(a.used, nulls)
	buffer := a.take(append(grown, make([]byte, (rows+7)/8-(len(nulls)+7)/8)...))
	bits := buffer.Bytes()
	count := bitutil.CountSetBits(bits, 0, rows)
	for i := range bits {
		bits[i] = ^bits[i]
	}
	return buffer, count
}

func (a *arena) values(v *column.Vector) []*memory.Buffer {
	switch v.Kind {
	case column.Int:
		return []*memory.Buffer{a.take(append(a.used, encoded.Cast[byte](v.Ints)...))}
	case column.Float:
		return []*memory.Buffer{a.take(append(a.used, encoded.Cast[byte](v.Floats)...))}
	case column.Bool:
		return []*memory.Buffer{a.take(encoded.AppendBits(a.used, v.Bools))}
	default:
		grown := binary.NativeEndian.AppendUint32(a.used, 0)
		for _, end := range v.Ends {
			grown = binary.NativeEndian.AppendUint32(grown, uint32(end))
		}
		offsets := a.take(grown)
		return []*memory.Buffer{offsets, a.take(append(a.used, v.Bytes...))}
	}
}

// NewFile starts an IPC file.
func (e *Encoder) NewFile(out io.Writer) (encoded.File[Block], error) {
	writer, err := ipc.NewFileWriter(&positioned{out: out}, ipc.WithSchema(e.schema))
	return file{writer, &e.buffers}, err
}

// Stream is an [Encoder] whose files are IPC streams.
type Stream struct{ *Encoder }

// NewFile starts an IPC stream.
func (s Stream) NewFile(out io.Writer) (encoded.File[Block], error) {
	return file{ipc.NewWriter(out, ipc.WithSchema(s.schema)), &s.buffers}, nil
}

type file struct {
	writer interface {
		Write(arrow.Record) error
		io.Closer
	}
	buffers *encoded.Buffers
}

func (f file) Write(block Block) error {
	defer f.buffers.Put(block.memory)
	return f.writer.Write(block.record)
}

func (f file) Finish() error { return f.writer.Close() }

// positioned is as much of an io.WriteSeeker as the IPC writer needs: it only asks where it is.
type positioned struct {
	out      io.Writer
	position int64
}

func (p *positioned) Write(data []byte) (int, error) {
	n, err := p.out.Write(data)
	p.position += int64(n)
	return n, err
}

func (p *positioned) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.position, nil
}
