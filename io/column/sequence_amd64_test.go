package column

import (
	"math"
	"slices"
	"testing"
)

func TestVectorAndPortableSequencesAgree(t *testing.T) {
	defer func(before bool) { useAVX2 = before }(useAVX2)
	for _, useAVX2 = range []bool{useAVX2, false} {
		for n := range 40 {
			for _, sequence := range [][2]int64{{0, 1}, {7, 0}, {5, -3}, {math.MaxInt64 - 9, 1 << 31}} {
				first, step := sequence[0], sequence[1]
				got, want := make([]int64, n+1), make([]int64, n+1)
				for i, next := 0, first; i < n; i, next = i+1, next+step {
					want[i] = next
				}
				if FillSequence(got[:n], first, step); !slices.Equal(got, want) || !IsSequence(got[:n], first, step) {
					t.Fatalf("AVX2 %v: got %v, want %v", useAVX2, got, want)
				}
				for i := range n {
					if got[i] ^= 1 << i; IsSequence(got[:n], first, step) {
						t.Fatalf("AVX2 %v: missed a change at %d of %d", useAVX2, i, n)
					}
					got[i] = want[i]
				}
			}
		}
	}
}
