package parquetwrite

import (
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
