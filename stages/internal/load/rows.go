package load

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Numbering relates the good rows of a table, counted from 0, to their row numbers in it.
type Numbering struct {
	// Total counts all rows, those skipped, left out and merged too.
	Total int64
	// Missing are the row numbers of those, ascending.
	Missing []int64
}

// Len returns the number of good rows.
func (n *Numbering) Len() int { return int(n.Total) - len(n.Missing) }

// Row returns the row number of good row i.
func (n *Numbering) Row(i int) int64 {
	if len(n.Missing) == 0 {
		return int64(i)
	}
	return int64(i + sort.Search(len(n.Missing), func(j int) bool { return n.Missing[j]-int64(j) > int64(i) }))
}

// Find returns which good row has a row number, if one has.
func (n *Numbering) Find(row int64) (i int, found bool) {
	before, missing := slices.BinarySearch(n.Missing, row)
	return int(row) - before, !missing && row >= 0 && row < n.Total
}

// extent is where a batch came from, kept after its values are gone.
type extent struct {
	first    int64
	span     int
	origin   table.Origin
	rejected []run.Rejection
	leftOut  []int64
}

func (b *batch) extent() extent {
	return extent{span: b.span, origin: b.origin, rejected: b.rejected, leftOut: b.leftOut}
}

// Positions can say where in its files each row of a table was.
type Positions struct {
	Numbering
	extents []extent
	// reversed, if not 0, is the number of rows in the files. The numbers from there on are those of reverse arcs.
	reversed int64
}

func (p *Positions) add(e extent, first int64) {
	before := len(p.Missing)
	for _, bad := range e.rejected {
		p.Missing = append(p.Missing, first+bad.Row)
	}
	for _, row := range e.leftOut {
		p.Missing = append(p.Missing, first+row)
	}
	slices.Sort(p.Missing[before:])
	p.Total = first + int64(e.span)
	p.extents = append(p.extents, extent{first: first, origin: e.origin})
}

// Where names the file and line of good row i, for a message.
func (p *Positions) Where(i int) string {
	row := p.Row(i)
	if p.reversed > 0 {
		row %= p.reversed
	}
	e := p.extents[sort.Search(len(p.extents), func(j int) bool { return p.extents[j].first > row })-1]
	return e.origin.Where(int(row - e.first))
}

// Rows is the good rows of a whole table, in memory.
type Rows struct {
	// Columns has a vector for each wanted column, or nil if that is absent.
	Columns []*column.Vector
	// Location names the table in messages.
	Location string
	Positions
}

// Read opens a table and reads all of it. role says what it is for, such as "pairs".
func Read(ctx context.Context, r *run.Run, role, location string, columns ...Column) (*Rows, error) {
	source, err := Open(ctx, r, role, location)
	if err != nil {
		return nil, err
	}
	return source.Read(ctx, r, columns...)
}

// Read reads all of the table.
func (s Source) Read(ctx context.Context, r *run.Run, columns ...Column) (*Rows, error) {
	selected, err := s.selecting(r, columns)
	if err != nil {
		return nil, err
	}
	return selected.readAll(ctx, r)
}

func (s *selection) readAll(ctx context.Context, r *run.Run) (*Rows, error) {
	columns := s.columns
	for c, wanted := range columns {
		if wanted.Units && s.has(c) {
			s.steps = append(s.steps, s.measureOf(c, &r.Job).apply)
		}
		if wanted.AnyUnits && s.has(c) {
			s.allowAnyUnits(c, r.Job.CSVDecimal)
		}
	}
	release, err := selections{s}.reserveBuffers(ctx, r, 16*int64(len(s.wants)))
	if err != nil {
		return nil, err
	}
	defer release()
	rows := &Rows{Columns: make([]*column.Vector, len(s.columns)), Location: s.Location}
	for c, wanted := range s.columns {
		if s.has(c) || c >= len(columns) {
			rows.Columns[c] = &column.Vector{Kind: map[table.As]column.Kind{table.AsNumber: column.Float, table.AsText: column.Text}[wanted.As]}
		}
	}
	_, err = scanner[*batch]{
		prepare: func(_ int, b *batch) *batch {
			for c := range b.columns {
				b.columns[c] = clone(b.columns[c])
			}
			return b
		},
		take: func(b *batch, first int64) error {
			var size int64
			for c, values := range b.columns {
				if values != nil {
					appendAll(rows.Columns[c], values)
					size += sizeOf(rows.Columns[c])
				}
			}
			rows.add(b.extent(), first)
			return r.Require(2*size, fmt.Sprintf("the first %d rows of %s", rows.Total, s.Location))
		},
	}.scan(ctx, r, selections{s})
	return rows, err
}
