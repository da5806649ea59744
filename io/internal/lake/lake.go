// Package lake is what the table formats share. Each turns a snapshot into a list of Parquet files with their deletes,
// and a [Source] reads the live rows of one such file.
package lake

import (
	"context"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// Table is a table whose log has been found.
type Table interface {
	// Choose returns the pin of a snapshot: the one with an id, else the one that was current at a time, else the
	// current one. A pin is valid as an id, and names the same rows and columns whatever is committed later.
	Choose(ctx context.Context, id string, asOf time.Time) (pin string, err error)
	// Snapshot lists the files of a pinned snapshot. They have a Range only if ranges is set.
	Snapshot(ctx context.Context, pin string, ranges bool) (*Snapshot, error)
	// History returns the latest snapshots, oldest first, and how many there are in all.
	History(ctx context.Context, most int) ([]Commit, int, error)
	// Log returns the folder of the table's metadata, and the files that were found in it.
	Log() (folder string, files []string)
}

// Commit is an entry in a table's history.
type Commit struct {
	ID        string
	Time      time.Time // zero if it is not known
	Operation string
}

// Snapshot is a table at one time.
type Snapshot struct {
	Commit
	Format string
	// Name is like "Delta version 3". TableID tells the table from an earlier one in the same place.
	Name, TableID string
	Schema
	// Keys are what --partition can choose by.
	Keys  []Key
	Files []*File
	// Doubt, if set, is a warning that the metadata may not be whole.
	Doubt string
}

// Schema says how to find columns in files.
type Schema struct {
	// Columns has the Visible ones first, and then dropped ones that deletes still refer to.
	Columns []Column
	Visible int
	// ByID finds columns by their field ids. Their Names are then only for columns that a file has without an id.
	ByID bool
}

// Column is a top-level column of a table.
type Column struct {
	scan.Field
	ID      int
	Names   []string // in files
	Instant bool     // it holds times or timestamps, which only deletes can read
	Default Value    // in a file that lacks it
}

// Value is a cell as text, such as "1.5", "true" or "2026-12-20". The zero Value is null.
type Value struct {
	Text  string
	Valid bool
}

// Key is a partition key. Column is the place of the column that it repeats, or -1 if it is derived from one.
type Key struct {
	Name   string
	Column int
}

// File is a data file, or a file of deletes.
type File struct {
	Location string
	// Name orders the files, and is the same wherever the table lies.
	Name string
	// Rows counts deleted rows too. It is -1 if the metadata does not say.
	Size, Rows int64
	// Constants are the columns that the metadata fills, by their places. Derived are the other partition keys.
	Constants map[int]Value
	Derived   map[string]Value
	// Range returns bounds of a column's values, if they are known. They need not be tight.
	Range func(column int) (low, high string, known bool)

	// Deleted, if set, returns the positions of deleted rows.
	Deleted func(context.Context) (*roaring.Bitmap, error)
	// Equal deletes rows by their values, where a delete is later than Sequence.
	Equal    []*EqualityDeletes
	Sequence int64
	// DeleteFiles are where Deleted reads from. DeleteID tells deletes apart, where the snapshot's id may not.
	DeleteFiles []string
	DeleteID    string

	chosen []choice
}
