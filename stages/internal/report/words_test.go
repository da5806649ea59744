package report

import (
	"math"
	"testing"
)

func TestWords(t *testing.T) {
	inf := math.Inf(1)
	clipped := func(text string, size int) string { text, _ = clip(text, size); return text }
	p := &page{analysis: &analysis{directed: true}, brevity: brevities[0]}
	for _, c := range [][2]string{
		{number(855.633), "855.6"}, {number(-1283.5), "-1,284"}, {number(999.99), "1,000"}, {number(0.000012345678), "0.00001235"},
		{number(0.99995), "0.99995"}, {number(1 - 1e-12), "0.999999999999"}, {number(2e300), "2e+300"}, {number(inf), "∞"},
		{number(-inf), "-∞"}, {number(math.Copysign(0, -1)), "0"},
		{percent(0), "0%"}, {percent(1e-9), "<0.1%"}, {percent(0.05), "5%"}, {percent(0.061), "6.1%"}, {percent(0.9999), ">99%"},
		{percent(1), "100%"}, {percent(1e9), ">999%"},
		{room(inf, inf), "has no limit"}, {room(1, 2), "can fall by 1 or rise by 2"}, {room(0, 2), "can rise by 2 but has no room to fall"},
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
