package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/spec"
)

// On a cluster, every worker runs a job's stage from its start, and pauses at each step. There it carries out
// whichever of the step's tasks it is given, and goes on once all workers together have done them all. So what a stage
// has loaded stays loaded, and the stage is the same code that runs on one machine.

const (
	// MostTasks is the limit for one step. It keeps the numbers of part files to five digits.
	MostTasks = 100_000
	// MostGathered is the limit for a step that every worker must hear from, through totals or an exchange.
	MostGathered = 1024
)

// Step is a part of a stage that a cluster shares out. It must not depend on the machine that it is made on.
type Step struct {
	Name  string
	Tasks int
	// Do carries out one task. It may be called again for the same task, here or elsewhere, with the same outcome.
	Do func(ctx context.Context, task int) error
	// Sends and Totals are all that Do changes in memory for the rest of the stage. Either may be nil.
	Sends  *Exchange
	Totals []Totals
}

// member is a run's place in a cluster.
type member struct {
	tasks  int             // how many to aim at in each step, or 0 to go by the work
	pause  func(Step) bool // nil outside Steps
	opened map[string][]FileRecord
	// unread fill in the manifest from what the tasks have written. Only the worker that finishes the run needs that.
	unread    []func(context.Context) error
	phases    []pipeline.PhaseTime
	ownPhases int
}

// Join makes the run one of several that work on the result with this staging reference. It takes the place of Stage.
// tasks is how many tasks to cut each step into, or 0 for as many as its work calls for.
func (r *Run) Join(ctx context.Context, ref string, tasks int) (err error) {
	r.member = &member{tasks: tasks, opened: map[string][]FileRecord{}}
	r.staging, err = storage.Resume(ctx, ref)
	return err
}

// Resize gives the run other cores and memory than its job asks for. A zero leaves the job's.
func (r *Run) Resize(workers int, memoryLimit string) (err error) {
	r.Machine, err = machineFor(spec.Job{Workers: cmp.Or(workers, r.Job.Workers), MemoryLimit: cmp.Or(memoryLimit, r.Job.MemoryLimit)})
	return err
}

var errLeft = errors.New("the worker has left the run")

// Steps runs a stage on a run that has joined a cluster, and yields its steps, or its error. Ask for the next one only
// when all tasks of the last are done. The stage's tables are in the manifest once Gather has returned.
func (r *Run) Steps(ctx context.Context, stage func(context.Context, *Run) error) iter.Seq2[Step, error] {
	return func(yield func(Step, error) bool) {
		left := false
		r.member.pause = func(step Step) bool {
			left = left || !yield(step, nil)
			return !left
		}
		err := stage(ctx, r)
		r.member.pause = nil
		if err != nil && !left {
			yield(Step{}, err)
		}
	}
}

// Gather adds to the manifest the tables that the steps have written. phases are the times of the steps, which take
// the place of this worker's own.
func (r *Run) Gather(ctx context.Context, phases []pipeline.PhaseTime) error {
	r.member.phases, r.member.ownPhases = phases, len(r.Monitor.Times())
	for ; len(r.member.unread) > 0; r.member.unread = r.member.unread[1:] {
		if err := r.member.unread[0](ctx); err != nil {
			return err
		}
	}
	return nil
}

// Phases returns the phases of the run that have ended.
func (r *Run) Phases() []pipeline.PhaseTime {
	if r.member == nil {
		return r.Monitor.Times()
	}
	return slices.Concat(r.member.phases, r.Monitor.Times()[r.member.ownPhases:])
}

// Spreads reports whether the run's steps are shared with other workers.
func (r *Run) Spreads() bool { return r.member != nil && r.member.pause != nil }

// Tasks returns how many tasks to make of some units of work, where perTask units take a core a second or two.
// It is 1 unless the run spreads.
func (r *Run) Tasks(units, perTask int) int {
	if !r.Spreads() {
		return 1
	}
	tasks := r.member.tasks
	if tasks == 0 {
		tasks = (units-1)/max(perTask, 1) + 1
	}
	return max(1, min(tasks, units, MostTasks))
}

