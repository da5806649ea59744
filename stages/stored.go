package stages

import (
	"context"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// Stored is a finished result whose tables can be read. Programs should use jobs.Open.
type Stored struct{ result stored.Result }

// OpenStored opens the result at a location, and describes the run that made it.
func OpenStored(ctx context.Context, location string) (Stored, Result, error) {
	r, err := stored.Open(ctx, location)
	return Stored{r}, resultOf(r.Manifest), err
}

// Read returns the columns of a table, and a function that calls each with its rows, in order.
func (s Stored) Read(ctx context.Context, table string) (
	fields []column.Field, scan func(ctx context.Context, each func([]column.Vector) error) error, err error,
) {
	fields, err = s.result.Fields(ctx, table)
	return fields, func(ctx context.Context, each func([]column.Vector) error) error {
		return s.result.ScanFields(ctx, table, fields, each)
	}, err
}
