package findings

import (
	"math"
	"testing"

	"github.com/edgetol/edgetol/stages/internal/analysis"
)

func TestWords(t *testing.T) {
	inf := math.Inf(1)
	clipped := func(text string, size int) string { text, _ = Clip(text, size); return text }
	p := &Story{source: sourceOf(analysis.Result{Problem: analysis.Problem{Directed: true}}), Brevity: Brevities[0]}
	for _, c := range [][2]string{
		{new(source).room(inf, inf), "has no limit"}, {new(source).room(1, 2), "can fall by 1 or rise by 2"}, {new(source).room(0, 2), "can rise by 2 but has no room to fall"},
		{clipped("abcdefgh", 8), "abcdefgh"}, {clipped("abcdefgh", 4), "ab…gh"}, {clipped("ééééé", 5), "é…é"}, {clipped("<<<", 12), "<…<"},
		{clipped("a\x1b\u202eb", 99), `a\x1b\u202eb`},
		{p.link("עכו", "b"), "\u2068עכו\u2069 → b"},
		{baseName("/home/me/links.csv"), "links.csv"}, {baseName("s3://lake/net/edges?endpoint=http://store/"), "net/edges"},
		{baseName("lake/edges/*.parquet"), "edges/*.parquet"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
