package parquetwrite

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRunsAreAllFound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var words []int64
		var want []run
		for value := range random.Int64N(20) {
			length := 1 + random.IntN(1<<random.IntN(12))
			if length >= minRun {
				want = append(want, run{len(words), len(words) + length})
			}
			words = append(words, slices.Repeat([]int64{value % 2}, length)...)
		}
		if got := appendRuns(nil, words); !slices.Equal(got, want) {
			t.Fatalf("found %v, want %v", got, want)
		}
	}
}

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
