package textread

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
)

// FuzzSplit checks that blocks are cut only where the splitter ends a record, and that well-formed CSV is split as
// encoding/csv splits it.
func FuzzSplit(f *testing.F) {
	for _, text := range []string{"a,b\n\"c\n\"\"\",d\n", "5\" pipe, \"x\n\"y\"z\",\"\n", "\"\",\"\"\"\"\n,\n\"a\nb\"\n\"c"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		l := layout{syntax: Delimited, separator: ',', quote: '"'}
		data := padded([]byte(text + "\n"))
		var records [][]string
		ends := []int{0}
		for s := l.split(data, 1); s.at < len(data); {
			start := s.at
			s.next()
			if ends = append(ends, s.at); s.at == start+1 {
				continue
			}
			var fields []string
			for _, c := range s.cells {
				fields = append(fields, string(s.value(c)))
			}
			records = append(records, fields)
		}
		for size := range min(len(data), 200) {
			want := 0
			for _, end := range ends {
				if end <= size {
					want = end
				}
			}
			if got := l.lastBoundary(data[:size]); got != want {
				t.Fatalf("%q is cut at %d, not %d", data[:size], got, want)
			}
		}
		// The two differ on purpose in how they treat padding.
		if strings.ContainsFunc(text, func(r rune) bool { return (r <= ' ' && r != '\n') || r > '~' }) {
			return
		}
		other := csv.NewReader(strings.NewReader(text))
		other.FieldsPerRecord = -1
		if want, err := other.ReadAll(); err == nil && !slices.EqualFunc(records, want, slices.Equal) {
			t.Fatalf("got %q, want %q", records, want)
		}
	})
}

func FuzzShortInt(f *testing.F) {
	for _, text := range []string{"0", "007", "12345678", "123456789", "1:", "/", "\xb1"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := shortInt(padded([]byte(text)))
		want, isInt := column.ParseInt([]byte(text))
		if ok != (isInt && want >= 0 && len(text) <= 8) || (ok && got != want) {
			t.Fatalf("%q: got %d, %v", text, got, ok)
		}
	})
}
