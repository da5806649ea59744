// Package group sorts items into one list for each key, by counting sort. All the lists share one slice.
package group

import "github.com/edgetol/edgetol/kernels/flat"

// Offset is an integer type that can hold the total number of items. A narrow one saves memory and cache misses.
type Offset interface{ int32 | uint32 | int }

// Lists holds a list of items for each key from 0 up. It is filled in two passes over the same items:
//
//	lists := group.New[int32, T](keys)
//	lists.Count(key) // for each item
//	lists.Allocate()
//	lists.Put(key, item) // for each item
//
// The passes are the caller's own loops, so an item costs no function call. Within a pass, goroutines may work on
// different keys at once. A list keeps the order in which its items were put.
type Lists[N Offset, T any] struct {
	// Items is all the lists, in order of key.
	Items []T
	// Key k is counted in starts[k+2], so summing the counts leaves the start of its list in starts[k+1]. Put moves
	// that on to the list's end, which is the start of list k+1. So starts[k] ends up as the start of list k.
	starts []N
}

// New returns lists for the keys 0 to keys-1, ready for Count.
func New[N Offset, T any](keys int) Lists[N, T] { return Lists[N, T]{starts: flat.Make[N](keys + 2)} }

// Count reserves room for one more item of a key.
func (l *Lists[N, T]) Count(key int32) { l.starts[int(key)+2]++ }

// Allocate ends the counting and makes room for the items.
func (l *Lists[N, T]) Allocate() {
	starts, total := l.starts, N(0)
	for i, count := range starts {
		total += count
		starts[i] = total
	}
	l.Items = flat.Make[T](int(total))
}

// Put appends an item to a key's list. Call it exactly as often for each key as Count.
func (l *Lists[N, T]) Put(key int32, item T) {
	next := &l.starts[int(key)+1]
	l.Items[*next] = item
	*next++
}

// Of returns a key's list, once all items are put.
func (l *Lists[N, T]) Of(key int32) []T { return l.Items[l.starts[key]:l.starts[key+1]] }

// Span returns the lists of the keys from to to-1, joined.
func (l *Lists[N, T]) Span(from, to int32) []T { return l.Items[l.starts[from]:l.starts[to]] }

// Keys returns the number of keys.
func (l *Lists[N, T]) Keys() int { return len(l.starts) - 2 }

// Starts returns where each key's list starts in Items, and then the number of items. It shares the lists' memory.
func (l *Lists[N, T]) Starts() []N { return l.starts[:len(l.starts)-1] }

// Collect makes both passes itself: it calls each twice, which must add the same items both times.
func Collect[N Offset, T any](keys int, each func(add func(key int32, item T))) Lists[N, T] {
	l := New[N, T](keys)
	each(func(key int32, _ T) { l.Count(key) })
	l.Allocate()
	each(func(key int32, item T) { l.Put(key, item) })
	return l
}

// Indexes lists every index i, ascending, under the key keyOf[i]. It leaves out those whose key is negative.
func Indexes(keys int, keyOf []int32) Lists[int32, int32] {
	l := New[int32, int32](keys)
	for _, key := range keyOf {
		if key >= 0 {
			l.Count(key)
		}
	}
	l.Allocate()
	for i, key := range keyOf {
		if key >= 0 {
			l.Put(key, int32(i))
		}
	}
	return l
}
