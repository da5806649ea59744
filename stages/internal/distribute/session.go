package distribute

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/edgetol/edgetol/io/fault"
)

// StepRef names a step to other workers. The zero StepRef comes before the first step.
type StepRef struct {
	// Number counts from 1.
	Number int
	Name   string
	// Tasks is 0 once all that is left is to finish the run.
	Tasks int
	// Inputs has a hash of the files of each table opened so far. A worker that has opened others cannot take part.
	Inputs map[string]string
}

// session is one worker's progress through one run: a program that is paused at a step, with all that it has loaded.
type session struct {
	ref     string
	program Program

	// life is the program's context, which outlasts the task that started it.
	life   context.Context
	cancel context.CancelFunc
	next   func() (Step, error, bool)
	stop   func()
	number int
	step   Step

	idle *time.Timer
}

func (w *Worker) open(ctx context.Context, ref string) (*session, error) {
	order, staging, err := readOrder(ctx, ref)
	if err != nil {
		return nil, err
	}
	member := &Member{scratch: staging.Scratch(), tasks: order.Tasks, named: map[string]bool{}}
	program, err := w.Open(order, staging, member)
	if err != nil {
		return nil, err
	}
	s := &session{ref: ref, program: program}
	s.life, s.cancel = context.WithCancel(context.Background())
	s.next, s.stop = iter.Pull2(member.steps(s.life, program))
	return s, nil
}

// steps runs the shared part of a program, and yields its steps, or its error.
func (m *Member) steps(ctx context.Context, program Program) iter.Seq2[Step, error] {
	return func(yield func(Step, error) bool) {
		left := false
		m.pause = func(step Step) bool {
			left = left || !yield(step, nil)
			return !left
		}
		err := program.Shared(ctx)
		m.pause = nil
		if err != nil && !left {
			yield(Step{}, err)
		}
	}
}

func (s *session) close() {
	s.cancel()
	s.stop()
	s.program.Close()
}

// advance runs the program up to the step with this number. After an error, the session's life is over.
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
func (s *session) reach(ctx context.Context, step StepRef) error {
	if err := s.advance(ctx, step.Number, step.Inputs); err != nil {
		return err
	}
	if s.step.Name != step.Name || s.step.Tasks != step.Tasks {
		return fmt.Errorf("one worker has %d tasks for %q where another has %d for %q; run the same build of edgetol everywhere",
			step.Tasks, step.Name, s.step.Tasks, s.step.Name)
	}
	return nil
}

func (s *session) describe() StepRef {
	return StepRef{Number: s.number, Name: s.step.Name, Tasks: s.step.Tasks, Inputs: s.inputs()}
}

func (s *session) inputs() map[string]string {
	hashes := map[string]string{}
	for role, files := range s.program.Opened() {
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
