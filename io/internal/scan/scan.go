// Package scan is what the table decoders share: the file that they read, the batch that they fill,
// and the rules by which a stored value becomes an id, a number or text.
package scan

import (
	"context"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/internal/huge"
	"github.com/edgetol/edgetol/io/column"
)

const (
	// BatchRows is the most rows in a batch. A few columns of this length stay in a core's cache.
	BatchRows = 1 << 14
	// MaxValue is the most bytes in one value of a column that is read.
	MaxValue = 16 << 10
)

// As is what a column is read as.
type As uint8

// The ways to read a column. Package table describes them.
const (
	ID As = iota
	Number
	Text
	Stored
)

// Want asks for a column by its place in the file.
type Want struct {
	Column int
	As     As
}

// Source is one file of a table, with its header or footer already read.
type Source interface {
	Columns() []string
	// Rows returns the number of rows, if it is known without reading them.
	Rows() (int64, bool)
	// Chunks cuts the file into pieces, in row order. It stops after an error.
	Chunks(ctx context.Context, wants []Want) iter.Seq2[Chunk, error]
	// Memory returns what reading the columns takes. It may overstate a total of at most enough, to save looking.
	Memory(ctx context.Context, wants []Want, enough int64) (Memory, error)
}

// Chunk is a run of rows that can be decoded apart from the others.
type Chunk struct {
	Bytes int64
	// Read fills b, which has a vector for each Want, and calls emit, until the rows run out.
	Read func(ctx context.Context, b *Batch, emit func() error) error
}

// Problem is a cell that is there but unusable. Column counts among the wants.
type Problem struct {
	Row, Column   int
	Value, Reason string
}

// Jump says that a row starts on a line other than the one after the last row's.
type Jump struct {
	Row  int
	Line int64
}

// Batch is a run of decoded rows.
type Batch struct {
	Rows     int
	Columns  []column.Vector
	Problems []Problem
	First    int64  // the first row's number or line, from 1
	Jumps    []Jump // never reused, so they may outlive the batch
}

// Start empties the batch, apart from its vectors, for rows from first on.
func (b *Batch) Start(first int64) {
	b.Rows, b.First, b.Problems, b.Jumps = 0, first, b.Problems[:0], nil
}

// Reject records a problem. The caller puts a null in the vector.
func (b *Batch) Reject(row, col int, value, reason string) {
	b.Problems = append(b.Problems, Problem{row, col, Shorten(value), reason})
}

// Shorten cuts a long value down to what a message can show.
func Shorten(value string) string {
	count := 0
	for i := range value {
		if count++; count > 100 {
			return value[:i] + "..."
		}
	}
	return value
}

// SetNull marks value i of v, which is already there, as null.
func SetNull(v *column.Vector, i int) {
	if missing := i + 1 - len(v.Nulls); missing > 0 {
		v.Nulls = append(v.Nulls, make([]bool, missing)...)
	}
	v.Nulls[i] = true
}

// Extend lengthens *s by n elements of any value and returns them.
func Extend[T any](s *[]T, n int) []T {
	old := len(*s)
	if old == 0 && cap(*s) < n { // such as a whole dictionary
		*s = huge.Make[T](n)[:0]
	}
	*s = slices.Grow(*s, n)[:old+n]
	return (*s)[old:]
}
