package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// ErrOver is the error of a task whose run has no staging area. Trying again will not help.
var ErrOver = errors.New("the run's unfinished files are gone: another run has finished in the same place, " +
	"or a worker does not see that storage under the same path; give every worker the same shared directory, or use S3")

// order is what a run is to do. It lies among the run's intermediate files, so that tasks need only refer to those.
type order struct {
	Release string
	Job     spec.Job
	Tasks   int
	Started time.Time
	// Untold are the alerts of an interrupted run, which this one is to raise.
	Untold []run.Alert
}

// Begin makes a staging area for a run, and returns the reference by which all its tasks know it.
// tasks is how many tasks to cut each step into, or 0 for as many as its work calls for.
func Begin(ctx context.Context, job spec.Job, tasks int, untold []run.Alert) (ref string, err error) {
	data, err := json.Marshal(order{run.Release(), job, tasks, time.Now().UTC(), untold})
	if err != nil {
		return "", err
	}
	staging, err := storage.Begin(ctx, job.Out, job.Overwrite)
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

func readOrder(ctx context.Context, ref string) (o order, err error) {
	staging, err := storage.Resume(ctx, ref)
	if err != nil {
		return o, err
	}
	data, err := storage.ReadFile(ctx, orderIn(staging))
	if errors.Is(err, fs.ErrNotExist) {
		return o, ErrOver
	}
	if err == nil {
		err = json.Unmarshal(data, &o)
	}
	if err == nil && o.Release != run.Release() {
		err = fmt.Errorf("the run was begun by edgetol %s, but a worker has %s; run the same release everywhere", o.Release, run.Release())
	}
	return o, err
}

// isOver reports whether a run is known to have been committed or given up.
func isOver(ctx context.Context, ref string) bool {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	_, err := readOrder(ctx, ref)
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
