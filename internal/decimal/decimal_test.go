package decimal

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestShortDecimalsAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (*big.Rat, float64) {
		exact, _ := new(big.Rat).SetString(fmt.Sprintf("%de%d", (random.IntN(2e6)-1e6)>>random.IntN(20), 1-random.IntN(9)))
		x, _ := exact.Float64()
		return exact, x
	}
	for range 20000 {
		exactA, a := draw()
		exactB, b := draw()
		sum, _ := new(big.Rat).Add(exactA, exactB).Float64()
		product, _ := new(big.Rat).Mul(exactA, exactB).Float64()
		if Add(a, b) != sum || AddLong(a, b) != sum || Multiply(a, b) != product {
			t.Fatalf("%v and %v give %v and %v, want %v and %v", a, b, Add(a, b), Multiply(a, b), sum, product)
		}
	}
}

func TestOtherNumbersAreDoubles(t *testing.T) {
	for _, a := range []float64{math.Pi, 1e300, 5e-324, 1 << 60, math.Inf(1)} {
		if b := 0.7; Add(a, b) != a+b || Multiply(a, b) != a*b {
			t.Errorf("%v and %v give %v and %v", a, b, Add(a, b), Multiply(a, b))
		}
	}
	if sum := AddLong(1000.1234567890123, -1000); sum != 0.1234567890123 {
		t.Errorf("a long sum is %v", sum)
	}
}
