// Package decimal adds and multiplies numbers as users write them, so that 0.1 + 0.7 is 0.8 and 100 * 1.1 is 110.
package decimal

import (
	"math"
	"math/big"
	"strconv"
)

// Add returns the double nearest to the sum of two decimals that span up to 14 digits, and otherwise a + b.
func Add(a, b float64) float64 {
	sum, _ := add(a, b)
	return sum
}

// AddLong is Add for decimals of any length, and is slow on long ones.
func AddLong(a, b float64) float64 {
	sum, exact := add(a, b)
	if exact || a == 0 || math.IsInf(a, 0) || math.IsInf(b, 0) || math.IsNaN(sum) {
		return sum
	}
	first, _ := new(big.Rat).SetString(strconv.FormatFloat(a, 'e', -1, 64))
	second, _ := new(big.Rat).SetString(strconv.FormatFloat(b, 'e', -1, 64))
	sum, _ = first.Add(first, second).Float64()
	return sum
}

func add(a, b float64) (sum float64, exact bool) {
	if places := min(placesOf(a), placesOf(b)); places >= 0 {
		first, shortA := scaled(a, places)
		second, shortB := scaled(b, places)
		if shortA && shortB {
			return (first + second) / powers[places], true
		}
	}
	return a + b, false
}

// Multiply returns the double nearest to the product of two decimals if that has up to 15 digits and 22 places, and otherwise a * b.
func Multiply(a, b float64) float64 {
	if first, placesA, short := split(a); short {
		if second, placesB, short := split(b); short && placesA+placesB < len(powers) && math.Abs(first*second) < 1<<53 {
			return first * second / powers[placesA+placesB]
		}
	}
	return a * b
}

// powers are those of ten that a double holds exactly.
var powers = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// placesOf returns how many decimal places keep x below 2^51, where rounding cannot change a digit. It may be negative.
func placesOf(x float64) int {
	bits := int(math.Float64bits(x)>>52&0x7ff) - 1022
	return min((51-bits)*1233>>12, len(powers)-1) // 1233/4096 is just under log10(2)
}

// scaled returns x * 10^places, and whether x is a decimal with no more places.
func scaled(x float64, places int) (digits float64, short bool) {
	digits = math.RoundToEven(x * powers[places])
	return digits, digits/powers[places] == x
}

// split returns a short decimal as digits / 10^places, with the fewest places.
func split(x float64) (digits float64, places int, short bool) {
	if places = placesOf(x); places < 0 {
		return 0, 0, false
	}
	if digits, short = scaled(x, places); !short {
		return 0, 0, false
	}
	for step := 16; step > 0; step /= 2 {
		if fewer := digits / powers[step]; places >= step && fewer == math.Trunc(fewer) {
			digits, places = fewer, places-step
		}
	}
	return digits, places, true
}
