package stored

import (
	"context"

	"github.com/edgetol/edgetol/io/storage"
)

// Missing returns the name of a file that a published result has lost, or "" if it has them all.
func (r Result) Missing(ctx context.Context) (string, error) {
	objects, err := storage.List(ctx, r.Location)
	if err != nil {
		return "", err
	}
	present := map[string]bool{}
	for _, object := range objects {
		present[object.Name] = true
	}
	for _, name := range r.Manifest.Files {
		if !present[name] {
			return name, nil
		}
	}
	return "", nil
}
