package distribute

import (
	"context"
	"runtime/metrics"
	"slices"
	"sync"
	"time"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
)

const (
	// A worker keeps what it has loaded for so many runs at once, and for so long after a run's last task.
	mostSessions = 4
	idleTime     = 10 * time.Minute
)

// Program is one worker's copy of a run, from staging to just before the commit.
type Program interface {
	// Shared is run by every worker, and makes the steps.
	Shared(ctx context.Context) error
	// Finish is run after it, by one worker, and stages all that the steps have left out. phases are their times.
	Finish(ctx context.Context, phases []pipeline.PhaseTime) error
	// Opened returns the files of each table that the program has begun to read, by the table's role.
	Opened() map[string][]storage.Object
	// Memory returns the most bytes that the program may use. LimitHeap holds the process to that until restore is called.
	Memory() int64
	LimitHeap() (restore func())
	Close()
}

// Worker does one task at a time, with all its cores. It is safe for concurrent use. Close it after use.
//
// A run is begun once. Each of its steps is then planned, and its tasks done. Last, it is finished and committed.
type Worker struct {
	// Open returns a new program for a run that writes to a staging area.
	Open func(Order, *storage.Staging, *Member) (Program, error)

	mu       sync.Mutex
	sessions []*session // the one last used comes last
}

// Plan returns the step that follows one whose tasks are all done.
func (w *Worker) Plan(ctx context.Context, ref string, after StepRef) (next StepRef, err error) {
	err = w.with(ctx, ref, after.Number+1, func(s *session) error {
		err := s.advance(ctx, after.Number+1, after.Inputs)
		next = s.describe()
		return err
	})
	return next, err
}

// Do carries out a task of a step, counting from 0.
func (w *Worker) Do(ctx context.Context, ref string, step StepRef, task int) error {
	return w.with(ctx, ref, step.Number, func(s *session) error {
		if err := s.reach(ctx, step); err != nil {
			return err
		}
		return s.step.Do(ctx, task)
	})
}

// Finish stages all that the steps have left out, the manifest last. last is the step without tasks, and phases say
// how long the others took.
func (w *Worker) Finish(ctx context.Context, ref string, last StepRef, phases []pipeline.PhaseTime) error {
	return w.with(ctx, ref, last.Number, func(s *session) error {
		defer s.cancel() // finishing changes the run, so another attempt must start afresh
		if err := s.reach(ctx, last); err != nil {
			return err
		}
		return s.program.Finish(ctx, phases)
	})
}

// with calls do with a session of a run that has not gone beyond a step.
func (w *Worker) with(ctx context.Context, ref string, number int, do func(*session) error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.drop(func(s *session) bool { return s.ref == ref && s.number > number })
	s, err := w.take(ctx, ref)
	if err != nil {
		return err
	}
	sound := false // until do has returned: it may panic
	defer func() {
		if sound && s.life.Err() == nil {
			w.keep(s)
		} else {
			s.close()
		}
	}()
	defer s.program.LimitHeap()()
	err = do(s)
	if isOver(ctx, ref) {
		// What a late attempt has written can reach no result. If it cannot be removed now, the next commit there does that.
		_ = Abort(ctx, ref)
		return ErrOver
	}
	sound = true
	return err
}

// take removes a run's session from those kept, or opens one.
func (w *Worker) take(ctx context.Context, ref string) (*session, error) {
	if at := slices.IndexFunc(w.sessions, func(s *session) bool { return s.ref == ref }); at >= 0 {
		s := w.sessions[at]
		s.idle.Stop()
		w.sessions = slices.Delete(w.sessions, at, at+1)
		return s, nil
	}
	s, err := w.open(ctx, ref)
	if err != nil {
		return nil, err
	}
	// The new run plans as if it had the machine to itself, so others stay only if they are small.
	crowded := heapBytes() > s.program.Memory()/8
	w.drop(func(other *session) bool { return crowded || isOver(ctx, other.ref) })
	if len(w.sessions) == mostSessions {
		oldest := w.sessions[0]
		w.drop(func(other *session) bool { return other == oldest })
	}
	return s, nil
}

func (w *Worker) keep(s *session) {
	w.sessions = append(w.sessions, s)
	s.idle = time.AfterFunc(idleTime, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.drop(func(other *session) bool { return other == s })
	})
}

func (w *Worker) drop(unwanted func(*session) bool) {
	w.sessions = slices.DeleteFunc(w.sessions, func(s *session) bool {
		if !unwanted(s) {
			return false
		}
		s.idle.Stop()
		s.close()
		return true
	})
}

// Close frees what the worker has loaded.
func (w *Worker) Close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.drop(func(*session) bool { return true })
}

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
