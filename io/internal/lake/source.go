package lake

import (
	"context"
	"iter"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/parquetread"
	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/storage"
)

// Source is the live rows of one file, with the table's columns.
type Source struct {
	Object storage.Object
	File   *scan.File
	// Held is the memory that the deletes of the whole table take.
	Held int64

	schema  *Schema
	data    *File
	parquet *parquetread.Source
	places  []int           // of the table's columns in the file, or -1
	ticks   []time.Duration // the units of those that hold times
	deleted *roaring.Bitmap
}

// Open reads a file's footer and its deletes.
func (schema *Schema) Open(ctx context.Context, data *File, warn func(topic, message string)) (s *Source, err error) {
	s = &Source{schema: schema, data: data, deleted: roaring.New()}
	if s.Object, err = Stat(ctx, data.Location); err != nil {
		return nil, err
	}
	s.File = Connect(s.Object, warn)
	if s.parquet, err = parquetread.Open(ctx, s.File); err != nil {
		return nil, err
	}
	rows, _ := s.parquet.Rows()
	if data.Rows >= 0 && rows != data.Rows {
		return nil, s.File.Errorf("it has %d rows, but the table's metadata says %d; restore the file", rows, data.Rows)
	}
	if data.Rows < 0 && data.Size > 0 && s.Object.Size != data.Size {
		return nil, s.File.Errorf("it has %d bytes, but the table's metadata says %d; restore the file", s.Object.Size, data.Size)
	}
	if data.Deleted != nil {
		if s.deleted, err = data.Deleted(ctx); err != nil {
			return nil, err
		}
		if !s.deleted.IsEmpty() && int64(s.deleted.Maximum()) >= rows {
			return nil, s.File.Errorf("it has %d rows, but the table deletes its row %d; restore the file", rows, int64(s.deleted.Maximum())+1)
		}
	}
	for _, deletes := range data.Equal {
		if err := deletes.load(ctx, schema); err != nil {
			return nil, err
		}
	}
	return s, s.findColumns()
}

func (s *Source) findColumns() error {
	names := s.parquet.Columns()
	byID, exact, folded := map[int]int{}, map[string]int{}, map[string]int{}
	for i, name := range slices.Backward(names) {
		if id := s.parquet.FieldID(i); s.schema.ByID && id != 0 {
			byID[id] = i
		} else if exact[name] = i; !s.schema.ByID {
			folded[strings.ToLower(name)] = i
		}
	}
	if s.schema.ByID && len(byID) == 0 && !slices.ContainsFunc(s.schema.Columns, func(c Column) bool { return len(c.Names) > 0 }) {
		return s.File.Errorf("its columns have no field ids, and the table does not map names to them; rewrite the file through the table")
	}
	s.places, s.ticks = make([]int, len(s.schema.Columns)), make([]time.Duration, len(s.schema.Columns))
	for i, c := range s.schema.Columns {
		at, found := byID[c.ID]
		if _, constant := s.data.Constants[i]; !constant {
			for _, name := range c.Names {
				if !found {
					at, found = exact[name]
				}
				if !found {
					at, found = folded[strings.ToLower(name)]
				}
			}
		}
		if s.places[i] = -1; found {
			s.places[i], s.ticks[i] = at, s.parquet.Adopt(at, c.Field)
		}
	}
	return nil
}

// Columns returns the names of the table's columns.
func (s *Source) Columns() []string { return s.schema.Names() }

// Names returns the names of the visible columns.
func (schema *Schema) Names() []string {
	names := make([]string, schema.Visible)
	for i := range names {
		names[i] = schema.Columns[i].Name
	}
	return names
}

// Rows returns the number of live rows, unless that depends on their values.
func (s *Source) Rows() (int64, bool) {
	rows, _ := s.parquet.Rows()
	return rows - int64(s.deleted.GetCardinality()), len(s.data.Equal)+len(s.data.chosen) == 0
}

// Memory returns what reading the columns takes.
func (s *Source) Memory(ctx context.Context, wants []scan.Want, enough int64) (scan.Memory, error) {
	p, err := s.project(wants, len(wants))
	if err != nil {
		return scan.Memory{}, err
	}
	need, err := s.parquet.Memory(ctx, p.stored, enough)
	need.Stream += s.Held
	return need, err
}

// projection says where some wanted columns come from. After them come those that decide which rows are live.
type projection struct {
	wants  []scan.Want
	stored []scan.Want
	places []int         // of the stored columns among the wants
	cells  []*scan.Batch // by want; nil for a stored column
}

