package exact

import "math"

// Wide is an unevaluated sum of two doubles, good for about 104 bits (Dekker's double-length numbers).
type Wide struct{ high, low float64 }

// Of returns x as a Wide.
func Of(x float64) Wide { return Wide{high: x} }

// OfInt returns x, of size at most 2^62, without rounding.
func OfInt(x int64) Wide {
	high := float64(x)
	return Wide{high, float64(x - int64(high))}
}

// Quotient returns a / b.
func Quotient(a, b float64) Wide {
	high := a / b
	return Wide{high, math.FMA(-high, b, a) / b}
}

// Float returns the nearest double.
func (a Wide) Float() float64 { return a.high + a.low }

// Plus returns a + b.
func (a Wide) Plus(b Wide) Wide {
	high, low := sum(a.high, b.high), sum(a.low, b.low)
	high = sum(high.high, high.low+low.high)
	return sum(high.high, high.low+low.low)
}

// Minus returns a - b.
func (a Wide) Minus(b Wide) Wide { return a.Plus(Wide{-b.high, -b.low}) }

// Times returns a * b.
func (a Wide) Times(b Wide) Wide {
	high := float64(a.high * b.high) // the conversion forbids a fused multiply
	return sum(high, math.FMA(a.high, b.high, -high)+(float64(a.high*b.low)+float64(a.low*b.high)))
}

func sum(a, b float64) Wide {
	high := a + b
	part := high - a
	return Wide{high, (a - (high - part)) + (b - part)}
}
