package stored

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/pipeline"
)

// Column asks for one column of a table.
type Column struct {
	Name string
	// Kind is the kind of its vectors. A Text column, which suits any id, may also come as Int: read it with String.
	Kind column.Kind
	// An Optional column may be absent.
	Optional bool
}

// Int asks for a column of integers.
func Int(name string) Column { return Column{Name: name, Kind: column.Int} }

// Float asks for a column of numbers.
func Float(name string) Column { return Column{Name: name, Kind: column.Float} }

// Text asks for a column of text or ids.
func Text(name string) Column { return Column{Name: name, Kind: column.Text} }

// Bool asks for a column of booleans.
func Bool(name string) Column { return Column{Name: name, Kind: column.Bool} }

// IfPresent makes the column optional.
func (c Column) IfPresent() Column {
	c.Optional = true
	return c
}

// Batch is a run of a table's rows. It is valid until the function that got it returns.
type Batch struct {
	Rows int
	// Columns has a vector for each column asked for, or nil if that is absent.
	Columns []*column.Vector
	// Chunk numbers the pieces of the table in row order. One worker gets all batches of a chunk, in order.
	Chunk int
}

// Scan calls each with all rows of some columns of a table. Calls with the same worker number, which is below workers,
// never overlap and come in row order; so one worker sees the whole table in order. A table that does not have the
// rows that the manifest counts is an input fault.
func (r Result) Scan(ctx context.Context, name string, workers int, columns []Column, each func(worker int, b *Batch) error) error {
	expected, found := r.Rows(name)
	if !found {
		return fault.Input("%s has no %s table", storage.Redact(r.Location), name)
	}
	var rows atomic.Int64
	err := pipeline.Stages[chunk, struct{}]{
		Source: r.chunks(ctx, name, columns), Workers: workers, Backlog: 1,
		Work: func(ctx context.Context, worker int, c chunk, _ func(struct{}) error) error {
			batch := Batch{Columns: make([]*column.Vector, len(columns)), Chunk: c.number}
			return c.Read(ctx, func(read *table.Batch) error {
				if err := c.file.convert(read, &batch); err != nil {
					return r.damaged("%v", err)
				}
				rows.Add(int64(batch.Rows))
				return each(worker, &batch)
			})
		},
		Sink: func(struct{}) error { return nil },
	}.Run(ctx)
	if err == nil && rows.Load() != expected {
		return r.damaged("its %s table has %d rows, not %d", name, rows.Load(), expected)
	}
	return err
}

func (r Result) damaged(format string, args ...any) error {
	return fault.Input("%s has changed since it was written: "+format+"; run its job again",
		append([]any{storage.Redact(r.Location)}, args...)...)
}

type chunk struct {
	table.Chunk
	number int
	file   *layout
}

// chunks goes through the files that the manifest lists, so that strays beside them are not read.
func (r Result) chunks(ctx context.Context, name string, columns []Column) iter.Seq2[chunk, error] {
	return func(yield func(chunk, error) bool) {
		number := 0
		for _, file := range slices.Sorted(slices.Values(r.Manifest.Files)) {
			if !isPartOf(name, file) {
				continue
			}
			t, layout, err := r.openFile(ctx, file, columns)
			if err != nil {
				yield(chunk{}, err)
				return
			}
			for piece, err := range t.Chunks(ctx, layout.wants) {
				if !yield(chunk{piece, number, layout}, err) || err != nil {
					return
				}
				number++
			}
		}
	}
}

func isPartOf(table, file string) bool {
	return strings.HasPrefix(file, table+"/") && fs.ValidPath(file)
}

// openFile opens one part. Only standard input would need closing.
func (r Result) openFile(ctx context.Context, file string, columns []Column) (*table.Table, *layout, error) {
	l := &layout{columns: columns, csv: strings.HasSuffix(file, ".csv")}
	var options table.ReadOptions
	if l.csv {
		options = table.ReadOptions{Format: "csv", Separator: ",", Decimal: ".", Encoding: "utf-8", Header: "yes"}
		l.guarded = !r.Flag("csv-raw")
	}
	t, err := table.Open(ctx, r.locate(file), options)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, r.damaged("%s is missing", file)
	} else if err != nil {
		return nil, nil, err
	}
	names := t.Columns()
	for i, c := range columns {
		switch {
		case slices.Contains(names, c.Name):
			l.want(i)
		case !c.Optional:
			return nil, nil, r.damaged("%s has no column %s", file, c.Name)
		}
	}
	return t, l, nil
}
