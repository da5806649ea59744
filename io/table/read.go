// Package table reads and writes tables as Parquet, Arrow and text.
//
// [Open] finds a table's files and their columns. [Table.Chunks] cuts it into pieces in row order, and
// [Chunk.Read] decodes a piece into batches of column vectors. Chunks can be read at the same time; how
// many at once is the caller's choice. Errors that the user can mend are marked as package fault marks them.
package table

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"sort"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// As is what a column is read as.
type As uint8

const (
	// AsID gives an Int or a Text vector, and which may differ from batch to batch. Integers and whole floats give
	// Int where int64 holds them. Typed text gives Text. A text file gives Int where the whole batch passes
	// [column.ParseInt].
	AsID = As(scan.ID)
	// AsNumber gives a Float vector. Infinity and NaN pass through; an empty cell is null.
	AsNumber = As(scan.Number)
	// AsText gives a Text vector.
	AsText = As(scan.Text)
	// AsStored gives the column's own kind, which for a text file is Text.
	AsStored = As(scan.Stored)
)

// Want asks for one of a table's [Table.Columns]. The same column may be wanted twice.
type Want struct {
	Name string
	As   As
}

// Batch is a run of at most 65,536 rows.
type Batch struct {
	Rows     int
	Columns  []column.Vector // one for each Want
	Problems []Problem       // by row
	Origin   Origin
	// Unread says that the rows are of a file that [ReadOptions.Skip] has spared. They are null.
	Unread bool
}

// Problem is a cell that is there but unusable, such as "abc" as a number. Its vector holds a null for it.
// A row that cannot be split into its cells has one Problem, in column 0, and is null throughout.
type Problem struct {
	Row, Column int    // in the batch
	Value       string // shortened if it is long
	Reason      string // follows the value in a sentence: "is not a number"
}

// Origin says where a batch's rows came from. It stays valid after the batch is reused.
type Origin struct {
	path, unit string
	first      int64
	jumps      []scan.Jump
}

// Where names a row of the batch for a message, as "edges.csv, line 12" or "part-3.parquet, row 70001".
// Both count from 1 in their file.
func (o Origin) Where(row int) string {
	from := scan.Jump{Line: o.first}
	if i := sort.Search(len(o.jumps), func(i int) bool { return o.jumps[i].Row > row }); i > 0 {
		from = o.jumps[i-1]
	}
	return fmt.Sprintf("%s, %s %d", o.path, o.unit, from.Line+int64(row-from.Row))
}

// Chunk is a run of rows that can be decoded apart from the others: a Parquet row group, a few Arrow batches
// or a few megabytes of text. A chunk of text holds its bytes until it is read; the others cost nothing to skip.
type Chunk struct {
	part    *part
	binding *binding
	piece   scan.Chunk
}

// Chunks yields the table's chunks in row order, the same ones on every call. It stops after an error.
// A file that lacks a wanted column is an error before the first chunk.
func (t *Table) Chunks(ctx context.Context, wants []Want) iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		bindings := make([]*binding, len(t.parts))
		for i, p := range t.parts {
			var err error
			if bindings[i], err = t.bind(p, wants); err != nil {
				yield(Chunk{}, err)
				return
			}
		}
		for i, p := range t.parts {
			for piece, err := range p.source.Chunks(ctx, bindings[i].stored) {
				if err = cmp.Or(ctx.Err(), err); err != nil {
					yield(Chunk{}, err)
					return
				}
				if !yield(Chunk{p, bindings[i], piece}, nil) {
					return
				}
			}
		}
	}
}

// Bytes returns the chunk's share of the total size of the table's files.
func (c Chunk) Bytes() int64 { return c.piece.Bytes }

// workspace is the memory of one Read.
type workspace struct {
	decoded scan.Batch
	batch   Batch
}

var spareWorkspaces = sync.Pool{New: func() any { return new(workspace) }}

// Read decodes the chunk and calls each with its batches, in order, until each returns an error. The batch and its
// vectors are reused once each returns. A chunk is read at most once, at any time until its table is closed.
func (c Chunk) Read(ctx context.Context, each func(*Batch) error) error {
	w := spareWorkspaces.Get().(*workspace)
	defer spareWorkspaces.Put(w)
	decoded, batch, places := &w.decoded, &w.batch, c.binding.places
	decoded.Columns = slices.Grow(decoded.Columns[:0], len(places))[:len(places)]
	wanted := len(places) + len(c.binding.constants)
	batch.Columns = slices.Grow(batch.Columns[:0], wanted)[:wanted]
	swap := func() {
		for i, place := range places {
			batch.Columns[place], decoded.Columns[i] = decoded.Columns[i], batch.Columns[place]
		}
	}
	return c.piece.Read(ctx, decoded, func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		swap()
		defer swap()
		batch.Rows, batch.Problems, batch.Unread = decoded.Rows, batch.Problems[:0], c.part.unread
		batch.Origin = Origin{c.part.file.Path, c.part.unit, decoded.First, decoded.Jumps}
		for _, p := range decoded.Problems {
			batch.Problems = append(batch.Problems, Problem{p.Row, places[p.Column], p.Value, p.Reason})
		}
		for _, constant := range c.binding.constants {
			constant.fill(batch)
		}
		slices.SortStableFunc(batch.Problems, func(a, b Problem) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) })
		return each(batch)
	})
}
