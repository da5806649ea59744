package search

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHeapPopsInOrderOfKeyThenTie(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var heap Heap
	var waiting []Item
	for i := range 6000 {
		if grows := i/1000%2 == 0; len(heap) == 0 || (random.IntN(3) > 0) == grows {
			item := NewItem(random.Uint64N(20)<<59, random.Int32(), int32(i))
			heap.Push(item)
			waiting = append(waiting, item)
			continue
		}
		want := slices.MinFunc(waiting, func(a, b Item) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.Tie(), b.Tie())) })
		waiting = slices.DeleteFunc(waiting, func(item Item) bool { return item == want })
		if got := heap.Pop(); got != want {
			t.Fatalf("operation %d: popped %v, want %v", i, got, want)
		}
	}
}
