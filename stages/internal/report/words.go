package report

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"golang.org/x/text/unicode/bidi"

	"github.com/edgetol/edgetol/stages/internal/summary"
)

// number shows four digits, or all whole units. Just below 1 it shows more, as reliabilities differ only there.
func number(x float64) string {
	size, digits := math.Abs(x), 4
	switch {
	case math.IsInf(x, 1):
		return "∞"
	case math.IsInf(x, -1):
		return "-∞"
	case size >= 1e15 || (size < 1e-6 && x != 0):
		return strconv.FormatFloat(x, 'g', digits, 64)
	case size >= 1000:
		return humanize.Comma(int64(math.Round(x)))
	case size > 0.99 && size < 1:
		digits = min(3-int(math.Log10(1-size)), 15)
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return humanize.Commaf(x + 0)
}

// percent shows a share. Only 0 and 1 themselves show as 0% and 100%.
func percent(share float64) string {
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

// shareOf returns an amount as a share of a whole. It is infinite only if the amount is.
func shareOf(amount, whole float64) float64 {
	if amount == 0 || math.IsInf(amount, 1) {
		return amount
	}
	return min(amount/math.Abs(whole), math.MaxFloat64)
}

func count[N int | int32 | int64](n N, thing string) string { return summary.Count(n, thing) }

func whole[N int | int32 | int64](n N) string { return humanize.Comma(int64(n)) }

// agree returns the words that go with a number of things.
func agree[N int | int32 | int64](n N, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

func capital(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

func runsLeftward(r rune) bool {
	if r < utf8.RuneSelf {
		return false
	}
	properties, _ := bidi.LookupRune(r)
	return properties.Class() == bidi.R || properties.Class() == bidi.AL || properties.Class() == bidi.AN
}

// escapedSize is the most bytes that a character takes in HTML or JSON.
func escapedSize(r rune) int {
	if strings.ContainsRune(`<>&"'+\`, r) {
		return len(`\u003c`)
	}
	return utf8.RuneLen(r)
}

// clip makes text printable, and cuts out its middle if it would take more than size bytes of the page.
// Long names tend to differ at their ends.
func clip(text string, size int) (clipped string, wasCut bool) {
	runes := []rune(summary.Printable(text))
	head, tail := 0, len(runes)
	for head < tail {
		next := head
		if head > len(runes)-tail {
			next = tail - 1
		}
		if size -= escapedSize(runes[next]); size < 0 {
			return string(runes[:head]) + "…" + string(runes[tail:]), true
		}
		if next == head {
			head++
		} else {
			tail--
		}
	}
	return string(runes), false
}

// room says how far a weight can move.
func room(lower, upper float64) string {
	var can, cannot []string
	for i, tolerance := range []float64{lower, upper} {
		switch way := [...]string{"fall", "rise"}[i]; {
		case tolerance == 0:
			cannot = append(cannot, way)
		case !math.IsInf(tolerance, 1):
			can = append(can, way+" by "+number(tolerance))
		}
	}
	var parts []string
	if len(can) > 0 {
		parts = append(parts, "can "+strings.Join(can, " or "))
	}
	if len(cannot) > 0 {
		parts = append(parts, "has no room to "+strings.Join(cannot, " or "))
	}
	return cmp.Or(strings.Join(parts, " but "), "has no limit")
}
