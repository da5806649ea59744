package parquetread

import (
	"context"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	// largeGroupRows is the size from which a row group is worth several goroutines.
	largeGroupRows = 8 * scan.BatchRows
	batchesAhead   = 8
)

// gainsByReadingAhead reports whether the group would keep one worker busy while others idle. Text rules it out,
// since the size of its batches is known only as they are read.
func (s *Source) gainsByReadingAhead(group *rowGroup, readers []*columnReader) bool {
	return len(s.groups) < s.file.Workers && group.rows >= largeGroupRows &&
		!slices.ContainsFunc(readers, func(r *columnReader) bool { return r.field.Kind == column.Text })
}

// decoded is one column of a batch.
type decoded struct {
	values column.Vector
	err    error
}

// readAhead decodes each column of a row group on a goroutine of its own. next gives a batch its columns.
func (s *Source) readAhead(ctx context.Context, readers []*columnReader, rows int64) (next func(*scan.Batch) error, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	ready, spare := make([]chan decoded, len(readers)), make([]chan column.Vector, len(readers))
	for i, r := range readers {
		ready[i], spare[i] = make(chan decoded, batchesAhead), make(chan column.Vector, batchesAhead)
		for range batchesAhead {
			spare[i] <- column.Vector{}
		}
		running.Go(func() {
			var d decoded
			for left := rows; left > 0 && d.err == nil; left -= scan.BatchRows {
				select {
				case d.values = <-spare[i]:
					d.err = s.decodeColumn(r, &d.values, int(min(left, scan.BatchRows)))
					ready[i] <- d
				case <-ctx.Done():
					return
				}
			}
		})
	}
	next = func(b *scan.Batch) error {
		for i := range readers {
			select {
			case d := <-ready[i]:
				if d.err != nil {
					return d.err
				}
				spare[i] <- b.Columns[i]
				b.Columns[i] = d.values
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	}
	return next, func() { cancel(); running.Wait() }
}

func (s *Source) decodeColumn(r *columnReader, v *column.Vector, rows int) (err error) {
	defer s.file.Explain("Parquet", &err)
	v.Reset(r.field.Kind)
	return s.file.InColumn(r.field.Name, r.read(v, rows))
}
