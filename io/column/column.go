// Package column holds table data in memory, a column at a time, between the file formats and their users.
package column

import (
	"math"
	"strconv"
)

// Kind is the type of a column's values.
type Kind uint8

// The kinds of column.
const (
	Int Kind = iota
	Float
	Text
	Bool
)

// Field describes one column of a table that is written.
type Field struct {
	Name     string
	Kind     Kind
	Nullable bool
}

// Vector is a run of one column's values. Only the slices of its Kind are in use.
// A null value still takes a place in them.
type Vector struct {
	Kind   Kind
	Ints   []int64
	Floats []float64
	Bools  []bool
	// Text value i is Bytes[Ends[i-1]:Ends[i]]; the first starts at 0.
	Bytes []byte
	Ends  []int
	// Nulls marks the null values. It may stop early: values past its end are not null.
	Nulls []bool
}

// Reset empties the vector and gives it a kind, keeping its memory.
func (v *Vector) Reset(kind Kind) {
	*v = Vector{kind, v.Ints[:0], v.Floats[:0], v.Bools[:0], v.Bytes[:0], v.Ends[:0], v.Nulls[:0]}
}

// Len returns the number of values, nulls included.
func (v *Vector) Len() int {
	return len(v.Ints) + len(v.Floats) + len(v.Bools) + len(v.Ends)
}

// IsNull reports whether value i is null.
func (v *Vector) IsNull(i int) bool { return i < len(v.Nulls) && v.Nulls[i] }

// Text returns value i of a Text vector, without copying it.
func (v *Vector) Text(i int) []byte {
	if i == 0 {
		return v.Bytes[:v.Ends[0]]
	}
	return v.Bytes[v.Ends[i-1]:v.Ends[i]]
}

// AppendInt adds a value to an Int vector.
func (v *Vector) AppendInt(x int64) { v.Ints = append(v.Ints, x) }

// AppendFloat adds a value to a Float vector.
func (v *Vector) AppendFloat(x float64) { v.Floats = append(v.Floats, x) }

// AppendBool adds a value to a Bool vector.
func (v *Vector) AppendBool(x bool) { v.Bools = append(v.Bools, x) }

// AppendText adds a copy of text to a Text vector.
func (v *Vector) AppendText(text []byte) {
	v.Bytes = append(v.Bytes, text...)
	v.Ends = append(v.Ends, len(v.Bytes))
}

// AppendString adds a value to a Text vector.
func (v *Vector) AppendString(text string) {
	v.Bytes = append(v.Bytes, text...)
	v.Ends = append(v.Ends, len(v.Bytes))
}

// AppendNull adds a null to a vector of any kind.
func (v *Vector) AppendNull() {
	v.Nulls = append(v.Nulls, make([]bool, v.Len()-len(v.Nulls))...)
	v.Nulls = append(v.Nulls, true)
	switch v.Kind {
	case Int:
		v.AppendInt(0)
	case Float:
		v.AppendFloat(0)
	case Text:
		v.AppendText(nil)
	case Bool:
		v.AppendBool(false)
	}
}

// AppendFrom adds value i of another vector. Where the kinds differ, v becomes Text, so no value is lost.
func (v *Vector) AppendFrom(from *Vector, i int) {
	switch {
	case from.IsNull(i):
		v.AppendNull()
	case v.Kind == Text || v.Kind != from.Kind:
		v.ToText()
		v.Bytes = from.Format(v.Bytes, i)
		v.Ends = append(v.Ends, len(v.Bytes))
	case v.Kind == Int:
		v.AppendInt(from.Ints[i])
	case v.Kind == Float:
		v.AppendFloat(from.Floats[i])
	default:
		v.AppendBool(from.Bools[i])
	}
}

// ToText turns the vector into a Text vector of its formatted values.
func (v *Vector) ToText() {
	if v.Kind == Text {
		return
	}
	for i := range v.Len() {
		v.Bytes = v.Format(v.Bytes, i)
		v.Ends = append(v.Ends, len(v.Bytes))
	}
	v.Kind, v.Ints, v.Floats, v.Bools = Text, v.Ints[:0], v.Floats[:0], v.Bools[:0]
}

// Format appends value i to dst as text. A null is empty.
func (v *Vector) Format(dst []byte, i int) []byte {
	switch {
	case v.IsNull(i):
		return dst
	case v.Kind == Int:
		return strconv.AppendInt(dst, v.Ints[i], 10)
	case v.Kind == Float:
		return FormatFloat(dst, v.Floats[i])
	case v.Kind == Bool:
		return strconv.AppendBool(dst, v.Bools[i])
	default:
		return append(dst, v.Text(i)...)
	}
}

// String returns value i as text. A null is empty.
func (v *Vector) String(i int) string { return string(v.Format(nil, i)) }

// FormatFloat appends the shortest text that reads back as x. Infinity is "inf", and only very large
// and very small numbers get an exponent.
func FormatFloat(dst []byte, x float64) []byte {
	size := math.Abs(x)
	switch {
	case math.IsInf(x, 1):
		return append(dst, "inf"...)
	case math.IsInf(x, -1):
		return append(dst, "-inf"...)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	default:
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	}
}

// ParseInt reads text that is an int64 exactly as Format writes it. So "7" is 7, but "007", "+7" and "-0" are not
// integers: as ids they are other names.
func ParseInt(text []byte) (int64, bool) {
	digits := text
	negative := len(text) > 1 && text[0] == '-'
	if negative {
		digits = text[1:]
	}
	if len(digits) == 0 || len(digits) > 19 || (digits[0] == '0' && len(text) > 1) {
		return 0, false
	}
	var size uint64
	for _, c := range digits {
		if c-'0' > 9 {
			return 0, false
		}
		size = size*10 + uint64(c-'0')
	}
	if negative {
		return int64(-size), size <= 1<<63
	}
	return int64(size), size < 1<<63
}
