// Package top keeps the first few of many items.
package top

import (
	"slices"
	"sync"
	"sync/atomic"
)

// List keeps the first few of many items in some order. It is safe for concurrent use.
type List[T any] struct {
	size    int
	compare func(a, b T) int
	last    atomic.Pointer[T] // once full; it turns most items away without the lock

	mu    sync.Mutex
	items []T
}

// New returns a List of the given size. The order must be total, or the result depends on who offers first.
func New[T any](size int, compare func(a, b T) int) *List[T] {
	return &List[T]{size: size, compare: compare}
}

// Wants reports whether the item would be kept, so that a caller can put off making the rest of it.
func (t *List[T]) Wants(item T) bool {
	last := t.last.Load()
	return last == nil || t.compare(item, *last) < 0
}

// Offer keeps the item if it is among the first so far.
func (t *List[T]) Offer(item T) {
	if !t.Wants(item) {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	at, _ := slices.BinarySearchFunc(t.items, item, t.compare)
	t.items = slices.Insert(t.items, at, item)
	if len(t.items) >= t.size {
		t.items = t.items[:t.size]
		t.last.Store(new(t.items[t.size-1]))
	}
}

// Items returns those kept, in order, once all were offered.
func (t *List[T]) Items() []T { return t.items }
