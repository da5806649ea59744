package stored

import (
	"cmp"
	"context"

	"github.com/edgetol/edgetol/io/storage"
)

// Missing returns the name of a file that a published result has lost, or "" if it has them all.
func (r Result) Missing(ctx context.Context) (string, error) {
	missing, _, err := r.Damage(ctx)
	return missing, err
}

// Damage names a file that a published result has lost, and one that is not of the size that was recorded, if any.
func (r Result) Damage(ctx context.Context) (missing, resized string, err error) {
	objects, err := storage.List(ctx, r.Location)
	if err != nil {
		return "", "", err
	}
	sizes := map[string]int64{}
	for _, object := range objects {
		sizes[object.Name] = object.Size
	}
	for _, name := range r.Manifest.Files {
		size, present := sizes[name]
		if !present {
			missing = cmp.Or(missing, name)
		} else if recorded, known := r.Manifest.Sizes[name]; known && size != recorded {
			resized = cmp.Or(resized, name)
		}
	}
	return missing, resized, nil
}
