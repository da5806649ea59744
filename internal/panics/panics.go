// Package panics carries a panic from a goroutine to the one that waits for it. Left alone, it would end the process
// at once, before the deferred calls that remove staged files, release locks and write metrics.
package panics

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// Relay keeps the first panic of some goroutines. The zero Relay is ready.
type Relay struct{ first atomic.Pointer[carried] }

// carried is a panic with the stack on which it began.
type carried struct {
	cause any
	stack []byte
}

func (c *carried) Error() string { return fmt.Sprintf("%v\n\n%s", c.cause, c.stack) }

// Do calls work, and returns an error if that panics.
func (r *Relay) Do(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			c, again := cause.(*carried)
			if !again {
				c = &carried{cause, debug.Stack()}
			}
			r.first.CompareAndSwap(nil, c)
			err = c
		}
	}()
	work()
	return nil
}

// Guard returns work as a function that fails instead of panicking, so that an errgroup stops its other goroutines.
func (r *Relay) Guard(work func() error) func() error {
	return func() (err error) {
		if caught := r.Do(func() { err = work() }); caught != nil {
			return caught
		}
		return err
	}
}

// Raise panics if any of the work did. Call it once the goroutines have ended.
func (r *Relay) Raise() {
	if c := r.first.Load(); c != nil {
		panic(c)
	}
}
