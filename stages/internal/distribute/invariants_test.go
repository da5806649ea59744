package distribute

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/spec"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type shared func(context.Context, *Member) error

// program is a Program that only makes steps.
type program struct {
	shared
	member *Member
	input  string
}

func (p program) Shared(ctx context.Context) error                 { return p.shared(ctx, p.member) }
func (program) Finish(context.Context, []pipeline.PhaseTime) error { return nil }
func (p program) Opened() map[string][]storage.Object {
	return map[string][]storage.Object{"edges": {{Version: p.input}}}
}
func (program) Memory() int64     { return 1 << 40 }
func (program) LimitHeap() func() { return func() {} }
func (program) Close()            {}

// crew is a begun run, and hires workers for it.
type crew struct {
	t   *testing.T
	ref string
	program
}

func newCrew(t *testing.T, steps shared) *crew {
	ref, err := Begin(t.Context(), Order{Job: spec.Job{Out: filepath.Join(t.TempDir(), "result")}})
	check(t, err)
	return &crew{t, ref, program{shared: steps}}
}

func (c *crew) hire() *Worker {
	p := c.program
	w := &Worker{Open: func(_ Order, _ *storage.Staging, m *Member) (Program, error) { p.member = m; return p, nil }}
	c.t.Cleanup(w.Close)
	return w
}

func (c *crew) plan(w *Worker, after StepRef) StepRef {
	c.t.Helper()
	step, err := w.Plan(c.t.Context(), c.ref, after)
	check(c.t, err)
	return step
}

// twoSteps sends records through a shuffle, and lists what a second step reads of them. fails says which attempts do.
func twoSteps(fails func() bool, done func(read []string)) shared {
	return func(ctx context.Context, m *Member) error {
		const groups = 5
		records := NewShuffle[int](groups, 1<<20)
		defer records.Close()
		var read, all []string
		totals := Totals[[]string]{Gathered: &read, Merge: func(_ int, share *[]string) { all = append(all, *share...) }}
		err := m.Run(ctx, Step{Name: "send", Tasks: 7, Outputs: []Output{records}, Do: func(_ context.Context, task int) error {
			for i := range 20 {
				if err := records.Add(int32((task+i*i)%groups), []int{task, i}, nil); err != nil || fails() {
					return errors.Join(err, errFlaky)
				}
			}
			return nil
		}})
		if err != nil {
			return err
		}
		records.Finish()
		err = m.Run(ctx, Step{Name: "read", Tasks: groups, Outputs: []Output{totals}, Do: func(ctx context.Context, group int) error {
			if m.Active() {
				if err := records.Fetch(ctx, Span(group, group+1)); err != nil {
					return err
				}
			}
			return records.Each(int32(group), func(values []int, _ []byte) error {
				if read = append(read, fmt.Sprint(group, values)); fails() {
					return errFlaky
				}
				return nil
			})
		}})
		if err == nil {
			done(append(all, read...))
		}
		return err
	}
}

var errFlaky = errors.New("this attempt fails")

// Invariants 5, 6 and 7: tasks are done out of order, twice, and after failed attempts, by old workers and new.
func TestEveryWorkerGetsWhatOneMachineMakes(t *testing.T) {
	var want []string
	check(t, twoSteps(func() bool { return false }, func(read []string) { want = read })(t.Context(), nil))
	random, finished, failures := rand.New(rand.NewPCG(1, 1)), 0, 0
	c := newCrew(t, twoSteps(func() bool { return random.IntN(60) == 0 }, func(got []string) {
		if finished++; len(want) != 7*20 || !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}))
	workers := []*Worker{c.hire(), c.hire(), c.hire()}
	step := c.plan(workers[0], StepRef{})
	for ; step.Tasks > 0; step = c.plan(workers[1], step) {
		for _, task := range append(random.Perm(step.Tasks), random.Perm(step.Tasks)...) {
			for workers[2] = c.hire(); ; failures++ {
				if err := workers[random.IntN(3)].Do(t.Context(), c.ref, step, task); !errors.Is(err, errFlaky) {
					check(t, err)
					break
				}
			}
		}
	}
	for _, w := range workers {
		check(t, w.Finish(t.Context(), c.ref, step, nil))
	}
	if finished != len(workers) || failures == 0 {
		t.Errorf("%d workers finished, after %d failures", finished, failures)
	}
}

func idle(name string, tasks int) shared {
	return func(ctx context.Context, m *Member) error {
		return m.Run(ctx, Step{Name: name, Tasks: tasks, Do: func(context.Context, int) error { return nil }})
	}
}

// Invariant 1.
func TestAWorkerThatDisagreesRefusesItsTask(t *testing.T) {
	for want, other := range map[string]program{
		`3 for "step"`:           {shared: idle("step", 3)},
		`2 for "other"`:          {shared: idle("other", 2)},
		"changed during the run": {shared: idle("step", 2), input: "newer"},
	} {
		c := newCrew(t, idle("step", 2))
		step := c.plan(c.hire(), StepRef{})
		c.program = other
		if err := c.hire().Do(t.Context(), c.ref, step, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Invariant 2.
func TestStepsNeedNamesOfTheirOwn(t *testing.T) {
	c := newCrew(t, func(ctx context.Context, m *Member) error {
		return errors.Join(idle("a", 1)(ctx, m), idle("a", 1)(ctx, m))
	})
	w := c.hire()
	if _, err := w.Plan(t.Context(), c.ref, c.plan(w, StepRef{})); err == nil || !strings.Contains(err.Error(), "two steps") {
		t.Errorf("got %v", err)
	}
}

// Invariant 8.
func TestAnAttemptAfterTheEndIsOver(t *testing.T) {
	c := newCrew(t, idle("step", 2))
	loaded := c.hire()
	step := c.plan(loaded, StepRef{})
	check(t, Abort(t.Context(), c.ref))
	for _, w := range []*Worker{loaded, c.hire()} {
		if err := w.Do(t.Context(), c.ref, step, 0); !errors.Is(err, ErrOver) {
			t.Errorf("got %v", err)
		}
	}
}
