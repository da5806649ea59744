package load

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// glimpse is the first few different values of a column, other than empty ones.
type glimpse struct {
	values []string
	// whole is set if the column has no others.
	whole bool
	// gaps is set if it has empty cells.
	gaps bool
}

// few is how many values a column of states may have.
const few = 8

// sortsRows reports whether the column puts the rows into a few kinds, or may do so further down.
func (g glimpse) sortsRows() bool {
	n := len(g.values)
	return n <= few && (n > 1 || n == 1 && (g.gaps || !g.whole))
}

func (g glimpse) count(holds func(text string) bool) (n int) {
	for _, text := range g.values {
		if holds(text) {
			n++
		}
	}
	return n
}

var errSeenEnough = errors.New("seen enough")

func eachBatch(ctx context.Context, t *table.Table, wants []table.Want, visit func(*table.Batch) error) error {
	for chunk, err := range t.Chunks(ctx, wants) {
		if err == nil {
			err = chunk.Read(ctx, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachBatchOf calls visit with a column's batches as text, until it returns false. It reports whether it saw them all.
func (s Source) eachBatchOf(ctx context.Context, name string, visit func(*column.Vector) bool) (all bool, err error) {
	err = eachBatch(ctx, s.Table, []table.Want{{Name: name, As: table.AsText}}, func(b *table.Batch) error {
		if b.Rows > 0 && !visit(&b.Columns[0]) {
			return errSeenEnough
		}
		return nil
	})
	if errors.Is(err, errSeenEnough) {
		return false, nil
	}
	return err == nil, err
}

// peek looks at the first batch of a column that has any values, to tell what the column is for.
// A column that cannot be read as text, such as one of lists, has none.
func (s Source) peek(ctx context.Context, r *run.Run, name string) (glimpse, error) {
	return run.Shared(r, fmt.Sprintf("glimpse %p %q", s.Table, name), func() (glimpse, error) { return s.glimpse(ctx, name), ctx.Err() })
}

func (s Source) glimpse(ctx context.Context, name string) (g glimpse) {
	const most = 32
	g.whole, _ = s.eachBatchOf(ctx, name, func(cells *column.Vector) bool {
		if len(g.values) > 0 {
			return false
		}
		for row := 0; row < cells.Len() && len(g.values) < most; row++ {
			if text := strings.TrimSpace(string(cells.Text(row))); text == "" || isNullLike(text) {
				g.gaps = true
			} else if !slices.Contains(g.values, text) {
				g.values = append(g.values, text)
			}
		}
		return len(g.values) < most
	})
	return g
}
