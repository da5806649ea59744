// Package run holds what every command needs while it runs: its job, its share of the machine, and its result.
package run

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/summary"
	"github.com/edgetol/edgetol/stages/spec"
)

// Run is one command at work. Its methods are for the goroutine that runs the command.
type Run struct {
	// Job is valid, and has its defaults filled in.
	Job spec.Job
	Machine
	Monitor *pipeline.Monitor
	// Summary is where a command prints its summary. It discards that when the job writes a result.
	Summary io.Writer
	// Manifest grows as the command runs.
	Manifest Manifest
	// Network is the *load.Edges that the command has read, for comparing with a baseline.
	Network any
	// DryRun stops the command where it would read the edges. Nothing is staged.
	DryRun bool

	cache   *Cache
	inputs  []*Input
	staging *storage.Staging // nil without --out
	member  *member          // nil on one machine
}

// Start begins a job. Runs with the same cache load a table once. Close the run after use.
func Start(job spec.Job, cache *Cache) (*Run, error) {
	machine, err := machineFor(job)
	if err != nil {
		return nil, err
	}
	style := pipeline.Text
	if job.LogFormat == "json" {
		style = pipeline.JSON
	}
	r := &Run{Job: job, Machine: machine, Monitor: pipeline.NewMonitor(job.Stderr, style, job.Quiet),
		Summary: io.Discard, Manifest: newManifest(job), cache: cache}
	if job.Out == "" && job.Stdout != nil {
		r.Summary = job.Stdout
	}
	return r, nil
}

// Stage makes ready to write the result, if the job has one. It refuses a bad destination before any work is done.
func (r *Run) Stage(ctx context.Context) (err error) {
	if r.Job.Out != "" {
		r.staging, err = storage.Begin(ctx, r.Job.Out, r.Job.Overwrite)
	}
	return err
}

// Writes reports whether the run writes a result. If not, tables that no summary needs can be skipped.
func (r *Run) Writes() bool { return r.staging != nil || (r.DryRun && r.Job.Out != "") }

// Warn shows a warning, once, and keeps it in the manifest.
func (r *Run) Warn(format string, args ...any) {
	message := summary.Printable(fmt.Sprintf(format, args...))
	if !slices.Contains(r.Manifest.Warnings, message) {
		r.Manifest.Warnings = append(r.Manifest.Warnings, message)
		r.Monitor.Warn(message)
	}
}

// Commit finishes the manifest and publishes the result.
func (r *Run) Commit(ctx context.Context) error {
	if err := r.Seal(ctx); err != nil || !r.Writes() {
		return err
	}
	if err := r.staging.Commit(ctx); err != nil {
		return err
	}
	r.NoteWritten()
	return nil
}

// Seal stages the last files of the result: the rejected table and the manifest.
func (r *Run) Seal(ctx context.Context) error {
	if err := r.writeRejected(ctx); err != nil {
		return err
	}
	for _, input := range r.inputs {
		r.Manifest.Inputs = append(r.Manifest.Inputs, input.InputRecord)
	}
	r.Manifest.Phases, r.Manifest.Finished = r.Phases(), time.Now().UTC()
	if !r.Writes() {
		return ctx.Err()
	}
	return r.writeManifest(ctx)
}

// NoteWritten tells the user of the result that the manifest describes.
func (r *Run) NoteWritten() {
	var tables []string
	for _, table := range r.Manifest.Tables {
		tables = append(tables, fmt.Sprintf("%s (%s)", table.Name, summary.Count(table.Rows, "row")))
	}
	r.Monitor.Note(summary.Printable(fmt.Sprintf("Wrote %s in %.2fs: %s",
		storage.Redact(r.Job.Out), time.Since(r.Manifest.Started).Seconds(), strings.Join(tables, ", "))))
}

// Close removes the result if it was not committed, unless other workers share it.
func (r *Run) Close() {
	if r.staging != nil && r.member == nil {
		if err := r.staging.Abort(); err != nil {
			r.Warn("could not remove the unfinished result: %v", err)
		}
	}
	r.Monitor.Close()
}
