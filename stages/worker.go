package stages

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
	"github.com/edgetol/edgetol/stages/internal/tasks"
	"github.com/edgetol/edgetol/stages/spec"
)

// spreading are the commands whose work is shared out. Any other is a single task.
var spreading = []string{"widest", "shortest", "reliable", "sweep"}

// Worker runs jobs as tasks, together with other workers that see the same storage. It knows nothing of how tasks
// reach it: package jobs/cluster does that. It is safe for concurrent use, but does one task at a time.
//
// Begin a job, then Plan each step and Do its tasks until a step has none, then Finish and Commit; or Abort. Each call
// may go to any worker, and may be repeated, even while an earlier attempt is still at work.
type Worker struct{ tasks tasks.Worker }

// Step is a part of a job whose Tasks can be done in any order. It is small, and survives encoding/json.
type Step = tasks.Step

// ErrOver is the error of a task whose job has ended, or lies in storage that the worker cannot see.
var ErrOver = tasks.ErrOver

// Outcome is a job's Result, with what it has to tell the user beside its alerts.
type Outcome struct {
	Result          Result
	Warnings, Notes []string
}

// NewWorker returns a worker whose cores and memory limit, where set, take the place of a job's. Close it after use.
func NewWorker(cores int, memoryLimit string) (*Worker, error) {
	w := &Worker{tasks.Worker{Workers: cores, MemoryLimit: memoryLimit, Program: programOf}}
	r, err := w.tasks.Start(spec.Job{}, nil)
	if err != nil {
		return nil, err
	}
	r.Close()
	return w, nil
}

// Close frees what the worker has loaded.
func (w *Worker) Close() { w.tasks.Close() }

func commandOf(job spec.Job) (Command, error) {
	commands := Commands()
	at := slices.IndexFunc(commands, func(c Command) bool { return c.Name == job.Command })
	if at < 0 {
		return Command{}, fault.Input("a worker has no command %q; run the same release of edgetol everywhere", job.Command)
	}
	return commands[at], nil
}

// programOf is produce, cut where the workers part.
func programOf(job spec.Job) (tasks.Program, error) {
	command, err := commandOf(job)
	spreads := slices.Contains(spreading, job.Command)
	var baseline *stored.Result
	var watch inputWatch
	return tasks.Program{
		Shared: func(ctx context.Context, r *run.Run) (err error) {
			watch = watchInputs(ctx, r)
			if baseline, err = prepare(ctx, r); err != nil || !spreads {
				return err
			}
			return command.run(ctx, r)
		},
		Last: func(ctx context.Context, r *run.Run) error {
			if !spreads {
				if err := command.run(ctx, r); err != nil {
					return watch.explain(ctx, r, err)
				}
			}
			return watch.explain(ctx, r, finish(ctx, r, baseline))
		},
	}, err
}

// Begin starts a job that is valid, has its defaults filled in and writes to storage. Each step gets about so many
// tasks or, for 0, as many as its work calls for. It returns the reference by which the other calls know the job, or,
// if nothing is left to do, "" and the outcome.
func (w *Worker) Begin(ctx context.Context, job spec.Job, tasksPerStep int) (ref string, outcome Outcome, err error) {
	command, err := commandOf(job)
	if err == nil {
		err = CheckOutputs(ctx, job, job)
	}
	if err != nil {
		return "", outcome, err
	}
	outcome, err = w.listen(job, func(r *run.Run) (Result, error) {
		if command.outIsNoResult {
			err := command.run(ctx, r)
			return Result{Warnings: r.Manifest.Warnings}, err
		}
		skip, err := decide(ctx, r)
		if err != nil {
			return Result{}, err
		}
		if skip {
			return announce(ctx, r, false)
		}
		ref, err = tasks.Begin(ctx, job, tasksPerStep, r.Manifest.Alerts)
		return Result{}, err
	})
	return ref, outcome, err
}

// Plan returns the step that follows one whose tasks are all done. The zero Step comes before the first.
func (w *Worker) Plan(ctx context.Context, ref string, after Step) (Step, error) {
	return w.tasks.Plan(ctx, ref, after)
}

// Do carries out one of a step's tasks, counting from 0.
func (w *Worker) Do(ctx context.Context, ref string, step Step, task int) error {
	return w.tasks.Do(ctx, ref, step, task)
}

// Finish makes the result ready to commit. last is the step that has no tasks, and phases are the times of the others.
func (w *Worker) Finish(ctx context.Context, ref string, last Step, phases []pipeline.PhaseTime) error {
	return w.tasks.Finish(ctx, ref, last, phases)
}

// Commit publishes the result of a finished job, and removes its intermediate files.
func (w *Worker) Commit(ctx context.Context, ref string, job spec.Job) (Outcome, error) {
	if err := tasks.Commit(ctx, ref); err != nil {
		return Outcome{}, err
	}
	return w.listen(job, func(r *run.Run) (_ Result, err error) {
		if r.Manifest, err = run.ReadManifest(ctx, job.Out, formatOf(job)); err != nil {
			return Result{}, err
		}
		for _, warning := range r.Manifest.Warnings {
			r.Monitor.Warn(warning)
		}
		r.NoteWritten()
		return announce(ctx, r, true)
	})
}

// Abort gives up a job, and removes all its files.
func (w *Worker) Abort(ctx context.Context, ref string) error { return tasks.Abort(ctx, ref) }

// listen calls do with a run of the job, and keeps the run's messages for whoever submitted it.
func (w *Worker) listen(job spec.Job, do func(*run.Run) (Result, error)) (outcome Outcome, err error) {
	var cache run.Cache
	defer cache.Close()
	r, err := w.tasks.Start(job, &cache)
	if err != nil {
		return outcome, err
	}
	defer r.Close()
	defer r.LimitHeap()()
	var log bytes.Buffer
	r.Monitor = pipeline.NewMonitor(&log, pipeline.JSON, false)
	outcome.Result, err = do(r)
	for line := range bytes.Lines(log.Bytes()) {
		var message struct{ Level, Msg, Phase, Alert string }
		switch {
		case json.Unmarshal(line, &message) != nil, message.Phase+message.Alert != "":
		case message.Level == "INFO":
			outcome.Notes = append(outcome.Notes, message.Msg)
		default:
			outcome.Warnings = append(outcome.Warnings, message.Msg)
		}
	}
	return outcome, err
}
