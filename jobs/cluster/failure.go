//go:build !lite

package cluster

import (
	"errors"
	"fmt"

	"go.temporal.io/sdk/temporal"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages"
)

// The kinds of failure, as Temporal shows them.
const (
	badInput = "BadInput"
	failed   = "Failed"
)

// forTemporal turns the error of a task into one that keeps its message and its kind on the way to the submitter.
func forTemporal(err error) error {
	switch {
	case err == nil:
		return nil
	case fault.IsInput(err):
		return temporal.NewNonRetryableApplicationError(err.Error(), badInput, nil)
	case errors.Is(err, stages.ErrOver):
		return temporal.NewNonRetryableApplicationError(err.Error(), failed, nil)
	}
	return temporal.NewApplicationError(err.Error(), failed)
}

// describe finds the one line in an error that has been through Temporal.
func describe(err error) (kind, message string) {
	if _, lost := errors.AsType[*temporal.TimeoutError](err); lost {
		return failed, "a task timed out on every attempt; look for workers that were killed, perhaps for want of memory"
	}
	if own, ok := errors.AsType[*temporal.ApplicationError](err); ok {
		if own.Type() == badInput {
			return badInput, own.Message()
		}
		return failed, own.Message()
	}
	if panicked, ok := errors.AsType[*temporal.PanicError](err); ok {
		return failed, "a task crashed: " + panicked.Error()
	}
	return failed, err.Error()
}

// fromTemporal returns the error that a local run would have had, and the outcomes of the analyses before it.
func (c *connection) fromTemporal(err error) (outcomes []stages.Outcome, _ error) {
	own, isOwn := errors.AsType[*temporal.ApplicationError](err)
	switch {
	case temporal.IsCanceledError(err), temporal.IsTerminatedError(err):
		return nil, errors.New("the run was cancelled on the cluster")
	case !isOwn:
		return nil, fmt.Errorf("%w; the run may be going on, so run the same command again to attach to it", c.explain(err))
	}
	if own.HasDetails() {
		_ = own.Details(&outcomes) // the error matters more
	}
	if own.Type() == badInput {
		return outcomes, fault.Input("%s", own.Message())
	}
	return outcomes, errors.New(own.Message())
}

// line formats a message in which nothing from the user's files can act on a terminal.
func line(format string, args ...any) string {
	return words.Printable(fmt.Sprintf(format, args...))
}
