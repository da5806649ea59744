package scan

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"unicode"
)

// Mark is what is known of a column's decimal mark. The other of point and comma may group thousands.
type Mark uint8

// What may be known of a decimal mark.
const (
	Unknown      Mark = iota // 1.5 and 1,5 are clear; 1.234 and 1,234 are not
	PointAssumed             // as Unknown, but 1.234 is a fraction
	Point
	Comma
)

// Verdict says how well text reads as a number.
type Verdict uint8

// The verdicts. Only the first two come with a number.
const (
	Exact   Verdict = iota // the nearest float64
	Rounded                // an integer that a float64 cannot hold
	Ambiguous
	OutOfRange
	NotNumber
)

// Reason words a verdict that came without a number.
func (v Verdict) Reason() string {
	switch v {
	case Ambiguous:
		return "may have a decimal mark or a thousands mark"
	case OutOfRange:
		return "is beyond the range of a float64"
	}
	return "is not a number"
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
	1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// TrimSpace removes padding from both ends: white space, zero-width spaces and NULs.
func TrimSpace(text []byte) []byte {
	if n := len(text); n == 0 || (text[0]-'!' <= '~'-'!' && text[n-1]-'!' <= '~'-'!') {
		return text
	}
	return trimSpace(text)
}

func trimSpace(text []byte) []byte {
	return bytes.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\ufeff' })
}

// ParseNumber reads a number as programs and people write them: with an exponent, grouped thousands,
// a typographic minus, full-width digits, or as inf or nan.
func ParseNumber(text []byte, mark Mark) (float64, Verdict) {
	point := byte('.')
	if mark == Comma {
		point = ','
	}
	if x, fraction, ok := parsePlain(text, point); ok && (fraction != 3 || mark != Unknown) {
		return x, Exact
	}
	if bytes.IndexByte(text, 0xef) >= 0 {
		text = bytes.Map(narrow, text)
	}
	switch mark {
	case Point:
		return parseWritten(text, '.', ',')
	case Comma:
		return parseWritten(text, ',', '.')
	}
	x, byPoint := parseWritten(text, '.', ',')
	if byPoint != NotNumber && mark == PointAssumed && bytes.IndexByte(text, ',') < 0 {
		return x, byPoint
	}
	y, byComma := parseWritten(text, ',', '.')
	switch {
	case byPoint == NotNumber:
		return y, byComma
	case byComma == NotNumber || x == y || math.IsNaN(x):
		return x, byPoint
	}
	return 0, Ambiguous
}

// narrow turns the full-width forms of East Asian keyboards into ASCII.
func narrow(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// MarkOf returns Point or Comma if text is a number with only that decimal mark, and otherwise Unknown.
func MarkOf(text []byte) Mark {
	if !bytes.ContainsAny(text, ".,．，") {
		return Unknown
	}
	_, byPoint := ParseNumber(text, Point)
	_, byComma := ParseNumber(text, Comma)
	switch {
	case byPoint != NotNumber && byComma == NotNumber:
		return Point
	case byPoint == NotNumber && byComma != NotNumber:
		return Comma
	}
	return Unknown
}

// parsePlain is the fast path: a sign, up to 19 digits and a point. It also returns the digits after the point.
func parsePlain(text []byte, point byte) (x float64, fraction int, ok bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	var digits uint64
	i := 0
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		digits = digits*10 + uint64(text[i]-'0')
	}
	count := i
	if i < len(text) {
		if text[i] != point {
			return 0, 0, false
		}
		if digits == 0 && i > 0 {
			count = 0
		}
		rest := text[i+1:]
		fraction = len(rest)
		if digits, ok = AppendDigits(digits, rest); !ok {
			return 0, 0, false
		}
	}
	switch count += fraction; {
	case count == 0 || count > 19:
		return 0, 0, false
	case digits <= 1<<53:
		x = float64(int64(digits)) / powersOfTen[fraction]
	case fraction == 0:
		return 0, 0, false
	default:
		x = divide(digits, uint64(powersOfTen[fraction]))
	}
	if negative {
		x = -x
	}
	return x, fraction, true
}

// AppendDigits continues the number x with the decimal digits in text, eight at a time. It does not notice overflow.
func AppendDigits(x uint64, text []byte) (uint64, bool) {
	for ; len(text) >= 8; text = text[8:] {
		word := uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
			uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
		word ^= 0x3030303030303030
		if (word|(word+0x7676767676767676))&0x8080808080808080 != 0 {
			return 0, false
		}
		x = x*1e8 + EightDigits(word)
	}
	for _, c := range text {
		if c-'0' > 9 {
			return 0, false
		}
		x = x*10 + uint64(c-'0')
	}
	return x, true
}

// EightDigits returns the number whose decimal digits are the bytes of word, the lowest byte first.
func EightDigits(word uint64) uint64 {
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// divide returns a/b correctly rounded. The quotient has 62 bits or more, and its last bit notes any remainder,
// so converting it to a float is the only rounding.
func divide(a, b uint64) float64 {
	aShift, bShift := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<aShift, b<<bShift
	quotient, remainder := bits.Div64(a>>2, a<<62, b)
	if remainder != 0 {
		quotient |= 1
	}
	return float64(int64(quotient)) * math.Float64frombits(uint64(1023+bShift-aShift-62)<<52)
}

// parseWritten is the slow path. It rewrites text as strconv takes it.
func parseWritten(text []byte, point, group byte) (float64, Verdict) {
	var room [64]byte
	clean := room[:0]
	for _, sign := range [...]string{"+", "-", "\u2212", "\u2013"} {
		if rest, ok := bytes.CutPrefix(text, []byte(sign)); ok {
			if text = rest; sign != "+" {
				clean = append(clean, '-')
			}
			break
		}
	}
	switch {
	case bytes.EqualFold(text, []byte("nan")):
		return math.NaN(), Exact
	case bytes.EqualFold(text, []byte("inf")), bytes.EqualFold(text, []byte("infinity")), string(text) == "∞":
		return math.Inf(-len(clean)), Exact
	}
	clean, rest, ok := appendWhole(clean, text, group)
	if !ok {
		return 0, NotNumber
	}
	for _, c := range rest {
		switch {
		case c == point:
			c = '.'
		case c-'0' > 9 && c|0x20 != 'e' && c != '-' && c != '+':
			return 0, NotNumber
		}
		clean = append(clean, c)
	}
	if len(text) == 0 || text[0] == '-' || text[0] == '+' {
		return 0, NotNumber
	}
	x, err := strconv.ParseFloat(string(clean), 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, OutOfRange
	case err != nil:
		return 0, NotNumber
	case len(rest) == 0 && math.Abs(x) >= 1<<53:
		written, _ := new(big.Int).SetString(string(clean), 10)
		if _, accuracy := written.Float64(); accuracy != big.Exact {
			return x, Rounded
		}
	}
	return x, Exact
}

// appendWhole copies the digits before the decimal mark, checking that any groups are of three.
func appendWhole(dst, text []byte, group byte) (_, rest []byte, ok bool) {
	run := func() int {
		n := 0
		for n < len(text) && text[n]-'0' <= 9 {
			n++
		}
		dst, text = append(dst, text[:n]...), text[n:]
		return n
	}
	leadingZero := len(text) > 0 && text[0] == '0'
	first := run()
	for _, gap := range [...]string{string(rune(group)), " ", "\u00a0", "\u202f", "\u2009", "'", "\u2019"} {
		if !bytes.HasPrefix(text, []byte(gap)) {
			continue
		}
		if first == 0 || first > 3 || leadingZero {
			return nil, nil, false
		}
		for bytes.HasPrefix(text, []byte(gap)) {
			if text = text[len(gap):]; run() != 3 {
				return nil, nil, false
			}
		}
		break
	}
	return dst, text, true
}
