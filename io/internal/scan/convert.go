package scan

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/edgetol/edgetol/io/column"
)

// Meaning says how to take the values that a decoder put in a vector.
type Meaning uint8

// The meanings of stored values.
const (
	Plain    Meaning = iota
	Unsigned         // Int: the bits of a uint64
	Single           // Float: widened from 32 bits
	Half             // Text: the two bytes of a float16
	Decimal          // Int, or Text in big-endian two's complement: a number times 10^Scale
	Date             // Int: days since 1970
	Binary           // Text: any bytes
	UUID             // Text: 16 bytes
	Refused          // neither id, number nor text
)

// Field is a column of a typed file.
type Field struct {
	Name    string
	Kind    column.Kind // what the decoder gives
	Meaning Meaning
	Scale   int
	Holds   string // for messages: "timestamps", "lists"
}

// Check returns an error that names the column if it cannot be read as asked.
func (f *File) Check(field *Field, as As) error {
	numeric := as == ID || as == Number
	switch {
	case field.Meaning == Refused, field.Kind == column.Bool && numeric,
		as == Number && (field.Meaning == Date || field.Meaning == UUID):
		need := [...]string{ID: "ids", Number: "numbers", Text: "text", Stored: "plain values"}[as]
		return f.Errorf("column %q holds %s, not %s; choose another column, or cast this one", field.Name, field.Holds, need)
	case field.Meaning == Decimal && (field.Scale < -maxScale || field.Scale > maxScale):
		return f.Errorf("column %q holds decimals of scale %d, beyond the limit of %d", field.Name, field.Scale, maxScale)
	}
	return nil
}

// Convert turns vector col of b, as decoded from field, into what as asks for. The field has passed Check.
func (f *File) Convert(b *Batch, col int, field *Field, as As) {
	c := converter{f, b, col, &b.Columns[col], field}
	v := c.v
	switch field.Meaning {
	case Unsigned:
		c.unsigned(as)
	case Half:
		c.half()
	case Decimal:
		c.decimal(as)
	case Date:
		rewrite(v, func(dst []byte, from *column.Vector, i int) []byte {
			return time.Unix(from.Ints[i]*86400, 0).UTC().AppendFormat(dst, time.DateOnly)
		})
	case UUID:
		rewrite(v, appendUUID)
	default:
		if v.Kind == column.Text {
			escapeBytes(v, field.Meaning == Binary)
		}
	}
	switch {
	case as == Text:
		v.ToText()
	case as == ID && v.Kind == column.Float:
		c.floatsToIDs()
	case as == Number && v.Kind == column.Int:
		c.intsToNumbers()
	case as == Number && v.Kind == column.Text:
		c.textToNumbers()
	}
}

type converter struct {
	file  *File
	batch *Batch
	col   int
	v     *column.Vector
	field *Field
}

const notWhole = "is not a whole number, so it cannot be an id"

func (c converter) reject(row int, value, reason string) {
	c.batch.Reject(row, c.col, value, reason)
	SetNull(c.v, row)
}

// become gives the vector another kind, whose slice the caller has filled.
func (c converter) become(kind column.Kind) {
	v := c.v
	switch v.Kind {
	case column.Int:
		v.Ints = v.Ints[:0]
	case column.Float:
		v.Floats = v.Floats[:0]
	default:
		v.Bytes, v.Ends = v.Bytes[:0], v.Ends[:0]
	}
	v.Kind = kind
}

// WarnRounded reports an integer that a float64 cannot hold.
func (f *File) WarnRounded(name, integer string) {
	f.Warn("rounded "+name, fmt.Sprintf("%s: column %q has integers that a float64 cannot hold, such as %s; "+
		"they are rounded, so close values may tie", f.Path, name, Shorten(integer)))
}

func (c converter) intsToNumbers() {
	ints := c.v.Ints
	floats := Extend(&c.v.Floats, len(ints))
	var large uint64
	for i, x := range ints {
		floats[i] = float64(x)
		large |= uint64(x + 1<<53)
	}
	for i := 0; large>>54 != 0 && i < len(ints); i++ {
		if (floats[i] >= 1<<63 || int64(floats[i]) != ints[i]) && !c.v.IsNull(i) {
			c.file.WarnRounded(c.field.Name, c.v.String(i))
			break
		}
	}
	c.become(column.Float)
}

func (c converter) unsigned(as As) {
	var all int64
	for _, x := range c.v.Ints {
		all |= x
	}
	if all >= 0 {
		return
	}
	rewrite(c.v, func(dst []byte, from *column.Vector, i int) []byte {
		return strconv.AppendUint(dst, uint64(from.Ints[i]), 10)
	})
	if as == Number {
		c.textToNumbers()
	}
}

func (c converter) floatsToIDs() {
	exact := float64(1 << 53)
	switch c.field.Meaning {
	case Single:
		exact = 1 << 24
	case Half:
		exact = 1 << 11
	}
	ints, warned := Extend(&c.v.Ints, len(c.v.Floats)), false
	for i, x := range c.v.Floats {
		ints[i] = int64(x)
		if float64(ints[i]) == x && math.Abs(x) <= exact {
			continue
		}
		switch {
		case c.v.IsNull(i):
		case math.IsNaN(x): // how pandas marks a missing id
			SetNull(c.v, i)
		case x != math.Trunc(x):
			c.reject(i, c.v.String(i), notWhole)
		case math.Abs(x) >= 1<<63:
			c.reject(i, c.v.String(i), "is too large for an id held as a float")
		default:
			if !warned {
				c.file.Warn("float ids "+c.field.Name, fmt.Sprintf("%s: column %q holds ids as floats, and some, such as %d, "+
					"are so large that different ids may have become one; store them as integers or text", c.file.Path, c.field.Name, ints[i]))
			}
			warned = true
			continue
		}
		ints[i] = 0
	}
	c.become(column.Int)
}

func (c converter) textToNumbers() {
	floats, warned := Extend(&c.v.Floats, len(c.v.Ends)), false
	for i := range floats {
		text := TrimSpace(c.v.Text(i))
		floats[i] = 0
		if len(text) == 0 {
			SetNull(c.v, i)
			continue
		}
		x, verdict := ParseNumber(text, PointAssumed)
		switch verdict {
		case Exact:
		case Rounded:
			if !warned {
				c.file.WarnRounded(c.field.Name, string(text))
			}
			warned = true
		default:
			c.reject(i, string(text), verdict.Reason())
		}
		floats[i] = x
	}
	c.become(column.Float)
}
