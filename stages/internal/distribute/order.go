package distribute

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/edgetol/edgetol/internal/release"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/spec"
)

// ErrOver is the error of a task whose run has no staging area. Trying again will not help.
var ErrOver = errors.New("the run's unfinished files are gone: another run has finished in the same place, " +
	"or a worker does not see that storage under the same path; give every worker the same shared directory, or use S3")

// Order is what a run is to do. It lies among the run's intermediate files, so that tasks need only refer to those.
type Order struct {
	Job spec.Job
	// Pins fix the snapshots of its lake tables, by their locations.
	Pins map[string]string
	// Tasks is how many tasks to cut each step into, or 0 for as many as its work calls for.
	Tasks int
	// Untold are the alerts of an interrupted run, as JSON, which this one is to raise.
	Untold json.RawMessage

	// Begin fills in the rest.
	Release string
	Started time.Time
}

// Begin makes a staging area for a job, and returns the reference by which all its tasks know the run.
func Begin(ctx context.Context, order Order) (ref string, err error) {
	order.Release, order.Started = release.Name(), time.Now().UTC()
	data, err := json.Marshal(order)
	if err != nil {
		return "", err
	}
	staging, err := storage.Begin(ctx, order.Job.Out, order.Job.Overwrite)
	if err != nil {
		return "", err
	}
	if err := storage.WriteFile(ctx, orderIn(staging), data); err != nil {
		_ = staging.Abort()
		return "", err
	}
	return staging.Ref(), nil
}

func orderIn(staging *storage.Staging) string { return storage.Join(staging.Scratch(), "order.json") }

func readOrder(ctx context.Context, ref string) (o Order, staging *storage.Staging, err error) {
	staging, err = storage.Resume(ctx, ref)
	if err != nil {
		return o, staging, err
	}
	data, err := storage.ReadFile(ctx, orderIn(staging))
	if errors.Is(err, fs.ErrNotExist) {
		return o, staging, ErrOver
	}
	if err == nil {
		err = json.Unmarshal(data, &o)
	}
	if err == nil && o.Release != release.Name() {
		err = fmt.Errorf("the run was begun by edgetol %s, but a worker has %s; run the same release everywhere", o.Release, release.Name())
	}
	return o, staging, err
}

// isOver reports whether a run is known to have been committed or given up.
func isOver(ctx context.Context, ref string) bool {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	_, _, err := readOrder(ctx, ref)
	return errors.Is(err, ErrOver)
}

// Commit publishes a finished run's result, and removes its intermediate files.
func Commit(ctx context.Context, ref string) error {
	staging, err := storage.Resume(ctx, ref)
	if err != nil {
		return err
	}
	return staging.Commit(ctx)
}

// Abort gives up a run, and removes all its files.
func Abort(ctx context.Context, ref string) error {
	staging, err := storage.Resume(ctx, ref)
	if err != nil {
		return err
	}
	return staging.Abort()
}
