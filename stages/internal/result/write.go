package result

import (
	"context"
	"iter"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/run"
)

const (
	// BlockRows is how many rows are encoded at once. Their columns fit the cache.
	BlockRows = 1 << 15
	// ShardRows is a good size for a shard of a table.
	ShardRows = 4 * BlockRows
	// TaskRows is a good size for a task on a cluster.
	TaskRows = 128 * ShardRows
)

// Table describes a table of the result, as shards whose rows follow each other.
type Table[Shard any] struct {
	Name   string
	Fields []column.Field
	Shards iter.Seq2[Shard, error]
	// Total is the number of shards, for the progress bar, or 0 if that is not known.
	Total int
	// Fill appends a shard's rows. It runs on many workers at once; calls with the same worker number never overlap.
	Fill func(ctx context.Context, worker int, shard Shard, rows *Rows) error
	// Split takes the place of Shards on a cluster, where each task writes part files of its own. Without it,
	// one task writes the whole table.
	Split distribute.Split[Shard]
}

// Rows gathers one shard's rows.
type Rows struct {
	// Columns has a vector for each field. Append the same number of values to all, then call FlushIfFull.
	Columns []column.Vector

	fields []column.Field
	files  *partFiles // nil if the rows are discarded
	emit   func(func() error) error
}

// Room returns how many more rows the block takes.
func (r *Rows) Room() int { return BlockRows - r.Columns[0].Len() }

// FlushIfFull sends a full block on. It fails once the run is stopping.
func (r *Rows) FlushIfFull() error {
	if r.Room() > 0 {
		return nil
	}
	return r.flush()
}

// AppendMany appends n rows, calling add for ranges [from, to) of them that fit the block.
func (r *Rows) AppendMany(n int, add func(from, to int)) error {
	for from := 0; from < n; {
		to := min(n, from+r.Room())
		add(from, to)
		if err := r.FlushIfFull(); err != nil {
			return err
		}
		from = to
	}
	return nil
}

// InOrder has do called later, on one goroutine and in the order of the shards. Use it to gather totals that must
// not depend on the number of workers.
func (r *Rows) InOrder(do func() error) error { return r.emit(do) }

// InPart puts the rows that follow in the part file with this number, which must not be below the last one.
func (r *Rows) InPart(part int) error {
	if err := r.flush(); err != nil {
		return err
	}
	return r.emit(func() error { return r.files.advance(part) })
}

func (r *Rows) reset() {
	for c := range r.Columns {
		r.Columns[c].Reset(r.fields[c].Kind)
	}
}

func (r *Rows) flush() error {
	defer r.reset()
	if r.files == nil || r.Columns[0].Len() == 0 {
		return r.emit(func() error { return nil })
	}
	block, err := r.files.encoder.Encode(r.Columns)
	if err != nil {
		return err
	}
	return r.emit(func() error { return r.files.write(block) })
}

// Write fills and encodes a table's shards in parallel, and writes them in order. Memory does not grow with the table.
// If nobody wants the table, the shards are still filled, for what they tell a summary.
func Write[Shard any](ctx context.Context, w *Writer, t Table[Shard]) error {
	w.Manifest.recordColumns(t.Name, t.Fields)
	if w.cluster.Active() {
		return writeAsStep(ctx, w, t)
	}
	phase := w.run.Monitor.Start("write "+t.Name, int64(t.Total))
	defer phase.End()
	if !w.Wants(t.Name) && !w.summarizes {
		w.unwanted = append(w.unwanted, t.Name)
		return fill(ctx, w.run.Machine, t, nil, phase.Add)
	}
	if w.staging == nil {
		return stream(ctx, w, t, phase.Add)
	}
	files := w.newPartFiles(ctx, t.Name, t.Fields)
	if err := fill(ctx, w.run.Machine, t, files, phase.Add); err != nil {
		files.writer.Abort()
		return err
	}
	w.Manifest.Tables = append(w.Manifest.Tables, TableRecord{t.Name, files.rows})
	return files.writer.Close()
}

// fill sends the rows of a table's shards to its files, which may be nil, and counts the shards.
func fill[Shard any](ctx context.Context, m run.Machine, t Table[Shard], files *partFiles, count func(int64)) error {
	byWorker := make([]*Rows, m.Workers)
	return pipeline.Stages[Shard, func() error]{
		Source: t.Shards, Workers: m.Workers, Backlog: m.Backlog(),
		Work: func(ctx context.Context, worker int, shard Shard, emit func(func() error) error) error {
			if byWorker[worker] == nil {
				byWorker[worker] = &Rows{Columns: make([]column.Vector, len(t.Fields)), fields: t.Fields, files: files}
			}
			rows := byWorker[worker]
			rows.reset()
			rows.emit = emit
			if err := t.Fill(ctx, worker, shard, rows); err != nil {
				return err
			}
			count(1)
			return rows.flush()
		},
		Sink: func(do func() error) error { return do() },
	}.Run(ctx)
}

// WriteRows writes a table of n rows that can be made in any order. add appends the rows from to to-1.
func WriteRows(ctx context.Context, w *Writer, name string, fields []column.Field, n int, add func(worker, from, to int, columns []column.Vector)) error {
	shards := (n + BlockRows - 1) / BlockRows
	return Write(ctx, w, Table[int]{Name: name, Fields: fields, Shards: pipeline.Count(shards), Total: shards,
		Split: distribute.Ranges(shards, w.cluster.Tasks(shards, TaskRows/BlockRows), nil),
		Fill: func(_ context.Context, worker, shard int, rows *Rows) error {
			add(worker, shard*BlockRows, min(n, (shard+1)*BlockRows), rows.Columns)
			return nil
		}})
}