// Share returns the units from to to-1 that fall to one of several tasks.
func Share(units, tasks, task int) (from, to int) {
	return int(int64(units) * int64(task) / int64(tasks)), int(int64(units) * int64(task+1) / int64(tasks))
}

// receipt is what a task leaves for all workers.
type receipt struct {
	Totals [][]byte
	Sent   []segment
}

// Spread returns when all tasks of a step are done, and their totals and records are at hand.
// On one machine it calls Do for each task in turn. No two steps of a stage may have the same name.
func (r *Run) Spread(ctx context.Context, step Step) error {
	if !r.Spreads() {
		for task := range step.Tasks {
			if err := step.Do(ctx, task); err != nil {
				return err
			}
		}
		return nil
	}
	gathers, offered := step.Sends != nil || len(step.Totals) > 0, step
	if gathers {
		offered.Do = func(ctx context.Context, task int) error { return r.doAndReport(ctx, step, task) }
	}
	if !r.member.pause(offered) {
		return errLeft
	}
	if !gathers {
		return nil
	}
	return GetAll(ctx, r, step.Name+" receipt", 0, step.Tasks, func(task int, got *receipt) error {
		for i, totals := range step.Totals {
			if err := totals.merge(task, got.Totals[i]); err != nil {
				return err
			}
		}
		if step.Sends != nil {
			step.Sends.expect(step.Name, task, got.Sent)
		}
		return nil
	})
}

// doAndReport leaves nothing of the task in memory, even if it fails.
func (r *Run) doAndReport(ctx context.Context, step Step, task int) error {
	var report receipt
	err := step.Do(ctx, task)
	for _, totals := range step.Totals {
		data, takeErr := totals.take()
		report.Totals, err = append(report.Totals, data), errors.Join(err, takeErr)
	}
	if step.Sends != nil {
		defer step.Sends.clear()
		if err == nil {
			report.Sent, err = step.Sends.send(ctx, step.Name, task)
		}
	}
	if err != nil {
		return err
	}
	return r.Put(ctx, step.Name+" receipt", task, report)
}

// Totals is something small that the tasks of a step gather, and that every worker needs whole afterwards.
type Totals struct {
	take  func() ([]byte, error)
	merge func(task int, data []byte) error
}

// NewTotals describes totals that encoding/gob can store. take returns what was gathered since its last call, and
// forgets it. merge then gets what each task took, in the order of the tasks. Neither is called on one machine.
func NewTotals[T any](take func() T, merge func(task int, taken T)) Totals {
	return Totals{
		take: func() ([]byte, error) { return encode(take()) },
		merge: func(task int, data []byte) error {
			var taken T
			err := decode(data, &taken)
			if err == nil {
				merge(task, taken)
			}
			return err
		},
	}
}

// Aside returns a run on the same job and machine whose inputs and messages count for nothing. Call done after use.
func (r *Run) Aside() (aside *Run, done func()) {
	aside = &Run{Job: r.Job, Machine: r.Machine, Monitor: pipeline.NewMonitor(nil, pipeline.Text, true), cache: new(Cache)}
	return aside, aside.cache.Close
}

// WarnLater returns a function that adds a warning in the place that it would have if it were given now.
func (r *Run) WarnLater() func(format string, args ...any) {
	at := len(r.Manifest.Warnings)
	return func(format string, args ...any) {
		before := len(r.Manifest.Warnings)
		r.Warn(format, args...)
		r.Manifest.Warnings = slices.Concat(r.Manifest.Warnings[:at], r.Manifest.Warnings[before:], r.Manifest.Warnings[at:before])
	}
}

// Opened returns the files of each table that the run has begun to read, by the table's role.
func (r *Run) Opened() map[string][]FileRecord { return r.member.opened }

func taskName(name string, task int) string { return fmt.Sprintf("%s %d", name, task) }
