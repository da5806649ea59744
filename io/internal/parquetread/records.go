package parquetread

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// nesting has the definition levels from which a leaf has a value, and from which its list or map has an entry.
type nesting struct {
	value, entry int32
	lists        int // above the leaf
}

func (f *field) levelBits() uint {
	if f.nested == nil {
		return 1
	}
	return uint(bits.Len32(uint32(f.nested.value)))
}

// Records reads some leaves of a nested file, a row at a time. It is for a table's metadata, and is not fast.
//
// A path is like "add.size". That of a list of plain values is the list's own, and a map's end in ".key" and ".value".
// each gets a vector for each path, with the row's entries: none if the leaf is null, or absent from the file.
func Records(ctx context.Context, file *scan.File, paths []string, each func(row []column.Vector) error) (err error) {
	defer file.Explain("Parquet", &err)
	meta, err := readMetadata(ctx, file)
	if err != nil {
		return err
	}
	walk := leafWalk{schema: meta.Schema, paths: paths, found: make([]*field, len(paths))}
	if err := walk.visit("", nesting{}, 0); err != nil {
		return err
	}
	handle, err := file.Open(ctx)
	if err != nil {
		return err
	}
	defer handle.Close()
	row := make([]column.Vector, len(paths))
	for _, group := range meta.RowGroups {
		readers, err := leafReaders(file, handle, &group, walk.found)
		if err != nil {
			return err
		}
		for range group.NumRows {
			for i, r := range readers {
				if r == nil {
					continue
				}
				if err := r.readRow(&row[i]); err != nil {
					return file.InColumn(paths[i], err)
				}
			}
			if err := errors.Join(ctx.Err(), each(row)); err != nil {
				return err
			}
		}
	}
	return nil
}

// leafWalk finds leaves in a schema, which is a tree in preorder.
type leafWalk struct {
	schema     []format.SchemaElement
	next, leaf int
	paths      []string
	found      []*field // by path
}

// visit takes the next element, whose path is known, with all below it.
func (w *leafWalk) visit(path string, n nesting, depth int) error {
	if w.next == len(w.schema) || depth > 4*maxNesting {
		return errSchema
	}
	e := w.schema[w.next]
	w.next++
	repeated := depth > 0 && e.RepetitionType.V == format.Repeated
	if depth > 0 && e.RepetitionType.V != format.Required {
		n.value++
	}
	if repeated {
		n.entry, n.lists = n.value, n.lists+1
	}
	if e.NumChildren.V == 0 && e.Type.Valid {
		if at := slices.Index(w.paths, path); at >= 0 {
			e.RepetitionType.V = format.Required
			f := describe(&e)
			if f.Meaning == scan.Refused || n.lists > 1 {
				return fmt.Errorf("column %q is not of its usual type", path)
			}
			if n.lists == 0 {
				n.entry = n.value
			}
			f.leaf, f.nested, f.optional = w.leaf, &n, n.value > 0
			w.found[at] = &f
		}
		w.leaf++
	}
	for i := 0; i < int(e.NumChildren.V); i++ {
		if w.next == len(w.schema) {
			return errSchema
		}
		// Writers differ in how they name the inner levels of lists and maps.
		child, below := &w.schema[w.next], path
		switch {
		case depth == 0:
			below = child.Name
		case repeated && e.NumChildren.V == 2:
			below += [...]string{".key", ".value"}[i]
		case child.RepetitionType.V != format.Repeated && (!repeated || e.NumChildren.V > 1):
			below += "." + child.Name
		}
		if err := w.visit(below, n, depth+1); err != nil {
			return err
		}
	}
	return nil
}

type leafReader struct {
	columnReader
	entries int64 // left in the chunk
	started bool  // the next entry's repetition level has been taken, and begins a row
}

func leafReaders(file *scan.File, handle scan.Handle, group *format.RowGroup, fields []*field) ([]*leafReader, error) {
	readers := make([]*leafReader, len(fields))
	for i, f := range fields {
		if f == nil {
			continue
		}
		if f.leaf >= len(group.Columns) {
			return nil, fmt.Errorf("a row group lacks column %q", f.Name)
		}
		m := &group.Columns[f.leaf].MetaData
		start := startOf(m)
		if m.Type != f.physical || start < 0 || m.TotalCompressedSize < 0 || m.TotalCompressedSize > file.Size-start {
			return nil, fmt.Errorf("column %q does not match its row group", f.Name)
		}
		readers[i] = &leafReader{entries: m.NumValues}
		readers[i].reset(file, handle, f, columnChunk{start: start, size: m.TotalCompressedSize, codec: m.Codec})
		if f.nested.lists > 0 {
			readers[i].repeats = new(hybrid)
		}
	}
	if !slices.ContainsFunc(readers, func(r *leafReader) bool { return r != nil }) {
		return nil, errors.New("it has none of its usual columns")
	}
	return readers, nil
}

func (r *leafReader) readRow(v *column.Vector) error {
	v.Reset(r.field.Kind)
	if r.entries <= 0 {
		return errShort
	}
	for taken := 0; r.entries > 0 && (taken == 0 || r.repeats != nil); taken++ {
		if taken > maxListLength {
			return errors.New("a list is impossibly long")
		}
		for r.left == 0 {
			if err := r.nextPage(); err != nil {
				return err
			}
		}
		if r.repeats != nil && !r.started {
			repeat, err := r.repeats.next(1)
			if err != nil {
				return err
			}
			if r.started = repeat[0] == 0; r.started && taken > 0 {
				return nil
			}
		}
		r.started, r.left, r.entries = false, r.left-1, r.entries-1
		if err := r.readEntry(v); err != nil {
			return err
		}
	}
	return nil
}

func (r *leafReader) readEntry(v *column.Vector) error {
	if !r.field.optional {
		return r.values.read(v, 1)
	}
	level, err := r.levels.next(1)
	switch {
	case err != nil:
		return err
	case level[0] == r.field.nested.value:
		return r.values.read(v, 1)
	case level[0] >= r.field.nested.entry:
		v.AppendNull()
	}
	return nil
}
