// Package stages joins tables to kernels: it has the commands, and runs one from loading to committing.
// Programs should use package jobs, which checks a job first.
package stages

import (
	"cmp"
	"context"
	"time"

	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Command is one thing that edgetol can do.
type Command struct {
	Name string
	// Summary is a line for the list of commands. Details, with examples, is for the command's own help.
	Summary, Details string
	// Options are the names of the options that it takes. Argument, if any, is the one that needs no flag.
	Options  []string
	Argument string
	// Help has the help of any option that means something else to this command.
	Help map[string]string

	run func(context.Context, *run.Run) error
	// outIsNoResult is set for a command that handles --out itself.
	outIsNoResult bool
}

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

func resultOf(m run.Manifest) Result {
	result := Result{Rows: map[string]int64{}, Read: map[string]int64{}, Warnings: m.Warnings, Finished: m.Finished, Seconds: map[string]float64{}}
	for _, table := range m.Tables {
		result.Rows[table.Name] = table.Rows
	}
	for _, input := range m.Inputs {
		result.Read[input.Table] = input.Rows
	}
	for _, phase := range m.Phases {
		result.Seconds[phase.Name] += phase.Seconds
	}
	for _, alert := range m.Alerts {
		result.Alerts = append(result.Alerts, Alert(alert))
	}
	if m.Baseline != nil {
		result.Changes = m.Baseline.Changes
	}
	return result
}

// Session runs jobs one after another. They share the tables that they load and the indexes that they build.
// The zero Session is ready; close it after use.
type Session struct{ cache run.Cache }

// Close frees what the session holds.
func (s *Session) Close() { s.cache.Close() }

// Run runs a command on a job that is valid for it and has its defaults filled in.
// The result appears whole or not at all.
func (s *Session) Run(ctx context.Context, command Command, job spec.Job) (Result, error) {
	if err := CheckOutputs(ctx, job, job); err != nil {
		return Result{}, err
	}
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
	if command.outIsNoResult {
		err := command.run(ctx, r)
		return Result{Warnings: r.Manifest.Warnings}, err
	}
	skip, err := decide(ctx, r)
	if err == nil && !skip {
		err = produce(ctx, command, r)
	}
	if err = cmp.Or(err, stdout.err); err != nil {
		return Result{}, err
	}
	return announce(ctx, r, !skip)
}

// produce takes a run from its staging area to its commit.
func produce(ctx context.Context, command Command, r *run.Run) error {
	if err := r.Stage(ctx); err != nil {
		return err
	}
	watch := watchInputs(ctx, r)
	baseline, err := prepare(ctx, r)
	if err == nil {
		err = command.run(ctx, r)
	}
	if err == nil {
		err = finish(ctx, r, baseline)
	}
	if err := watch.explain(ctx, r, err); err != nil {
		return err
	}
	return r.Commit(ctx)
}

// Release names this build of edgetol.
func Release() string { return run.Release() }
