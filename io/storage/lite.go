//go:build lite

package storage

import (
	"context"

	"github.com/edgetol/edgetol/io/fault"
)

// bucketOf refuses S3, whose libraries this build leaves out.
func bucketOf(_ context.Context, location string) (store, error) {
	return nil, fault.Input("%s: this is the lite build, which has no S3; `make build` builds the full one", Redact(location))
}
