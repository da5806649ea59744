package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/arrowwrite"
	"github.com/edgetol/edgetol/io/internal/csvwrite"
	"github.com/edgetol/edgetol/io/internal/encoded"
	"github.com/edgetol/edgetol/io/internal/parquetwrite"
)

// Format is a file format that tables are written in. It is also the extension of their files.
type Format string

// The formats that can be written.
const (
	Parquet Format = "parquet"
	Arrow   Format = "arrow" // the IPC file format
	CSV     Format = "csv"
)

// WriteOptions says how a table is written.
type WriteOptions struct {
	// Format is Parquet if empty.
	Format Format
	// RawCSV leaves out the apostrophe before text that a spreadsheet would run as a formula.
	RawCSV bool
	// PlainParquet keeps to the PLAIN encoding and Snappy, which every reader has. The files are larger.
	PlainParquet bool
	// Metadata goes into the schema of Arrow files and the footer of Parquet files.
	Metadata map[string]string
}

// Encoder does the heavy part of writing a table, so that it can run on many goroutines. A [Writer] then only puts the
// blocks in order.
type Encoder struct {
	fields []column.Field
	format encoded.Format[any]
	err    error
}

// Block is some encoded rows. It can be written once, by a Writer of the Encoder that made it. The zero Block is empty.
type Block struct {
	encoder *Encoder
	rows    int
	data    any
}

// Rows returns the number of rows in the block.
func (b Block) Rows() int { return b.rows }

// NewEncoder returns an encoder for a table with these columns. An unknown format is reported on first use.
func NewEncoder(fields []column.Field, opts WriteOptions) *Encoder {
	e := &Encoder{fields: slices.Clone(fields)}
	switch {
	case len(fields) == 0:
		e.err = errors.New("a table needs at least one column")
	case opts.Format == Parquet || opts.Format == "":
		e.format = anyFormat[parquetwrite.Block]{parquetwrite.New(e.fields, opts.Metadata, opts.PlainParquet)}
	case opts.Format == Arrow:
		e.format = anyFormat[arrowwrite.Block]{arrowwrite.New(e.fields, opts.Metadata)}
	case opts.Format == CSV:
		e.format = anyFormat[[]byte]{csvwrite.New(e.fields, opts.RawCSV)}
	default:
		e.err = fault.Input("unknown format %q; use parquet, arrow or csv", opts.Format)
	}
	return e
}

// Encode encodes one vector per field. It may be called concurrently, and neither changes nor keeps the vectors.
// Blocks of some tens of thousands of rows are the fastest.
//
// A Text field takes a vector of any kind. Bytes that are not valid UTF-8, which would make other programs refuse the
// file, are written as \xNN.
func (e *Encoder) Encode(columns []column.Vector) (Block, error) {
	if e.err != nil {
		return Block{}, e.err
	}
	if len(columns) != len(e.fields) {
		return Block{}, fmt.Errorf("%d columns given for a table of %d", len(columns), len(e.fields))
	}
	columns = slices.Clone(columns)
	rows := columns[0].Len()
	for c, field := range e.fields {
		switch v := &columns[c]; {
		case v.Len() != rows || len(v.Nulls) > rows:
			return Block{}, fmt.Errorf("column %q has %d rows, not %d", field.Name, max(v.Len(), len(v.Nulls)), rows)
		case !field.Nullable && slices.Contains(v.Nulls, true):
			return Block{}, fmt.Errorf("column %q has a null but is not nullable", field.Name)
		case field.Kind == column.Text && !isUTF8Text(v):
			*v = escapedText(v)
		case field.Kind != v.Kind && rows > 0:
			return Block{}, fmt.Errorf("column %q has values of the wrong kind", field.Name)
		}
	}
	if rows == 0 {
		return Block{}, nil
	}
	data, err := e.format.Encode(columns)
	if err != nil {
		return Block{}, err
	}
	return Block{e, rows, data}, nil
}

func isUTF8Text(v *column.Vector) bool {
	if v.Kind != column.Text || !utf8.Valid(v.Bytes) {
		return false
	}
	// Two broken values can add up to one valid character.
	for _, end := range v.Ends {
		if end < len(v.Bytes) && !utf8.RuneStart(v.Bytes[end]) {
			return false
		}
	}
	return true
}

// escapedText returns the values as valid text. Escapes keep distinct ids apart, which U+FFFD would not.
func escapedText(v *column.Vector) column.Vector {
	text := column.Vector{Kind: column.Text, Nulls: v.Nulls}
	var value []byte
	for i := range v.Len() {
		value = v.Format(value[:0], i)
		for rest := value; len(rest) > 0; {
			r, size := utf8.DecodeRune(rest)
			if r == utf8.RuneError && size == 1 {
				text.Bytes = fmt.Appendf(text.Bytes, `\x%02X`, rest[0])
			} else {
				text.Bytes = append(text.Bytes, rest[:size]...)
			}
			rest = rest[size:]
		}
		text.Ends = append(text.Ends, len(text.Bytes))
	}
	return text
}

// anyFormat and anyFile hide a format's type of block.
type (
	anyFormat[B any] struct{ format encoded.Format[B] }
	anyFile[B any]   struct{ encoded.File[B] }
)

func (f anyFormat[B]) Encode(columns []column.Vector) (any, error) { return f.format.Encode(columns) }

func (f anyFormat[B]) NewFile(out io.Writer) (encoded.File[any], error) {
	file, err := f.format.NewFile(out)
	return anyFile[B]{file}, err
}

func (f anyFile[B]) Write(block any) error { return f.File.Write(block.(B)) }
