// Package stages joins tables to kernels: it has the commands, and runs one from loading to committing.
// It is exported only so that package jobs can use it. Programs should use that, which checks a job first.
package stages

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/edgetol/edgetol/internal/release"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Result describes a finished job.
type Result struct {
	// Rows counts the rows of each table that was written, and Read those of each input.
	Rows, Read map[string]int64
	Warnings   []string
	// Changes counts the changes of each kind. It is nil without a baseline.
	Changes map[string]int64
	// Alerts are those that fired. The result is complete all the same.
	Alerts []Alert
	// Unchanged is set if the job was skipped. The other fields then describe the run that made its result.
	Unchanged bool
	Finished  time.Time
	// Seconds is how long each phase took.
	Seconds map[string]float64
	// Elapsed is how long the job took on a cluster, and 0 elsewhere.
	Elapsed time.Duration
}

// Alert is a rule that fired. Count is how many pairs, edges or outcomes made it, and Message names the worst.
type Alert struct {
	Rule    string
	Count   int64
	Message string
}

func resultOf(m result.Manifest) Result {
	r := Result{Rows: map[string]int64{}, Read: map[string]int64{}, Warnings: m.Warnings, Finished: m.Finished, Seconds: map[string]float64{}}
	for _, table := range m.Tables {
		r.Rows[table.Name] = table.Rows
	}
	for _, input := range m.Inputs {
		r.Read[input.Table] = input.Rows
	}
	for _, phase := range m.Phases {
		r.Seconds[phase.Name] += phase.Seconds
	}
	for _, alert := range m.Alerts {
		r.Alerts = append(r.Alerts, Alert(alert))
	}
	if m.Baseline != nil {
		r.Changes = m.Baseline.Changes
	}
	return r
}

// Session runs jobs one after another. They share the tables that they load and the indexes that they build.
// The zero Session is ready; close it after use.
type Session struct{ cache run.Cache }

// Close frees what the session holds.
func (s *Session) Close() { s.cache.Close() }

// Run runs a command on a job that is valid for it and has its defaults filled in.
// The result appears whole or not at all.
func (s *Session) Run(ctx context.Context, command Command, job spec.Job) (Result, error) {
	if job.StdoutTable != "" {
		return s.runStreaming(ctx, command, job)
	}
	return s.run(ctx, command, job, nil)
}

// run sends the table of --stdout to stream, if the job stages no result.
func (s *Session) run(ctx context.Context, command Command, job spec.Job, stream io.Writer) (Result, error) {
	stdout := &checkedOutput{to: job.Stdout}
	if job.Stdout != nil {
		job.Stdout = stdout
	}
	r, err := run.Start(job, &s.cache)
	if err != nil {
		return Result{}, err
	}
	defer r.Close()
	defer r.LimitHeap()()
	settled, untold, err := settle(ctx, command, r)
	if settled != nil || err != nil {
		return *cmp.Or(settled, &Result{}), err
	}
	var staging *storage.Staging
	if job.Out != "" {
		if staging, err = storage.Begin(ctx, job.Out, job.Overwrite); err != nil {
			return Result{}, err
		}
		defer func() {
			if err := staging.Abort(); err != nil {
				r.Warn("could not remove the unfinished result: %v", err)
			}
		}()
	}
	p := newProduction(command.analysis, r, staging, nil, untold)
	if staging == nil {
		p.env.Out.StreamTo(stream)
	}
	if staging == nil && job.Stdout != nil && p.env.Problem.Tables.Shape != analysis.Other {
		var discard func()
		if ctx, discard, err = stageSummary(ctx, p.env); err != nil {
			return Result{}, err
		}
		defer discard()
	}
	if err = p.Shared(ctx); err == nil {
		err = cmp.Or(p.Finish(ctx, nil), stdout.err)
	}
	if err == nil && staging != nil {
		err = staging.Commit(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	return announce(ctx, r, p.env.Out.Manifest, true)
}

// Release names this build of edgetol.
func Release() string { return release.Name() }
