// Package stored reads a result back, from any of the formats that it can be written in.
package stored

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Result is a result whose tables can be read.
type Result struct {
	Location string
	Manifest result.Manifest
	// Census is that of the run which has staged the result, if it has one.
	Census result.Census

	staged func(name string) string // nil once the result is published
}

// Open opens a finished result. If there is none, the error matches fs.ErrNotExist.
func Open(ctx context.Context, location string) (Result, error) {
	manifest, err := result.ReadManifest(ctx, location, result.Format)
	return Result{Location: location, Manifest: manifest}, err
}

// Staged returns the tables that a run has written so far. They can be read until it commits.
func Staged(w *result.Writer) Result {
	return Result{Location: w.Location(), Manifest: w.Snapshot(), Census: w.Census, staged: w.Staged}
}

// Rows returns the number of rows of a table, and whether the result has it.
func (r Result) Rows(table string) (rows int64, found bool) {
	i := slices.IndexFunc(r.Manifest.Tables, func(t result.TableRecord) bool { return t.Name == table })
	if i < 0 {
		return 0, false
	}
	return r.Manifest.Tables[i].Rows, true
}

// Input describes an input table, such as "edges", if the result rests on one.
func (r Result) Input(table string) (input run.InputRecord, found bool) {
	i := slices.IndexFunc(r.Manifest.Inputs, func(in run.InputRecord) bool { return in.Table == table })
	if i < 0 {
		return input, false
	}
	return r.Manifest.Inputs[i], true
}

// Option returns the value of the option that the result was made with, as text, or "" if it was not set.
func (r Result) Option(name string) string {
	// A run's own manifest points into its job, and one read from a file holds plain values.
	value := reflect.Indirect(reflect.ValueOf(r.Manifest.Options[name]))
	if !value.IsValid() {
		return ""
	}
	return fmt.Sprint(value)
}

// Flag reports whether the result was made with a switch such as "directed".
func (r Result) Flag(name string) bool { return r.Option(name) == "true" }

func (r Result) locate(name string) string {
	if r.staged != nil {
		return r.staged(name)
	}
	return storage.Join(r.Location, name)
}
