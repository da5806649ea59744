package docread

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// grid is a table in memory. A row holds only the cells that it has, so rare attributes cost nothing.
type grid struct {
	file     *scan.File
	names    []string
	places   map[string]int32
	defaults map[int32]string
	rows     []row
	room     *int64
	bytes    int64
}

type row struct {
	line  int
	cells []cell // of two in one column, the later counts
}

type cell struct {
	value  string
	column int32
	number bool // the format stores it as one, so that 1.0 is the id 1
}

func newGrid(file *scan.File, room *int64) *grid {
	return &grid{file: file, room: room, places: map[string]int32{}, defaults: map[int32]string{}}
}

// column returns the place of a column, which it adds if need be. Past the limit, the next add fails.
func (g *grid) column(name string) int32 {
	if len(name) > maxName {
		name = strings.ToValidUTF8(name[:maxName], "")
	}
	place, known := g.places[name]
	if !known && len(g.names) <= maxColumns {
		place = int32(len(g.names))
		g.places[name], g.names = place, append(g.names, name)
	}
	return place
}

func (g *grid) has(name string) bool {
	_, known := g.places[name]
	return known
}

func (g *grid) cell(name, value string) cell { return cell{value: value, column: g.column(name)} }

// add appends a row with a copy of the cells.
func (g *grid) add(line int, cells ...cell) error {
	size := int64(2*unsafe.Sizeof(row{})) + int64(len(cells))*int64(unsafe.Sizeof(cell{}))
	g.bytes, *g.room = g.bytes+size, *g.room-size
	switch {
	case len(g.names) > maxColumns:
		return scan.Limit(fmt.Sprintf("it has more than the limit of %d different attributes", maxColumns))
	case *g.room < 0:
		return errMemory
	}
	g.rows = append(g.rows, row{line, slices.Clone(cells)})
	return nil
}

func (r *row) find(place int32) *cell {
	for i := len(r.cells) - 1; i >= 0; i-- {
		if r.cells[i].column == place {
			return &r.cells[i]
		}
	}
	return nil
}

// value returns a row's own text in a column, or "".
func (g *grid) value(r *row, name string) string {
	if place, known := g.places[name]; known {
		if c := r.find(place); c != nil {
			return c.value
		}
	}
	return ""
}

// isKey reports whether every row has a value of its own in the column.
func (g *grid) isKey(name string) bool {
	seen := map[string]bool{"": true}
	for i := range g.rows {
		value := g.value(&g.rows[i], name)
		if seen[value] {
			return false
		}
		seen[value] = true
	}
	return true
}

// Columns returns the attributes' names, in the order in which they first appear.
func (g *grid) Columns() []string { return g.names }

// Rows returns the number of rows.
func (g *grid) Rows() (int64, bool) { return int64(len(g.rows)), true }

// Memory returns what the rows hold on to.
func (g *grid) Memory(context.Context, []scan.Want, int64) (scan.Memory, error) {
	return scan.Memory{Shared: g.bytes}, nil
}

// Chunks yields the rows as one chunk.
func (g *grid) Chunks(_ context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	read := func(_ context.Context, b *scan.Batch, emit func() error) error {
		for rows := range slices.Chunk(g.rows, scan.BatchRows) {
			if err := g.fill(b, rows, wants); err != nil {
				return err
			}
			if err := emit(); err != nil {
				return err
			}
		}
		return nil
	}
	return func(yield func(scan.Chunk, error) bool) { yield(scan.Chunk{Bytes: g.file.Size, Read: read}, nil) }
}

func (g *grid) fill(b *scan.Batch, rows []row, wants []scan.Want) error {
	b.Start(int64(rows[0].line))
	b.Rows = len(rows)
	for i, r := range rows {
		if i > 0 && r.line != rows[i-1].line+1 {
			b.Jumps = append(b.Jumps, scan.Jump{Row: i, Line: int64(r.line)})
		}
	}
	for col, want := range wants {
		v, name := &b.Columns[col], g.names[want.Column]
		if v.Reset(column.Text); want.As == scan.ID {
			v.Reset(column.Int)
		}
		absent := cell{value: g.defaults[int32(want.Column)]}
		for _, r := range rows {
			c := r.find(int32(want.Column))
			if c == nil {
				c = &absent
			}
			if len(c.value) > scan.MaxValue {
				return g.file.InColumn(name, scan.ErrLongValue)
			}
			c.appendTo(v)
		}
		if want.As == scan.Number {
			g.file.Convert(b, col, &scan.Field{Name: name, Kind: column.Text}, scan.Number)
		}
	}
	return nil
}

// appendTo adds the cell to a vector of text or of ids. Ids stay integers for as long as they all are.
func (c *cell) appendTo(v *column.Vector) {
	if c.value == "" {
		v.AppendNull()
		return
	}
	if v.Kind == column.Int {
		text := []byte(c.value)
		if x, ok := column.ParseInt(text); ok {
			v.AppendInt(x)
			return
		}
		if x, verdict := scan.ParseNumber(text, scan.Point); c.number && verdict == scan.Exact && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			v.AppendInt(int64(x))
			return
		}
		v.ToText()
	}
	v.AppendString(c.value)
}
