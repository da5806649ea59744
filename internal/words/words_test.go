package words

import (
	"math"
	"testing"
)

func TestWords(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range [][2]string{
		{Figure(855.633), "855.6"}, {Figure(-1283.5), "-1,284"}, {Figure(999.99), "1,000"}, {Figure(0.000012345678), "0.00001235"},
		{Figure(0.99995), "0.99995"}, {Figure(1 - 1e-12), "0.999999999999"}, {Figure(2e300), "2e+300"}, {Figure(inf), "∞"},
		{Figure(-inf), "-∞"}, {Figure(math.Copysign(0, -1)), "0"},
		{Number(0.1 + 0.2), "0.3"}, {Number(12345678.9), "12345679"}, {Number(0.9999998), "0.9999998"}, {Number(inf), "inf"},
		{Number(math.Nextafter(1, 0)), "0.9999999999999999"},
		{Beside(1.0000001, 1), "1.0000001"}, {Beside(1.0000001, 2), "1"},
		{Percent(0), "0%"}, {Percent(1e-9), "<0.1%"}, {Percent(0.05), "5%"}, {Percent(0.061), "6.1%"}, {Percent(0.9999), ">99%"},
		{Percent(1), "100%"}, {Percent(1e9), ">999%"},
		{Count(1, "pair"), "1 pair"}, {Count(10000, "pair"), "10,000 pairs"},
		{Printable("a\x1b\u202e\nb"), `a\x1b\u202e\nb`}, {Printable(`a\x1b`), `a\x1b`},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
