//go:build lite

package storage

import (
	"context"

	"github.com/edgetol/edgetol/io/fault"
)

// bucketOf refuses object stores, whose libraries this build leaves out.
func bucketOf(_ context.Context, location string) (store, error) {
	return nil, fault.Input("%s: this is the lite build, which has no object stores; `make build` builds the full one", Redact(location))
}
