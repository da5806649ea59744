// Package pipeline runs stages of work in parallel, joined by bounded channels, and reports their progress.
package pipeline

import (
	"context"
	"iter"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/internal/panics"
)

// Stages are three steps that run at the same time: a serial source, parallel work, and a serial sink that sees the
// results in the source's order. So what the sink sees does not depend on the number of workers.
type Stages[In, Out any] struct {
	Source iter.Seq2[In, error]
	// Work turns one input into any number of results. Calls with the same worker number never overlap.
	// It must return the error if emit gives one.
	Work func(ctx context.Context, worker int, in In, emit func(Out) error) error
	Sink func(Out) error
	// Workers is how many inputs are worked on at once. Backlog is how many results of each may wait for the sink.
	Workers, Backlog int
}

// task carries one input to a worker, and its results to the sink.
type task[In, Out any] struct {
	in      In
	results chan *Out // pointers, so that a long backlog of large results costs little until it fills
	err     error     // set before results is closed
}

// Run returns when every result has reached the sink, or with the error that comes first in the source's order.
// An error or a cancelled context stops all three steps. No goroutine outlives the call.
// A panic in any step stops them too, and then goes on in the caller.
func (s Stages[In, Out]) Run(ctx context.Context) error {
	workers := max(s.Workers, 1)
	group, ctx := errgroup.WithContext(ctx)
	todo, inOrder := make(chan *task[In, Out]), make(chan *task[In, Out], workers)
	var relay panics.Relay
	defer relay.Raise()

	group.Go(relay.Guard(func() error {
		defer close(todo)
		defer close(inOrder)
		return s.feed(ctx, todo, inOrder)
	}))
	for worker := range workers {
		group.Go(func() error {
			for t := range todo {
				caught := relay.Do(func() {
					t.err = s.Work(ctx, worker, t.in, func(out Out) error { return send(ctx, t.results, &out) })
				})
				if caught != nil {
					t.err = caught // the sink must not go on to later results
				}
				if close(t.results); caught != nil {
					return caught
				}
			}
			return nil
		})
	}
	group.Go(relay.Guard(func() error { return s.drain(ctx, inOrder) }))
	return group.Wait()
}

func (s Stages[In, Out]) feed(ctx context.Context, todo, inOrder chan<- *task[In, Out]) error {
	for in, err := range s.Source {
		t := &task[In, Out]{in, make(chan *Out, s.Backlog), err}
		if err != nil {
			close(t.results)
			return send(ctx, inOrder, t)
		}
		// A task is queued for the sink only once a worker has it, so its results are sure to be closed.
		if err := send(ctx, todo, t); err != nil {
			return err
		}
		if err := send(ctx, inOrder, t); err != nil {
			return err
		}
	}
	return nil
}

func (s Stages[In, Out]) drain(ctx context.Context, inOrder <-chan *task[In, Out]) error {
	for t := range inOrder {
		for out := range t.results {
			if err := s.Sink(*out); err != nil {
				return err
			}
		}
		if t.err != nil {
			return t.err
		}
	}
	return ctx.Err()
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Count is a source of the numbers 0 to n-1.
func Count(n int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		for i := 0; i < n && yield(i, nil); i++ {
		}
	}
}
