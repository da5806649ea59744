package lake

import (
	"context"
	"iter"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// Bounds returns what the metadata says of a column in a file. If exact, every row has the value low, and null is empty.
func (schema *Schema) Bounds(file *File, column int) (low, high string, exact, known bool) {
	c := &schema.Columns[column]
	if value, constant := file.Constants[column]; constant && c.Meaning != scan.Refused {
		text := c.canonical(value).Text
		return text, text, true, true
	}
	if file.Range == nil || c.Meaning == scan.Refused || c.Meaning == scan.Binary || c.Meaning == scan.UUID {
		return "", "", false, false
	}
	low, high, known = file.Range(column)
	return low, high, false, known
}

// Unread stands for a file that is skipped. It has as many rows as are live in the file, so that later rows keep their
// numbers, but all are null.
type Unread struct {
	schema     *Schema
	file       *scan.File
	rows, size int64
}

// Skip returns the stand-in for a file, or nil if its live rows cannot be counted without reading them.
func (schema *Schema) Skip(ctx context.Context, data *File, file *scan.File) (*Unread, error) {
	if len(data.Equal)+len(data.chosen) > 0 {
		return nil, nil
	}
	u := &Unread{schema, file, data.Rows, data.Size}
	if data.Rows < 0 {
		s, err := schema.Open(ctx, data, nil)
		if err != nil {
			return nil, err
		}
		u.rows, _ = s.Rows()
	} else if data.Deleted != nil {
		deleted, err := data.Deleted(ctx)
		if err != nil || (!deleted.IsEmpty() && int64(deleted.Maximum()) >= data.Rows) {
			return nil, err
		}
		u.rows -= int64(deleted.GetCardinality())
	}
	return u, nil
}

// Columns returns the names of the table's columns.
func (u *Unread) Columns() []string { return u.schema.Names() }

// Rows returns the number of live rows.
func (u *Unread) Rows() (int64, bool) { return u.rows, true }

// Memory is none.
func (*Unread) Memory(context.Context, []scan.Want, int64) (scan.Memory, error) {
	return scan.Memory{}, nil
}

// Chunks yields one chunk of nulls.
func (u *Unread) Chunks(_ context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	read := func(_ context.Context, b *scan.Batch, emit func() error) error {
		for done := int64(0); done < u.rows; done += scan.BatchRows {
			b.Start(done + 1)
			b.Rows = int(min(scan.BatchRows, u.rows-done))
			for i, want := range wants {
				null, _ := u.schema.Columns[want.Column].cell(u.file, Value{}, want.As) // null is of every type
				repeat(b, i, null)
			}
			if err := emit(); err != nil {
				return err
			}
		}
		return nil
	}
	return func(yield func(scan.Chunk, error) bool) {
		var err error
		for i := 0; i < len(wants) && err == nil; i++ {
			err = u.file.Check(&u.schema.Columns[wants[i].Column].Field, wants[i].As)
		}
		yield(scan.Chunk{Bytes: u.size, Read: read}, err)
	}
}
