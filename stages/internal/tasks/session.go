package tasks

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Step names a part of a run whose tasks can be done in any order, on any workers. The zero Step comes before the first.
type Step struct {
	// Number counts from 1.
	Number int
	Name   string
	// Tasks is 0 once all that is left is to finish the run.
	Tasks int
	// Inputs has a hash of the files of each table opened so far. A worker that has opened others cannot take part.
	Inputs map[string]string
}

// session is one worker's progress through one run: a stage that is paused at a step, with all that it has loaded.
type session struct {
	ref     string
	order   order
	run     *run.Run
	cache   run.Cache
	program Program

	// life is the stage's context, which outlasts the task that started it.
	life   context.Context
	cancel context.CancelFunc
	next   func() (run.Step, error, bool)
	stop   func()
	number int
	step   run.Step

	idle *time.Timer
}

func (w *Worker) open(ctx context.Context, ref string) (_ *session, err error) {
	s := &session{ref: ref}
	if s.order, err = readOrder(ctx, ref); err != nil {
		return nil, err
	}
	if s.program, err = w.Program(s.order.Job); err != nil {
		return nil, err
	}
	if s.run, err = w.Start(s.order.Job, &s.cache); err != nil {
		return nil, err
	}
	s.run.Manifest.Started, s.run.Manifest.Alerts = s.order.Started, s.order.Untold
	if err := s.run.Join(ctx, ref, s.order.Tasks); err != nil {
		s.run.Close()
		return nil, err
	}
	s.life, s.cancel = context.WithCancel(context.Background())
	s.next, s.stop = iter.Pull2(s.run.Steps(s.life, s.program.Shared))
	return s, nil
}

func (s *session) close() {
	s.cancel()
	s.stop()
	s.run.Close()
	s.cache.Close()
}

// advance runs the stage up to the step with this number. After an error, the session's life is over.
func (s *session) advance(ctx context.Context, number int, inputs map[string]string) error {
	defer context.AfterFunc(ctx, s.cancel)()
	for {
		err := s.compare(inputs)
		if err == nil && s.number == number {
			return nil
		}
		if err == nil {
			s.step, err, _ = s.next()
			s.number++
		}
		if err != nil {
			s.cancel()
			return err
		}
	}
}

// reach advances to a step that another worker may have planned, and makes sure that they agree on it.
func (s *session) reach(ctx context.Context, step Step) error {
	if err := s.advance(ctx, step.Number, step.Inputs); err != nil {
		return err
	}
	if s.step.Name != step.Name || s.step.Tasks != step.Tasks {
		return fmt.Errorf("one worker has %d tasks for %q where another has %d for %q; run the same build of edgetol everywhere",
			step.Tasks, step.Name, s.step.Tasks, s.step.Name)
	}
	return nil
}

func (s *session) describe() Step {
	return Step{Number: s.number, Name: s.step.Name, Tasks: s.step.Tasks, Inputs: s.inputs()}
}

func (s *session) inputs() map[string]string {
	hashes := map[string]string{}
	for role, files := range s.run.Opened() {
		hashes[role] = fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, files)))
	}
	return hashes
}

func (s *session) compare(inputs map[string]string) error {
	own := s.inputs()
	for _, role := range slices.Sorted(maps.Keys(own)) {
		if planned, opened := inputs[role]; opened && planned != own[role] {
			return fault.Input("the %s table changed during the run, or workers see different files at its path; "+
				"run again when nothing is writing to it", role)
		}
	}
	return nil
}
