package run

import (
	"context"
	"fmt"
	"iter"
)

// Split says how a cluster shares out the shards of a table. Each task writes part files of its own.
type Split[Shard any] struct {
	Tasks int
	// Shards yields a task's shards. Those of all tasks, one after another, must have the table's rows.
	Shards func(ctx context.Context, task int) iter.Seq2[Shard, error]
	// Sends and Totals are what Fill gathers beside the rows, as in a Step.
	Sends  *Exchange
	Totals []Totals
}

// Ranges splits the shards 0 to shards-1 into so many tasks. Before a task's shards from to to-1 are filled, it calls
// before, unless that is nil or there are none.
func Ranges(shards, tasks int, before func(ctx context.Context, from, to int) error) Split[int] {
	return Split[int]{Tasks: tasks, Shards: func(ctx context.Context, task int) iter.Seq2[int, error] {
		return func(yield func(int, error) bool) {
			from, to := Share(shards, tasks, task)
			if before != nil && from < to {
				if err := before(ctx, from, to); err != nil {
					yield(0, err)
					return
				}
			}
			for shard := from; shard < to && yield(shard, nil); shard++ {
			}
		}
	}}
}

// written is one task's share of a table.
type written struct {
	Rows  int64
	Files []string
}

// writeAsStep is Write for a run that spreads.
func writeAsStep[Shard any](ctx context.Context, r *Run, t Table[Shard]) error {
	split, name := t.Split, "write "+t.Name
	if split.Shards == nil {
		split.Tasks, split.Shards = 1, func(context.Context, int) iter.Seq2[Shard, error] { return t.Shards }
	}
	err := r.Spread(ctx, Step{Name: name, Tasks: split.Tasks, Sends: split.Sends, Totals: split.Totals,
		Do: func(ctx context.Context, task int) error {
			share := t
			share.Shards = split.Shards(ctx, task)
			made, err := writeShare(ctx, r, share, split.Tasks, task)
			if err != nil {
				return err
			}
			return r.Put(ctx, name, task, made)
		}})
	r.member.unread = append(r.member.unread, func(ctx context.Context) error {
		record := TableRecord{Name: t.Name}
		err := GetAll(ctx, r, name, 0, split.Tasks, func(_ int, made *written) error {
			record.Rows += made.Rows
			r.Manifest.Files = append(r.Manifest.Files, made.Files...)
			return nil
		})
		r.Manifest.Tables = append(r.Manifest.Tables, record)
		return err
	})
	return err
}

func writeShare[Shard any](ctx context.Context, r *Run, t Table[Shard], tasks, task int) (written, error) {
	aside, done := r.Aside()
	defer done()
	aside.staging = r.staging
	files := aside.newPartFiles(ctx, t.Name, t.Fields)
	if tasks > 1 {
		files.name = func(part int) string { return taskPartName(t.Name, task, part, r.Job.Format) }
	}
	err := fill(ctx, aside, t, files, func(int64) {})
	// The first task always writes a file, so that an empty table has its one.
	if err != nil || (files.rows == 0 && task > 0) {
		files.writer.Abort()
	} else {
		err = files.writer.Close()
	}
	return written{files.rows, aside.Manifest.Files}, err
}

// taskPartName names a task's files so that they sort between those of its neighbours. Few tasks need more than one.
func taskPartName(tableName string, task, part int, format string) string {
	if part == 0 {
		return PartName(tableName, task, format)
	}
	return fmt.Sprintf("%s/part-%05d_%05d.%s", tableName, task, part, format)
}
