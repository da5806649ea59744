package parquetwrite

import (
	"math"
	"testing"
)

func TestEvenStep(t *testing.T) {
	for _, c := range []struct {
		values []int64
		even   bool
	}{
		{[]int64{4}, true},
		{[]int64{4, 4, 4}, true},
		{[]int64{9, 7, 5, 3, 1, -1}, true},
		{[]int64{4, 4, 5, 4}, false},
		{[]int64{0, 1, 3, 3, 4, 5, 6}, false},
		{[]int64{0, 1, 2, 3, 4, 9, 6}, false},
		{[]int64{math.MaxInt64, math.MinInt64}, false},
	} {
		if _, even := evenStep(c.values); even != c.even {
			t.Errorf("%v: even is %v", c.values, even)
		}
	}
}
