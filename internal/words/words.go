// Package words puts numbers and users' text into the form that messages, summaries and pages show.
package words

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
)

type integer interface{ int | int32 | int64 }

// Whole shows a whole number, such as "10,000".
func Whole[N integer](n N) string { return humanize.Comma(int64(n)) }

// Count shows a number of things, such as "1 pair" or "10,000 pairs".
func Count[N integer](n N, thing string) string { return Whole(n) + " " + Agree(n, thing, thing+"s") }

// Agree returns the words that go with a number of things.
func Agree[N integer](n N, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

// Capital makes the first letter a capital.
func Capital(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

// Link shows the ends of an edge.
func Link(src, dst string, directed bool) string {
	if directed {
		return src + " → " + dst
	}
	return src + " – " + dst
}

// Printable escapes what a terminal would act on, so that users' text stays text and on one line.
// Text that is printable already comes back unchanged.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			safe.WriteRune(r)
		} else {
			quoted := strconv.QuoteRuneToASCII(r)
			safe.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return safe.String()
}
