// Package huge allocates large slices on huge pages, where the system has them. First-touch page faults and TLB misses
// otherwise cost more than the work that is done on the slices.
package huge

import "unsafe"

const (
	pageBytes = 2 << 20
	// A slice of this size is worth a system call. It shares its page with its neighbours in the heap.
	leastBytes = pageBytes / 4
)

// Make is make([]T, n).
func Make[T any](n int) []T {
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= leastBytes {
		// Only whole pages can be huge, so the advice takes in both that the slice ends in.
		start := uintptr(unsafe.Pointer(&values[0]))
		advise(start&^(pageBytes-1), (start+size+pageBytes-1)&^(pageBytes-1))
	}
	return values
}

// Grow is slices.Grow. It doubles a slice, where append would copy it four times as often.
func Grow[T any](values []T, n int) []T {
	if len(values)+n <= cap(values) {
		return values
	}
	grown := Make[T](max(2*cap(values), len(values)+n))
	return grown[:copy(grown, values)]
}
