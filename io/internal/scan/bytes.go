package scan

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"sync"
	"unicode/utf8"

	"github.com/edgetol/edgetol/io/column"
)

// maxScale is above the 76 digits of the widest decimal type.
const maxScale = 100

var spareVectors = sync.Pool{New: func() any { return new(column.Vector) }}

// rewrite makes v a Text vector of what format appends for each value that is not null.
func rewrite(v *column.Vector, format func(dst []byte, from *column.Vector, i int) []byte) {
	from := spareVectors.Get().(*column.Vector)
	defer spareVectors.Put(from)
	*v, *from = *from, *v
	v.Reset(column.Text)
	v.Nulls = append(v.Nulls, from.Nulls...)
	for i := range from.Len() {
		if !from.IsNull(i) {
			v.Bytes = format(v.Bytes, from, i)
		}
		v.Ends = append(v.Ends, len(v.Bytes))
	}
}

func appendUUID(dst []byte, from *column.Vector, i int) []byte {
	id := from.Text(i)
	for _, group := range [...]int{4, 2, 2, 2} {
		dst = append(hex.AppendEncode(dst, id[:group]), '-')
		id = id[group:]
	}
	return hex.AppendEncode(dst, id)
}

// escapeBytes writes values that are not UTF-8 with \xNN escapes, as DuckDB shows a BLOB, since results hold ids
// as text. In a binary column, values that look escaped are escaped too, so different ids stay different.
func escapeBytes(v *column.Vector, isBinary bool) {
	clean := func(text []byte) bool {
		return utf8.Valid(text) && (!isBinary || !bytes.Contains(text, []byte(`\x`)))
	}
	if clean(v.Bytes) && (!isBinary || !splitsRune(v)) {
		return
	}
	rewrite(v, func(dst []byte, from *column.Vector, i int) []byte {
		text := from.Text(i)
		if clean(text) {
			return append(dst, text...)
		}
		const digits = "0123456789ABCDEF"
		for _, c := range text {
			if c < ' ' || c > '~' || c == '\\' {
				dst = append(dst, '\\', 'x', digits[c>>4], digits[c&15])
			} else {
				dst = append(dst, c)
			}
		}
		return dst
	})
}

// splitsRune reports whether a value ends inside what the next one completes to a character.
func splitsRune(v *column.Vector) bool {
	for _, end := range v.Ends {
		if end < len(v.Bytes) && !utf8.RuneStart(v.Bytes[end]) {
			return true
		}
	}
	return false
}

func (c converter) half() {
	floats := Extend(&c.v.Floats, len(c.v.Ends))
	for i := range floats {
		floats[i] = 0
		if !c.v.IsNull(i) {
			floats[i] = halfToFloat(binary.LittleEndian.Uint16(c.v.Text(i)))
		}
	}
	c.become(column.Float)
}

func halfToFloat(half uint16) float64 {
	exponent, fraction := int(half>>10&31), float64(half&1023)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		x = math.Inf(1)
	case exponent == 31:
		return math.NaN()
	}
	if half>>15 != 0 {
		return -x
	}
	return x
}

// decimal gives ids as integers where they fit, and numbers correctly rounded.
func (c converter) decimal(as As) {
	v, scale := c.v, c.field.Scale
	if v.Kind == column.Text {
		c.narrowDecimals()
	}
	if v.Kind == column.Int && scale == 0 {
		return
	}
	if v.Kind == column.Int && (as == Number || as == Stored) && c.divideDecimals(scale) {
		return
	}
	rewrite(v, func(dst []byte, from *column.Vector, i int) []byte { return appendDecimal(dst, from, i, scale) })
	switch {
	case as == ID:
		c.decimalsToIDs()
	case as == Number, as == Stored && scale != 0:
		c.textToNumbers()
	}
}

// narrowDecimals turns decimals held as bytes into integers, if all of them fit.
func (c converter) narrowDecimals() {
	v := c.v
	ints := Extend(&v.Ints, len(v.Ends))
	for i := range ints {
		var x int64
		for j, digit := range v.Text(i) {
			if j == 0 {
				x = int64(int8(digit))
				continue
			}
			if x<<8>>8 != x {
				v.Ints = v.Ints[:0]
				return
			}
			x = x<<8 | int64(digit)
		}
		ints[i] = x
	}
	c.become(column.Int)
}

// divideDecimals takes the quick way, where both sides of the division are exact as floats.
func (c converter) divideDecimals(scale int) bool {
	if scale < 0 || scale >= len(powersOfTen) {
		return false
	}
	floats := Extend(&c.v.Floats, len(c.v.Ints))
	for i, x := range c.v.Ints {
		if x > 1<<53 || x < -1<<53 {
			c.v.Floats = c.v.Floats[:0]
			return false
		}
		floats[i] = float64(x) / powersOfTen[scale]
	}
	c.become(column.Float)
	return true
}

// appendDecimal writes a decimal in full, without zeros at the end of its fraction.
func appendDecimal(dst []byte, from *column.Vector, i, scale int) []byte {
	var room [48]byte
	digits := room[:0]
	if from.Kind == column.Int {
		digits = strconv.AppendInt(digits, from.Ints[i], 10)
	} else {
		digits = appendWide(digits, from.Text(i))
	}
	switch digits[0] {
	case '0':
		return append(dst, '0')
	case '-':
		dst, digits = append(dst, '-'), digits[1:]
	}
	for ; scale > 0 && digits[len(digits)-1] == '0'; scale-- {
		digits = digits[:len(digits)-1]
	}
	zeros := func(n int) []byte { return bytes.Repeat([]byte{'0'}, n) }
	whole := len(digits) - scale
	switch {
	case scale <= 0:
		return append(append(dst, digits...), zeros(-scale)...)
	case whole <= 0:
		return append(append(append(dst, "0."...), zeros(-whole)...), digits...)
	}
	return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
}

// appendWide writes a big-endian two's complement integer.
func appendWide(dst, raw []byte) []byte {
	// Spark's usual decimal, of 16 bytes, takes one division.
	if len(raw) == 16 && binary.BigEndian.Uint64(raw) < 1e18 {
		high, low := bits.Div64(binary.BigEndian.Uint64(raw), binary.BigEndian.Uint64(raw[8:]), 1e18)
		if high == 0 {
			return strconv.AppendUint(dst, low, 10)
		}
		dst = strconv.AppendUint(dst, high, 10)
		n := len(dst)
		dst = strconv.AppendUint(dst, 1e18+low, 10) // the leading 1 keeps the zeros
		return append(dst[:n], dst[n+1:]...)
	}
	x := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return x.Append(dst, 10)
}

func (c converter) decimalsToIDs() {
	v, fits := c.v, true
	ints := Extend(&v.Ints, len(v.Ends))
	for i := range ints {
		var ok bool
		if ints[i], ok = column.ParseInt(v.Text(i)); ok || v.IsNull(i) {
			continue
		}
		if bytes.IndexByte(v.Text(i), '.') >= 0 {
			c.reject(i, string(v.Text(i)), notWhole)
		} else {
			fits = false
		}
	}
	if fits {
		c.become(column.Int)
	} else {
		v.Ints = v.Ints[:0]
	}
}
