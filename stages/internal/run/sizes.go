package run

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/storage"
)

// recordSizes asks the storage, and not the writers: on a cluster a file may have been written twice, and elsewhere.
func (r *Run) recordSizes(ctx context.Context) error {
	const requestsAtOnce = 16
	sizes := make([]int64, len(r.Manifest.Files))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(requestsAtOnce)
	for i, name := range r.Manifest.Files {
		group.Go(func() error {
			found, err := storage.List(ctx, r.Staged(name))
			if err == nil {
				sizes[i] = found[0].Size
			} else if errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("%s: this run's unfinished files are gone: it has ended, or another run finished there first", storage.Redact(r.Job.Out))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	r.Manifest.Sizes = map[string]int64{}
	for i, name := range r.Manifest.Files {
		r.Manifest.Sizes[name] = sizes[i]
	}
	return nil
}
