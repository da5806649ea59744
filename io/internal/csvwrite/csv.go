// Package csvwrite encodes tables as CSV: RFC 4180 in UTF-8, with a header and Unix line ends.
package csvwrite

import (
	"bytes"
	"io"
	"math"
	"strconv"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/encoded"
)

// Encoder is the [encoded.Format] of CSV. A block is whole lines.
type Encoder struct {
	fields  []column.Field
	raw     bool
	buffers encoded.Buffers
}

// New returns an encoder. Unless raw is set, text that a spreadsheet would run as a formula gets a leading apostrophe.
func New(fields []column.Field, raw bool) *Encoder { return &Encoder{fields: fields, raw: raw} }

// lastFloat is where a column's latest number was written. Runs are common, and copying is faster than formatting.
type lastFloat struct {
	bits       uint64
	start, end int
}

// Encode formats the rows. A null is an empty cell, and empty text is "".
func (e *Encoder) Encode(columns []column.Vector) ([]byte, error) {
	out := e.buffers.Get()
	lasts := make([]lastFloat, len(columns))
	for row := range columns[0].Len() {
		for c := range columns {
			switch v := &columns[c]; {
			case v.IsNull(row):
			case v.Kind == column.Int:
				out = strconv.AppendInt(out, v.Ints[row], 10)
			case v.Kind == column.Float:
				out = lasts[c].append(out, v.Floats[row])
			case v.Kind == column.Text:
				out = e.appendText(out, v.Text(row))
			default:
				out = strconv.AppendBool(out, v.Bools[row])
			}
			out = append(out, ',')
		}
		out[len(out)-1] = '\n'
	}
	return e.buffers.Fit(out), nil
}

func (last *lastFloat) append(out []byte, x float64) []byte {
	bits, start := math.Float64bits(x), len(out)
	if bits == last.bits && last.end > 0 {
		return append(out, out[last.start:last.end]...)
	}
	out = column.FormatFloat(out, x)
	*last = lastFloat{bits, start, len(out)}
	return out
}

// Semicolons and tabs are quoted too: some spreadsheets split at them, and would start a new cell inside the text.
var needsQuotes = [256]bool{',': true, '"': true, '\n': true, '\r': true, ';': true, '\t': true}

func (e *Encoder) appendText(out, text []byte) []byte {
	quoted := len(text) == 0 || text[0] == ' ' || text[0] == '#' || text[len(text)-1] == ' '
	for _, c := range text {
		quoted = quoted || needsQuotes[c]
	}
	if quoted {
		out = append(out, '"')
	}
	if !e.raw && isFormula(text) {
		out = append(out, '\'')
	}
	if !quoted {
		return append(out, text...)
	}
	for _, c := range text {
		if out = append(out, c); c == '"' {
			out = append(out, c)
		}
	}
	return append(out, '"')
}

// isFormula reports whether a spreadsheet might run the text. A plain negative number is only a number.
func isFormula(text []byte) bool {
	for len(text) > 0 && text[0] == ' ' {
		text = text[1:]
	}
	if len(text) == 0 {
		return false
	}
	switch text[0] {
	case '=', '+', '@', '\t', '\r', '\n':
		return true
	case '-':
		whole, fraction, _ := bytes.Cut(text[1:], []byte("."))
		return len(whole) == 0 || !allDigits(whole) || !allDigits(fraction)
	}
	return false
}

func allDigits(text []byte) bool { return len(bytes.TrimLeft(text, "0123456789")) == 0 }

// NewFile writes the header.
func (e *Encoder) NewFile(out io.Writer) (encoded.File[[]byte], error) {
	var header []byte
	for _, field := range e.fields {
		header = append(e.appendText(header, []byte(field.Name)), ',')
	}
	header[len(header)-1] = '\n'
	_, err := out.Write(header)
	return file{out, &e.buffers}, err
}

type file struct {
	out     io.Writer
	buffers *encoded.Buffers
}

func (f file) Write(lines []byte) error {
	defer f.buffers.Put(lines)
	_, err := f.out.Write(lines)
	return err
}

func (file) Finish() error { return nil }
