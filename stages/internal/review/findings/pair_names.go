package findings

import (
	"context"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// pairName is what a pair is called.
type pairName struct {
	row          int64
	id, src, dst string
}

// pairNames holds the names of the few pairs that a page mentions, by row.
type pairNames map[int64]*pairName

// of returns a name that read fills in.
func (names pairNames) of(row int64) *pairName {
	if names[row] == nil {
		names[row] = &pairName{row: row}
	}
	return names[row]
}

// read finds the names. It gives each, if set, the same pairs' values in some more columns.
func (names pairNames) read(ctx context.Context, result stored.Result, more []stored.Column, each func(row int64, columns []*column.Vector, i int)) error {
	columns := append([]stored.Column{stored.Int("pair"), stored.Text("pair_id").IfPresent(), stored.Text("src"), stored.Text("dst")}, more...)
	return result.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		for i, row := range c[0].Ints {
			if name := names[row]; name != nil {
				name.id, name.src, name.dst = textAt(c[1], i), c[2].String(i), c[3].String(i)
				if each != nil {
					each(row, c[4:], i)
				}
			}
		}
		return nil
	})
}
