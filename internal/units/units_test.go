package units

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/edgetol/edgetol/internal/words"
)

func TestAmountsAreReadAndShown(t *testing.T) {
	for text, want := range map[string]string{
		"10G": "10 Gbit/s", "100M": "100 Mbit/s", "100 m": "100 m", "2,5 Gbps": "2.5 Gbit/s", "1 MB/s": "8 Mbit/s", "1 Mb/s": "1 Mbit/s",
		"10GbE": "10 Gbit/s", "1,234.2 km": "1,234 km", "1 mi": "1.609 km", "0.2ms": "200 µs", "90 s": "1.5 min", "1500 kW": "1.5 MW",
		"99.999%": "99.999%", "1e3 MVA": "1 GVA", "0 km": "0 m", "7": "7", "inf": "∞",
		"1,500 km": "", "3 furlongs": "", "km": "", "": "", "1 2 km": "", "NaN": "", "1-2 km": "",
	} {
		got := ""
		if amount, ok := Parse(text, ""); ok {
			got = Show(amount.Value(), amount.Unit.Base, words.Figure)
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestConversionRoundsOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, factor := range map[string]string{"%": "0.01", "Gbps": "1e9", "mi": "1609.344", "min": "60", "us": "1e-6", "kB/s": "8000"} {
		for range 1000 {
			text := strconv.Itoa(random.IntN(2000)-1000) + "." + strconv.Itoa(random.IntN(1e5))
			x, _ := new(big.Rat).SetString(text)
			y, _ := new(big.Rat).SetString(factor)
			want, _ := x.Mul(x, y).Float64()
			if amount, _ := Parse(text+" "+name, ""); amount.Value() != want {
				t.Fatalf("%s %s: got %v, want %v", text, name, amount.Value(), want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"10G", "1.234,5 km", "-1e300 Tbps", "99.9%"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, decimal := range []string{"", ".", ","} {
			if amount, ok := Parse(text, decimal); ok && (math.IsNaN(amount.Value()) || amount.Value()*amount.Number < 0) {
				t.Fatalf("%q is %v", text, amount.Value())
			}
		}
	})
}
