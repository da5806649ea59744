package distribute

import (
	"context"
	"errors"
	"fmt"
)

const (
	// MostTasks is the limit for one step. It keeps the numbers of part files to five digits.
	MostTasks = 100_000
	// MostTasksWithOutputs is the limit for a step with Outputs, since every worker must hear from each of its tasks.
	MostTasksWithOutputs = 1024
)

// Step is a part of a program whose tasks can be done in any order, on any workers.
type Step struct {
	Name  string
	Tasks int
	// Do carries out one task.
	Do func(ctx context.Context, task int) error
	// Outputs are all that Do changes in memory for the rest of the program.
	Outputs []Output
}

// Member is one worker's place in a run that several share. A nil Member stands for a run on one machine.
type Member struct {
	scratch string // the location of the intermediate files
	tasks   int    // how many to aim at in each step, or 0 to go by the work
	// pause offers a step's tasks, and returns once all are done, or false if the worker leaves the run.
	// It is nil outside Program.Shared.
	pause func(Step) bool
	named map[string]bool
}

// Active reports whether steps are shared with other workers. On one machine, and in Program.Finish, they are not.
func (m *Member) Active() bool { return m != nil && m.pause != nil }

// Tasks returns how many tasks to make of some units of work, where perTask units take a core a second or two.
// It is 1 unless the member is active.
func (m *Member) Tasks(units, perTask int) int {
	if !m.Active() {
		return 1
	}
	tasks := m.tasks
	if tasks == 0 {
		tasks = (units-1)/max(perTask, 1) + 1
	}
	return max(1, min(tasks, units, MostTasks))
}

// Share returns the units from to to-1 that fall to one of several tasks.
func Share(units, tasks, task int) (from, to int) {
	return int(int64(units) * int64(task) / int64(tasks)), int(int64(units) * int64(task+1) / int64(tasks))
}

var errLeft = errors.New("the worker has left the run")

// Run returns when all tasks of a step are done, and their outputs are at hand.
// A member that is not active does the tasks itself, in order.
func (m *Member) Run(ctx context.Context, step Step) error {
	if !m.Active() {
		for task := range step.Tasks {
			if err := step.Do(ctx, task); err != nil {
				return err
			}
		}
		return nil
	}
	if m.named[step.Name] {
		return fmt.Errorf("two steps are named %q", step.Name)
	}
	m.named[step.Name] = true
	offered := step
	if len(step.Outputs) > 0 {
		offered.Do = func(ctx context.Context, task int) error { return m.doAndStore(ctx, step, task) }
	}
	if !m.pause(offered) {
		return errLeft
	}
	if len(step.Outputs) == 0 {
		return nil
	}
	return GetAll(ctx, m, step.Name+" outputs", step.Tasks, func(task int, taken *[][]byte) error {
		for i, output := range step.Outputs {
			if err := output.merge(m.outputOf(step, task, i), (*taken)[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

// doAndStore does a task, and moves its outputs from memory to storage.
func (m *Member) doAndStore(ctx context.Context, step Step, task int) error {
	defer func() {
		for _, output := range step.Outputs {
			output.forget()
		}
	}()
	err := step.Do(ctx, task)
	taken := make([][]byte, len(step.Outputs))
	for i := 0; i < len(taken) && err == nil; i++ {
		taken[i], err = step.Outputs[i].take(ctx, m.outputOf(step, task, i))
	}
	if err != nil {
		return err
	}
	return m.Put(ctx, step.Name+" outputs", task, taken)
}

// Output is something that the tasks of a step hand on to the rest of the program: a [Shuffle], or [Totals].
// On one machine it just stays in memory, and none of its methods is called.
type Output interface {
	// take returns a short description of what a task has gathered, having stored any bulk of it.
	take(ctx context.Context, from origin) ([]byte, error)
	// forget empties the output after an attempt.
	forget()
	// merge gets what each task took, in the order of the tasks.
	merge(from origin, taken []byte) error
}

// origin is one output of one task.
type origin struct {
	task int
	// file returns the location of one of its files of records.
	file func(number int32) string
}

func (m *Member) outputOf(step Step, task, output int) origin {
	return origin{task, func(number int32) string {
		return m.location(fmt.Sprintf("%s records %d %d", step.Name, output, number), task)
	}}
}

// Totals is an Output that is small, and that every worker needs whole. encoding/gob must be able to store a T.
type Totals[T any] struct {
	// Gathered is where a task gathers its share. It is zero when a task starts.
	Gathered *T
	// Merge gets each task's share.
	Merge func(task int, share *T)
}

func (t Totals[T]) take(context.Context, origin) ([]byte, error) { return encode(t.Gathered) }

func (t Totals[T]) forget() { *t.Gathered = *new(T) }

func (t Totals[T]) merge(from origin, taken []byte) error {
	share := new(T)
	err := decode(taken, share)
	if err == nil {
		t.Merge(from.task, share)
	}
	return err
}
