package distribute

import (
	"context"
	"iter"
)

// Split says how a cluster shares out a sequence of shards.
type Split[Shard any] struct {
	Tasks int
	// Shards yields a task's shards. Those of all tasks, one after another, must make up the sequence.
	Shards func(ctx context.Context, task int) iter.Seq2[Shard, error]
	// Outputs are what the work on the shards gathers, as in a Step.
	Outputs []Output
}

// Ranges splits the shards 0 to shards-1 into so many tasks. Before it yields a task's shards from to to-1, it calls
// fetch, unless that is nil or there are none.
func Ranges(shards, tasks int, fetch func(ctx context.Context, from, to int) error) Split[int] {
	return Split[int]{Tasks: tasks, Shards: func(ctx context.Context, task int) iter.Seq2[int, error] {
		return func(yield func(int, error) bool) {
			from, to := Share(shards, tasks, task)
			if fetch != nil && from < to {
				if err := fetch(ctx, from, to); err != nil {
					yield(0, err)
					return
				}
			}
			for shard := from; shard < to && yield(shard, nil); shard++ {
			}
		}
	}}
}
