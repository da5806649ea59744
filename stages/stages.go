// Package stages joins tables to kernels: it has the commands, and runs one from loading to committing.
// Programs should use package jobs, which checks a job first.
package stages

import (
	"context"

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

	run func(context.Context, *run.Run) error
	// outIsNoResult is set for a command that handles --out itself.
	outIsNoResult bool
}

// Result describes a finished job.
type Result struct {
	// Rows counts the rows of each table that was written.
	Rows     map[string]int64
	Warnings []string
}

// Session runs jobs one after another. They share the tables that they load and the indexes that they build.
// The zero Session is ready; close it after use.
type Session struct{ cache run.Cache }

// Close frees what the session holds.
func (s *Session) Close() { s.cache.Close() }

// Run runs a command on a job that is valid for it and has its defaults filled in.
// The result appears whole or not at all.
func (s *Session) Run(ctx context.Context, command Command, job spec.Job) (Result, error) {
	r, err := run.Start(job, &s.cache)
	if err != nil {
		return Result{}, err
	}
	defer r.Close()
	defer r.LimitHeap()()
	if !command.outIsNoResult {
		if err := r.Stage(ctx); err != nil {
			return Result{}, err
		}
	}
	if err := command.run(ctx, r); err != nil {
		return Result{}, err
	}
	if err := r.Commit(ctx); err != nil {
		return Result{}, err
	}
	result := Result{Rows: map[string]int64{}, Warnings: r.Manifest.Warnings}
	for _, table := range r.Manifest.Tables {
		result.Rows[table.Name] = table.Rows
	}
	return result, nil
}

// Release names this build of edgetol.
func Release() string { return run.Release() }
