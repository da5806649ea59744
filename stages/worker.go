package stages

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Worker runs jobs as tasks, together with other workers that see the same storage. It knows nothing of how tasks
// reach it: package jobs/cluster does that. It is safe for concurrent use, but does one task at a time.
//
// Begin a job, then Plan each step and Do its tasks until a step has none, then Finish and Commit; or Abort. Each call
// may go to any worker, and may be repeated, even while an earlier attempt is still at work.
type Worker struct {
	tasks       distribute.Worker
	cores       int
	memoryLimit string
}

// Step is a part of a job whose Tasks can be done in any order. It is small, and survives encoding/json.
type Step = distribute.StepRef

// ErrOver is the error of a task whose job has ended, or lies in storage that the worker cannot see.
var ErrOver = distribute.ErrOver

// Outcome is a job's Result, with what it has to tell the user beside its alerts.
type Outcome struct {
	Result          Result
	Warnings, Notes []string
}

// NewWorker returns a worker whose cores and memory limit, where set, take the place of a job's. Close it after use.
func NewWorker(cores int, memoryLimit string) (*Worker, error) {
	if _, err := run.MachineFor(cores, memoryLimit); err != nil {
		return nil, err
	}
	w := &Worker{cores: cores, memoryLimit: memoryLimit}
	w.tasks.Open = w.open
	return w, nil
}

// Close frees what the worker has loaded.
func (w *Worker) Close() { w.tasks.Close() }

// workerRun is a run of a job on this worker's machine. Close it after use.
type workerRun struct {
	*run.Run
	command Command
	cache   run.Cache
}

func (w *Worker) start(job spec.Job) (*workerRun, error) {
	command, found := commandNamed(job.Command)
	if !found {
		return nil, fault.Input("a worker has no command %q; run the same release of edgetol everywhere", job.Command)
	}
	machine, err := run.MachineFor(cmp.Or(w.cores, job.Workers), cmp.Or(w.memoryLimit, job.MemoryLimit))
	if err != nil {
		return nil, err
	}
	job.Stderr = nil // messages go to whoever submitted the job, in its Outcome
	r := &workerRun{command: command}
	r.Run = run.StartOn(machine, job, &r.cache)
	return r, nil
}

func (r *workerRun) Memory() int64 { return r.MemoryLimit }

func (r *workerRun) Close() {
	r.Run.Close()
	r.cache.Close()
}

func (r *workerRun) outcome(finished Result) Outcome { return Outcome{finished, r.Warnings, r.Notes} }

// open returns this worker's copy of a job that has begun.
func (w *Worker) open(order distribute.Order, staging *storage.Staging, member *distribute.Member) (distribute.Program, error) {
	var untold []result.Alert
	if err := json.Unmarshal(order.Untold, &untold); err != nil {
		return nil, err
	}
	r, err := w.start(order.Job)
	if err != nil {
		return nil, err
	}
	r.Pins = order.Pins
	p := newProduction(r.command.analysis, r.Run, staging, member, untold)
	p.env.Out.Manifest.Started = order.Started
	return struct {
		*workerRun
		*production
	}{r, p}, nil
}

// Begin starts a job that is valid, has its defaults filled in and writes to storage. Each step gets about so many
// tasks or, for 0, as many as its work calls for. It returns the reference by which the other calls know the job, or,
// if nothing is left to do, "" and the outcome.
func (w *Worker) Begin(ctx context.Context, job spec.Job, tasksPerStep int) (ref string, outcome Outcome, err error) {
	r, err := w.start(job)
	if err != nil {
		return "", outcome, err
	}
	defer r.Close()
	defer r.LimitHeap()()
	settled, untold, err := settle(ctx, r.command, r.Run)
	if settled == nil && err == nil {
		order := distribute.Order{Job: job, Pins: r.Pins, Tasks: tasksPerStep}
		order.Untold, _ = json.Marshal(untold) // it has only text and integers
		ref, err = distribute.Begin(ctx, order)
	}
	return ref, r.outcome(*cmp.Or(settled, &Result{})), err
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
	if err := distribute.Commit(ctx, ref); err != nil {
		return Outcome{}, err
	}
	r, err := w.start(job)
	if err != nil {
		return Outcome{}, err
	}
	defer r.Close()
	manifest, err := result.ReadManifest(ctx, job.Out, r.command.analysis.Format())
	if err != nil {
		return Outcome{}, err
	}
	r.Warnings = slices.Clone(manifest.Warnings)
	finished, err := announce(ctx, r.Run, manifest, true)
	return r.outcome(finished), err
}

// Abort gives up a job, and removes all its files.
func (w *Worker) Abort(ctx context.Context, ref string) error { return distribute.Abort(ctx, ref) }
