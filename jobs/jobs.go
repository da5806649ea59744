// Package jobs runs edgetol's analyses on tables. It is what the edgetol command calls.
//
// [Run] reads and writes files. [RunArrow] takes tables as Arrow record readers and gives them back the same way, and
// [Open] does that for a stored result.
//
// For a network that is already in slices, use the packages under kernels instead.
package jobs

import (
	"context"

	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/spec"
)

// Job says what to run. Its fields are the command's flags: see [spec.Job].
type Job = spec.Job

// The groups of options that a [Job] embeds.
type (
	// Reading says how to read the input tables: their columns, format and bad rows.
	Reading = spec.Reading
	// Meaning says what the rows of the edge table stand for: filters, directions and units.
	Meaning = spec.Meaning
	// Generating describes a synthetic network, for the command "gen".
	Generating = spec.Generating
	// Sweeping describes the scenarios of the command "sweep".
	Sweeping = spec.Sweeping
	// Reporting says what to make of a result: a page, a comparison, alerts and metrics.
	Reporting = spec.Reporting
)

// Result describes a finished job.
type Result = stages.Result

// Alert is a rule of Job.Alerts that fired.
type Alert = stages.Alert

// Command describes a value of Job.Command.
type Command = stages.Command

// Commands lists what a job can do.
func Commands() []Command { return stages.Commands() }

// Release names this build of edgetol.
func Release() string { return stages.Release() }

// Run checks a job and runs it. Its result appears whole or not at all. Cancelling the context stops it, and no
// goroutine outlives the call, unless it is blocked in a read of Stdin. While it runs, it lowers the process's soft
// memory limit to fit the job's.
//
// An alert that fires is no error: see Result.Alerts.
// fault.IsInput, in the package io/fault, tells whether an error is one of bad usage or bad input.
func Run(ctx context.Context, job Job) (Result, error) {
	var session stages.Session
	defer session.Close()
	results, err := single(job).runWith(ctx, session.Run)
	if len(results) == 0 {
		return Result{}, err
	}
	return results[0], err
}

// single returns the file of one job. Its metrics are told from other jobs' by the name of their own file.
func single(job Job) File {
	return File{Name: stem(job.Metrics), Analyses: []Analysis{{job.Command, job}}}
}
