package words

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/io/column"
)

// Exact shows a number with every digit that it needs to be read back, as a result does.
func Exact(x float64) string { return string(column.FormatFloat(nil, x)) }

// Number shows a number for a terminal: six digits, in a form that can be typed back.
func Number(x float64) string { return Exact(round(x, 6)) }

// Figure shows a number for a page: four digits, with separators between the thousands.
func Figure(x float64) string {
	switch size := math.Abs(x); {
	case math.IsInf(x, 1):
		return "∞"
	case math.IsInf(x, -1):
		return "-∞"
	case size >= 1e15 || (size < 1e-6 && x != 0):
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
	return humanize.Commaf(round(x, 4) + 0)
}

// round keeps some digits, and more where that would lose what matters: whole units, or the distance of a
// reliability from 1.
func round(x float64, digits int) float64 {
	switch size := math.Abs(x); {
	case size >= math.Pow10(digits-1) && size < 1e15:
		return math.Round(x)
	case size > 0.99 && size < 1:
		digits = min(max(digits, 3-int(math.Log10(1-size))), 17)
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

// Beside shows a number as Number does, unless it would then look the same as another that stands near it.
func Beside(x, other float64) string {
	if Number(x) == Number(other) {
		return Exact(x)
	}
	return Number(x)
}

// Percent shows a share. Only 0 and 1 themselves show as 0% and 100%.
func Percent(share float64) string {
	switch {
	case share > 9.99:
		return ">999%"
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share >= 0.995 && share < 1:
		return ">99%"
	case share > 0 && share < 0.0995:
		return strings.TrimSuffix(strconv.FormatFloat(100*share, 'f', 1, 64), ".0") + "%"
	}
	return strconv.FormatFloat(100*share, 'f', 0, 64) + "%"
}
