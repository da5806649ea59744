//go:build !lite

package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
)

// The activities, by the names that Temporal shows.
const (
	beginTask   = "begin"
	planTask    = "plan"
	doTask      = "task"
	finishTask  = "finish"
	commitTask  = "commit"
	abortTask   = "abort"
	dateTask    = "date"
	metricsTask = "metrics"
)

// doer is a [stages.Worker].
type doer interface {
	Begin(ctx context.Context, job jobs.Job, tasks int) (string, stages.Outcome, error)
	Plan(ctx context.Context, ref string, after stages.Step) (stages.Step, error)
	Do(ctx context.Context, ref string, step stages.Step, task int) error
	Finish(ctx context.Context, ref string, last stages.Step, phases []pipeline.PhaseTime) error
	Commit(ctx context.Context, ref string, job jobs.Job) (stages.Outcome, error)
	Abort(ctx context.Context, ref string) error
}

// activities offer a worker's calls to Temporal.
type activities struct {
	doer    doer
	monitor *pipeline.Monitor
}

// begun has the reference to an analysis that has begun, or the outcome of one that needed no more.
type begun struct {
	Ref     string
	Outcome stages.Outcome
}

func (a activities) register(registry interface {
	RegisterWorkflowWithOptions(any, workflow.RegisterOptions)
	RegisterActivityWithOptions(any, activity.RegisterOptions)
}) {
	registry.RegisterWorkflowWithOptions(runWorkflow, workflow.RegisterOptions{Name: workflowName})
	for name, do := range map[string]any{beginTask: a.begin, planTask: a.plan, doTask: a.do, finishTask: a.finish,
		commitTask: a.commit, abortTask: a.abort, dateTask: fillDate, metricsTask: a.metrics} {
		registry.RegisterActivityWithOptions(do, activity.RegisterOptions{Name: name})
	}
}

func (a activities) begin(ctx context.Context, job jobs.Job, tasks int) (b begun, err error) {
	err = a.attend(ctx, "begin "+job.Command, func() (err error) {
		b.Ref, b.Outcome, err = a.doer.Begin(ctx, job, tasks)
		return err
	})
	return b, err
}

func (a activities) plan(ctx context.Context, ref string, after stages.Step) (next stages.Step, err error) {
	err = a.attend(ctx, fmt.Sprintf("plan step %d", after.Number+1), func() (err error) {
		next, err = a.doer.Plan(ctx, ref, after)
		return err
	})
	return next, err
}

func (a activities) do(ctx context.Context, ref string, step stages.Step, task int) error {
	return a.attend(ctx, fmt.Sprintf("%s, task %d of %d", step.Name, task+1, step.Tasks), func() error { return a.doer.Do(ctx, ref, step, task) })
}

func (a activities) finish(ctx context.Context, ref string, last stages.Step, phases []pipeline.PhaseTime) error {
	return a.attend(ctx, "finish", func() error { return a.doer.Finish(ctx, ref, last, phases) })
}

func (a activities) commit(ctx context.Context, ref string, job jobs.Job) (outcome stages.Outcome, err error) {
	err = a.attend(ctx, "commit", func() (err error) {
		var litter []string
		var one sync.Mutex
		outcome, err = a.doer.Commit(storage.WithWarnings(ctx, func(message string) {
			one.Lock()
			defer one.Unlock()
			litter = append(litter, line("%s", message))
			a.monitor.Warn(line("%s", message))
		}), ref, job)
		outcome.Warnings = append(outcome.Warnings, litter...)
		return err
	})
	return outcome, err
}

func (a activities) abort(ctx context.Context, ref string) error {
	return a.attend(ctx, "remove unfinished files", func() error { return a.doer.Abort(ctx, ref) })
}

// metrics writes those of a run that has ended. If it has fewer outcomes than analyses, the next one failed.
func (a activities) metrics(ctx context.Context, file jobs.File, outcomes []stages.Outcome) error {
	errEnded := errors.New("the run ended here")
	return a.attend(ctx, "write metrics", func() error {
		// After a failed analysis, failing to write is only a warning. Here it is worth another attempt.
		var warning strings.Builder
		file := edited(file, func(a *jobs.Analysis) { a.Job.Stderr, a.Job.LogFormat = &warning, "" })
		_, err := file.RunWith(ctx, func(_ context.Context, _ jobs.File, i int) (jobs.Result, error) {
			if i == len(outcomes) {
				return jobs.Result{}, errEnded
			}
			return outcomes[i].Result, nil
		})
		switch {
		case warning.Len() > 0:
			return errors.New(strings.TrimSpace(strings.TrimPrefix(warning.String(), "warning:")))
		case errors.Is(err, errEnded):
			return nil
		}
		return err
	})
}

// attend logs a task, and sends heartbeats while it runs. The answer to one is how a cancellation reaches the task.
func (a activities) attend(ctx context.Context, name string, do func() error) error {
	name = line("%s: %s", activity.GetInfo(ctx).WorkflowExecution.ID, name)
	a.monitor.Note(name)

	beating, stop := context.WithCancel(ctx)
	var heart sync.WaitGroup
	heart.Go(func() {
		for ticks := time.Tick(heartbeatInterval); ; {
			select {
			case <-ticks:
				activity.RecordHeartbeat(ctx)
			case <-beating.Done():
				return
			}
		}
	})
	defer heart.Wait()
	defer stop()

	err := do()
	if err != nil && ctx.Err() != nil {
		a.monitor.Note(name + ": stopped")
		if errors.Is(context.Cause(ctx), errStopped) {
			return forTemporal(errStopped)
		}
		return ctx.Err()
	}
	if err != nil {
		a.monitor.Warn(line("%s: %v", name, err))
	}
	return forTemporal(err)
}

var workerOptions = worker.Options{
	// A task uses all the cores, and leaves the queue's others to workers that are free.
	MaxConcurrentActivityExecutionSize: 1,
	MaxHeartbeatThrottleInterval:       heartbeatInterval,
	DisableEagerActivities:             true,
	// The workflow shares its process with tasks that keep every core busy.
	DeadlockDetectionTimeout: heartbeatTimeout,
	// Time for a task that was told to stop to hand itself back, so that another worker need not wait for a timeout.
	WorkerStopTimeout: callTimeout,
}
