// Package flat allocates large slices and loops over them in parallel. It is plumbing: it is exported so that
// edgetol's own layers can share it, and no program needs it to use a kernel.
package flat

import (
	"sync"
	"sync/atomic"

	"github.com/edgetol/edgetol/internal/huge"
	"github.com/edgetol/edgetol/internal/panics"
)

// Make is make([]T, n) for large slices. It asks for huge pages, because first-touch page faults and
// TLB misses otherwise cost more than the kernels' own work.
func Make[T any](n int) []T { return huge.Make[T](n) }

// Grow is slices.Grow for large slices. It doubles them, where append would copy them four times as often.
func Grow[T any](values []T, n int) []T { return huge.Grow(values, n) }

// Filled returns n copies of value.
func Filled[T any](n int, value T) []T {
	values := Make[T](n)
	Fill(values, value)
	return values
}

// Fill sets every element to value.
func Fill[T any](values []T, value T) {
	if len(values) == 0 {
		return
	}
	// Copying is vectorised, which a loop of stores is not. The source stays small enough for the L1 cache.
	values[0] = value
	for done := 1; done < len(values); {
		done += copy(values[done:], values[:min(done, 1024)])
	}
}

// Each calls do for every task from 0 to tasks-1, on at most workers goroutines, and waits for them.
// Calls with the same worker number never overlap, so it can index scratch space. A panic goes on in the caller.
func Each(workers, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	var relay panics.Relay
	defer relay.Raise()
	work := func(worker int) {
		if relay.Do(func() {
			for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
				do(worker, task)
			}
		}) != nil {
			next.Store(int64(tasks))
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, tasks); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// Ranges cuts 0 to n-1 into ranges [from, to) and calls do for each, on at most workers goroutines.
// Each starts at a multiple of 64, so no two share a word of a bitmap.
func Ranges(workers, n int, do func(from, to int)) {
	const size = 1 << 14
	Each(workers, (n+size-1)/size, func(_, task int) { do(task*size, min(n, (task+1)*size)) })
}

// Together runs independent steps on at most workers goroutines and waits for them.
func Together(workers int, steps ...func()) {
	Each(workers, len(steps), func(_, step int) { steps[step]() })
}
