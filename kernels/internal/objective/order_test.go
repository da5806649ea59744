package objective

import (
	"math"
	"testing"
)

func TestKeysKeepTheOrderOfWeights(t *testing.T) {
	ascending := []float64{math.Inf(-1), -math.MaxFloat64, -1, -5e-324, 0, 5e-324, 1, math.MaxFloat64, math.Inf(1)}
	for i, weight := range ascending {
		for _, order := range []Order{LightestFirst, HeaviestFirst} {
			if got := order.Weight(order.Key(weight)); got != weight {
				t.Errorf("%v comes back as %v", weight, got)
			}
			if i > 0 && order.Better(weight, ascending[i-1]) != (order == HeaviestFirst) {
				t.Errorf("%v and %v are out of order", weight, ascending[i-1])
			}
		}
	}
	if HeaviestFirst.Worst() != math.Inf(-1) || LightestFirst.Worst() != math.Inf(1) {
		t.Error("the worst weights are not the infinities at the bad ends")
	}
	if HeaviestFirst.Key(math.Copysign(0, -1)) != HeaviestFirst.Key(0) {
		t.Error("-0 differs from 0")
	}
}
