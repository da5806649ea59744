// Package jobs runs edgetol's analyses on tables. It is what the edgetol command calls.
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

// Result describes a finished job.
type Result = stages.Result

// Command describes a value of Job.Command.
type Command = stages.Command

// Commands lists what a job can do.
func Commands() []Command { return stages.Commands() }

// Release names this build of edgetol.
func Release() string { return stages.Release() }

// Run checks a job and runs it. Its result appears whole or not at all. Cancelling the context stops it, and no
// goroutine outlives the call. While it runs, it lowers the process's soft memory limit to fit the job's.
//
// fault.IsInput, in the package io/fault, tells whether an error is one of bad usage or bad input.
func Run(ctx context.Context, job Job) (Result, error) {
	command, err := check(&job)
	if err != nil {
		return Result{}, err
	}
	var session stages.Session
	defer session.Close()
	return session.Run(ctx, command, job)
}
