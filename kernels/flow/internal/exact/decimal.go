// Package exact does the arithmetic that doubles alone would round: decimals as integers, and sums of twice the precision.
package exact

import (
	"math"
	"math/bits"
	"strconv"
)

// MaxWhole is where doubles stop telling whole numbers apart.
const MaxWhole = 1 << 53

// split returns the shortest decimal that reads back as the finite x: its size is digits * 10^exponent.
func split(x float64) (digits int64, exponent int) {
	if x = math.Abs(x); x < MaxWhole && x == math.Trunc(x) {
		return int64(x), 0
	}
	var buffer [32]byte
	text := strconv.AppendFloat(buffer[:0], x, 'e', -1, 64)
	for i, c := range text {
		if c == 'e' {
			power, _ := strconv.Atoi(string(text[i+1:]))
			return digits, exponent + power + 1
		}
		if c != '.' {
			digits, exponent = digits*10+int64(c-'0'), exponent-1
		}
	}
	return digits, exponent
}

// Survey sums up a set of numbers. Infinities are left out.
type Survey struct {
	Places      int     // decimal places that the numbers need
	Rounded     bool    // some fraction has 15 digits or more, so it has probably been rounded
	Least, Most float64 // sizes of the numbers other than 0
}

// Add takes more numbers into the survey.
func (s *Survey) Add(values ...float64) {
	for _, x := range values {
		if x = math.Abs(x); x == 0 || x > math.MaxFloat64 {
			continue
		}
		if x > s.Most {
			s.Most = x
		}
		if x < s.Least || s.Least == 0 {
			s.Least = x
		}
		if digits, exponent := split(x); exponent < 0 {
			s.Places, s.Rounded = max(s.Places, -exponent), s.Rounded || digits >= 1e14
		}
	}
}

// Fixed returns x * 10^places, rounded to a whole number and kept within ±limit. It reads x as its shortest
// decimal, so 0.1 is exactly a tenth.
func Fixed(x float64, places int, limit int64) int64 {
	size := limit
	if !math.IsInf(x, 0) {
		digits, exponent := split(x)
		size = shift(digits, exponent+places, limit)
	}
	if x < 0 {
		return -size
	}
	return size
}

// Whole returns x * 10^places, for an x with no more places than that, and whether a double holds it exactly.
func Whole(x float64, places int) (whole float64, fits bool) {
	digits, exponent := split(x)
	exponent += places
	odd := float64(digits >> bits.TrailingZeros64(uint64(digits)))
	return math.Copysign(float64(digits)*math.Pow10(exponent), x) + 0,
		digits < MaxWhole && exponent <= 22 && math.Ldexp(odd*math.Pow10(exponent), -exponent) < MaxWhole
}

func shift(digits int64, places int, limit int64) int64 {
	switch {
	case digits == 0 || places < -18:
		return 0
	case places == 0:
		return min(digits, limit)
	case places < 0:
		unit := int64(math.Pow10(-places))
		return min((digits+unit/2)/unit, limit)
	case places > 18 || digits > limit/int64(math.Pow10(places)):
		return limit
	}
	return digits * int64(math.Pow10(places))
}

// Float returns the double nearest to fixed / 10^places.
func Float(fixed int64, places int) float64 {
	if fixed == 0 || -MaxWhole < fixed && fixed < MaxWhole && 0 <= places && places <= 22 {
		return float64(fixed) / math.Pow10(max(places, 0))
	}
	x, _ := strconv.ParseFloat(strconv.FormatInt(fixed, 10)+"e"+strconv.Itoa(-places), 64)
	return x
}

// Roundest returns the number within reach of x that ends in the most zeros.
func Roundest(x, reach int64) int64 {
	if x < 0 {
		return -Roundest(-x, reach)
	}
	for unit := int64(1e18); unit > 1; unit /= 10 {
		if round := (x + unit/2) / unit * unit; max(round-x, x-round) <= reach {
			return round
		}
	}
	return x
}
