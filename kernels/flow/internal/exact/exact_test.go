package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestFixedReadsDecimalsAsWritten(t *testing.T) {
	const limit = 1 << 61
	for _, c := range []struct {
		x      float64
		places int
		want   int64
	}{
		{0.1, 18, 1e17}, {-4.35, 2, -435}, {1.005, 2, 101}, {1e-30, 5, 0}, {5e-324, 324, 5}, {1500, -3, 2}, {0, 200, 0},
		{1e22, -10, 1e12}, {3, 18, limit}, {1e300, 0, limit}, {math.Inf(-1), 0, -limit},
	} {
		if got := Fixed(c.x, c.places, limit); got != c.want {
			t.Errorf("Fixed(%v, %d) = %d, want %d", c.x, c.places, got, c.want)
		}
	}
}

func TestFloatUndoesFixed(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		x := r.NormFloat64() * math.Pow10(r.IntN(15)-r.IntN(60))
		var s Survey
		s.Add(x)
		if got := Float(Fixed(x, s.Places, 1<<61), s.Places); got != x {
			t.Fatalf("%v came back as %v", x, got)
		}
	}
}

func TestSurvey(t *testing.T) {
	var s Survey
	s.Add(0, -12.5, 0.001, math.Inf(1))
	if want := (Survey{Places: 3, Least: 0.001, Most: 12.5}); s != want {
		t.Errorf("got %+v, want %+v", s, want)
	}
	if s.Add(1.0 / 3); !s.Rounded {
		t.Error("a third is not seen as rounded")
	}
}

func TestRoundest(t *testing.T) {
	for x, want := range map[int64]int64{2999996: 3000000, -1234567: -1234570, 3: 0, 1e18 + 5: 1e18} {
		if got := Roundest(x, 5); got != want {
			t.Errorf("Roundest(%d) = %d, want %d", x, got, want)
		}
	}
}

func TestWideKeepsWhatDoublesLose(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		a, b := r.Int64N(1<<60)-1<<59, r.Int64N(1<<40)
		product := OfInt(a).Times(OfInt(b))
		want, _ := new(big.Float).SetFloat64(product.Float()).Int(nil)
		want.Sub(new(big.Int).Mul(big.NewInt(a), big.NewInt(b)), want)
		if got := product.Minus(Of(product.Float())).Float(); got != float64(want.Int64()) {
			t.Fatalf("%d * %d leaves %v, want %v", a, b, got, want)
		}
	}
}
