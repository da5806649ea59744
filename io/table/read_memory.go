package table

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// Buffers estimates the bytes that reading some columns takes beside the batches: for each chunk that is read at
// the same time, and once for all. A figure of at most enough may be too high, as a closer look is then spared.
// If enough is small, the table's remote files are fetched in smaller pieces from then on.
func (t *Table) Buffers(ctx context.Context, wants []Want, enough int64) (each, once int64, err error) {
	const roomForLargeReads = 32 << 20
	needs, errs := make([]scan.Memory, len(t.parts)), make([]error, len(t.parts))
	var group errgroup.Group
	group.SetLimit(opensAtOnce)
	for i, p := range t.parts {
		p.file.SmallReads.Store(enough < roomForLargeReads)
		group.Go(func() error {
			var b *binding
			if b, errs[i] = t.bind(p, wants); errs[i] == nil {
				needs[i], errs[i] = p.source.Memory(ctx, b.stored, enough)
			}
			return nil
		})
	}
	_ = group.Wait() // errs has the errors, in the files' order
	for _, need := range needs {
		if len(needs) > 1 { // each chunk may be of another file
			need.Reader += need.Shared
		}
		each, once = max(each, need.Reader), max(once, need.Stream+need.Shared)
	}
	return each, once, cmp.Or(errs...)
}
