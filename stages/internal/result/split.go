package result

import (
	"context"
	"fmt"
	"iter"

	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/distribute"
)

// written is one task's share of a table.
type written struct {
	Rows  int64
	Files []string
}

// writeAsStep is Write on a cluster.
func writeAsStep[Shard any](ctx context.Context, w *Writer, t Table[Shard]) error {
	split, name := t.Split, "write "+t.Name
	if split.Shards == nil {
		split.Tasks, split.Shards = 1, func(context.Context, int) iter.Seq2[Shard, error] { return t.Shards }
	}
	err := w.cluster.Run(ctx, distribute.Step{Name: name, Tasks: split.Tasks, Outputs: split.Outputs,
		Do: func(ctx context.Context, task int) error {
			share := t
			share.Shards = split.Shards(ctx, task)
			made, err := writeShare(ctx, w, share, split.Tasks, task)
			if err != nil {
				return err
			}
			return w.cluster.Put(ctx, name, task, made)
		}})
	w.unrecorded = append(w.unrecorded, func(ctx context.Context) error {
		record := TableRecord{Name: t.Name}
		err := distribute.GetAll(ctx, w.cluster, name, split.Tasks, func(_ int, made *written) error {
			record.Rows += made.Rows
			w.Manifest.Files = append(w.Manifest.Files, made.Files...)
			return nil
		})
		w.Manifest.Tables = append(w.Manifest.Tables, record)
		return err
	})
	return err
}

func writeShare[Shard any](ctx context.Context, w *Writer, t Table[Shard], tasks, task int) (written, error) {
	// A task may be repeated, so its files go into a manifest of its own.
	own := &Writer{staging: w.staging, options: w.options}
	files := own.newPartFiles(ctx, t.Name, t.Fields)
	if tasks > 1 {
		files.name = func(part int) string { return taskPartName(t.Name, task, part, w.options.Format) }
	}
	err := fill(ctx, w.run.Machine, t, files, func(int64) {})
	// The first task always writes a file, so that an empty table has its one.
	if err != nil || (files.rows == 0 && task > 0) {
		files.writer.Abort()
	} else {
		err = files.writer.Close()
	}
	return written{files.rows, own.Manifest.Files}, err
}

// taskPartName names a task's files so that they sort between those of its neighbours. Few tasks need more than one.
func taskPartName(tableName string, task, part int, format table.Format) string {
	if part == 0 {
		return partName(tableName, task, format)
	}
	return fmt.Sprintf("%s/part-%05d_%05d.%s", tableName, task, part, format)
}
