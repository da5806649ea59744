package findings

import (
	"cmp"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/bidi"

	"github.com/edgetol/edgetol/internal/words"
)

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

// Clip makes text printable, and cuts out its middle if it would take more than size bytes of the page.
// Long names tend to differ at their ends.
func Clip(text string, size int) (clipped string, wasCut bool) {
	runes := []rune(words.Printable(text))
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
func (a *source) room(lower, upper float64) string {
	var can, cannot []string
	for i, tolerance := range []float64{lower, upper} {
		switch way := [...]string{"fall", "rise"}[i]; {
		case tolerance == 0:
			cannot = append(cannot, way)
		case !math.IsInf(tolerance, 1):
			can = append(can, way+" by "+a.amount(tolerance))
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
