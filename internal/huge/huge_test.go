package huge

import (
	"slices"
	"testing"
)

func TestAdviceLeavesASliceAndItsNeighboursAsTheyAre(t *testing.T) {
	var made [][]byte
	for i, n := range []int{0, leastBytes - 1, leastBytes, pageBytes, pageBytes + 1, leastBytes} {
		values := Make[byte](n)
		if len(values) != n || slices.ContainsFunc(values, func(b byte) bool { return b != 0 }) {
			t.Fatalf("asked for %d zeros, and got %d bytes or other values", n, len(values))
		}
		for at := range values {
			values[at] = byte(i)
		}
		made = append(made, values)
	}
	for i, values := range made {
		if slices.ContainsFunc(values, func(b byte) bool { return b != byte(i) }) {
			t.Errorf("slice %d has changed", i)
		}
	}
}

func TestGrowKeepsTheValuesAndAtLeastDoubles(t *testing.T) {
	values := []int{1, 2, 3, 0}[:3]
	for n, room := range map[int]int{0: 4, 1: 4, 2: 8, leastBytes: leastBytes + 3} {
		if grown := Grow(values, n); !slices.Equal(grown, values) || cap(grown) != room {
			t.Errorf("for %d more: got %v with room for %d", n, grown, cap(grown))
		}
	}
}
