package group_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/internal/group"
)

func TestListsHoldEachKeysItemsInOrder(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		keys, keyOf := random.Int32N(8), make([]int32, random.IntN(30))
		want := make([][]int32, keys)
		for i := range keyOf {
			if keyOf[i] = random.Int32N(keys+1) - 1; keyOf[i] >= 0 {
				want[keyOf[i]] = append(want[keyOf[i]], int32(i))
			}
		}
		collected := group.Collect[int32](int(keys), func(add func(key, item int32)) {
			for i, key := range keyOf {
				if key >= 0 {
					add(key, int32(i))
				}
			}
		})
		for _, lists := range []group.Lists[int32, int32]{collected, group.Indexes(int(keys), keyOf)} {
			starts := []int32{0}
			for key := range keys {
				if !slices.Equal(lists.Of(key), want[key]) || !slices.Equal(lists.Span(key, keys), slices.Concat(want[key:]...)) {
					t.Fatalf("keys %v: key %d has %v, want %v", keyOf, key, lists.Of(key), want[key])
				}
				starts = append(starts, starts[key]+int32(len(want[key])))
			}
			if lists.Keys() != int(keys) || !slices.Equal(lists.Starts(), starts) || !slices.Equal(lists.Items, slices.Concat(want...)) {
				t.Fatalf("keys %v: got %+v, want %v", keyOf, lists, want)
			}
		}
	}
}
