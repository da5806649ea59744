//go:build lite

package icebergread

import (
	"context"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// Open refuses Iceberg, whose libraries this build leaves out.
func Open(_ context.Context, location string) (lake.Table, error) {
	return nil, fault.Input("%s: this is the lite build, which has no Iceberg; `make build` builds the full one", storage.Redact(location))
}

// OpenFolder refuses it too.
func OpenFolder(ctx context.Context, root string, _ []storage.Object) (lake.Table, error) {
	return Open(ctx, root)
}
