package result

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/storage"
)

// recordSizes asks the storage, and not the writers: on a cluster a file may have been written twice, and elsewhere.
func (w *Writer) recordSizes(ctx context.Context) error {
	const requestsAtOnce = 16
	sizes := make([]int64, len(w.Manifest.Files))
	requests, ctx := errgroup.WithContext(ctx)
	requests.SetLimit(requestsAtOnce)
	for i, name := range w.Manifest.Files {
		requests.Go(func() error {
			found, err := storage.List(ctx, w.Staged(name))
			if err == nil {
				sizes[i] = found[0].Size
			} else if errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("%s: this run's unfinished files are gone: it has ended, or another run finished there first", storage.Redact(w.Location()))
			}
			return err
		})
	}
	if err := requests.Wait(); err != nil {
		return err
	}
	w.Manifest.Sizes = map[string]int64{}
	for i, name := range w.Manifest.Files {
		w.Manifest.Sizes[name] = sizes[i]
	}
	return nil
}