// project plans the reading. Only the first shown of the wants are for a user, and have to be of a type that they can use.
func (s *Source) project(wants []scan.Want, shown int) (*projection, error) {
	p := &projection{wants: slices.Clone(wants)}
	for _, deletes := range s.data.Equal {
		p.wants = append(p.wants, asText(deletes.Columns)...)
	}
	for _, choice := range s.data.chosen {
		p.wants = append(p.wants, scan.Want{Column: choice.column, As: scan.Text})
	}
	p.cells = make([]*scan.Batch, len(p.wants))
	for i, want := range p.wants {
		c, place := &s.schema.Columns[want.Column], s.places[want.Column]
		if i < shown || !c.Instant {
			if err := s.File.Check(&c.Field, want.As); err != nil {
				return nil, err
			}
		}
		if want.As == scan.Stored && (c.Kind == column.Float || c.Scale > 0) {
			want.As = scan.Number // an older file may have the narrower type
		}
		if place < 0 {
			value, constant := s.data.Constants[want.Column]
			if !constant {
				value = c.Default
			}
			var err error
			if p.cells[i], err = c.cell(s.File, value, want.As); err != nil {
				return nil, err
			}
			continue
		}
		if c.Instant != (s.ticks[want.Column] != 0) {
			return nil, s.File.Errorf("column %q is stored as another type than the table's, which is not supported; compact the table", c.Name)
		}
		if c.Instant {
			want.As = scan.Stored
		}
		p.stored, p.places = append(p.stored, scan.Want{Column: place, As: want.As}), append(p.places, i)
	}
	return p, nil
}

func asText(columns []int) (wants []scan.Want) {
	for _, c := range columns {
		wants = append(wants, scan.Want{Column: c, As: scan.Text})
	}
	return wants
}

// Chunks yields the file's row groups, without their deleted rows.
func (s *Source) Chunks(ctx context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	return s.chunks(ctx, wants, len(wants))
}

// workspace is the memory of reading one chunk.
type workspace struct {
	stored, all scan.Batch
	dead        []int
	key         []byte
}

var spareWorkspaces = sync.Pool{New: func() any { return new(workspace) }}

func (s *Source) chunks(ctx context.Context, wants []scan.Want, shown int) iter.Seq2[scan.Chunk, error] {
	return func(yield func(scan.Chunk, error) bool) {
		p, err := s.project(wants, shown)
		if err != nil {
			yield(scan.Chunk{}, err)
			return
		}
		for chunk, err := range s.parquet.Chunks(ctx, p.stored) {
			read := func(ctx context.Context, b *scan.Batch, emit func() error) error {
				return s.read(ctx, chunk, p, b, emit)
			}
			if !yield(scan.Chunk{Bytes: chunk.Bytes, Read: read}, err) {
				return
			}
		}
	}
}

func (s *Source) read(ctx context.Context, chunk scan.Chunk, p *projection, b *scan.Batch, emit func() error) error {
	w := spareWorkspaces.Get().(*workspace)
	defer spareWorkspaces.Put(w)
	stored, all := &w.stored, &w.all
	stored.Columns = slices.Grow(stored.Columns[:0], len(p.stored))[:len(p.stored)]
	all.Columns = slices.Grow(all.Columns[:0], len(p.wants))[:len(p.wants)]
	lent := *b
	defer func() { *b = lent }()
	swap := func() {
		for i, place := range p.places {
			all.Columns[place], stored.Columns[i] = stored.Columns[i], all.Columns[place]
		}
	}
	return chunk.Read(ctx, stored, func() error {
		swap()
		defer swap()
		all.Start(stored.First)
		all.Rows = stored.Rows
		for _, problem := range stored.Problems {
			problem.Column = p.places[problem.Column]
			all.Problems = append(all.Problems, problem)
		}
		for i, want := range p.wants {
			if p.cells[i] != nil {
				repeat(all, i, p.cells[i])
			} else if tick := s.ticks[want.Column]; tick != 0 {
				spellInstants(&all.Columns[i], tick)
			}
		}
		*b = *all
		b.Columns = all.Columns[:len(lent.Columns)]
		if dropRows(b, s.deadRows(w, all.Columns[len(lent.Columns):])); b.Rows == 0 {
			return ctx.Err()
		}
		return emit()
	})
}

func spellInstants(v *column.Vector, tick time.Duration) {
	ticks := v.Ints
	v.Kind, v.Ints = column.Text, v.Ints[:0]
	for _, t := range ticks {
		v.AppendString(InstantText(t, tick))
	}
}

// Scan calls each with all rows of a file of deletes, which must have the wanted columns.
func (schema *Schema) Scan(ctx context.Context, file *File, wants []scan.Want, each func(*scan.Batch) error) error {
	s, err := schema.Open(ctx, file, nil)
	if err != nil {
		return err
	}
	for _, want := range wants {
		if s.places[want.Column] < 0 {
			return s.File.Errorf("this file of deletes lacks the column %q; restore the file", schema.Columns[want.Column].Name)
		}
	}
	b := &scan.Batch{Columns: make([]column.Vector, len(wants))}
	for chunk, err := range s.chunks(ctx, wants, 0) {
		if err == nil {
			err = chunk.Read(ctx, b, func() error { return each(b) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}
