package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// threeEach emits three numbers for each input, the earlier inputs more slowly.
func threeEach(workers int, sink func(int) error) Stages[int, int] {
	return Stages[int, int]{Source: Count(50), Workers: workers, Backlog: 1, Sink: sink,
		Work: func(_ context.Context, _, in int, emit func(int) error) error {
			time.Sleep(time.Duration(50-in) * 10 * time.Microsecond)
			return errors.Join(emit(3*in), emit(3*in+1), emit(3*in+2))
		}}
}

func TestResultsKeepTheOrderOfTheSource(t *testing.T) {
	for _, workers := range []int{1, 2, 8} {
		var got []int
		err := threeEach(workers, func(out int) error { got = append(got, out); return nil }).Run(t.Context())
		if err != nil || len(got) != 150 || !slices.IsSorted(got) {
			t.Errorf("%d workers: %v, %v", workers, got, err)
		}
	}
}

func TestTheEarliestErrorWins(t *testing.T) {
	stages := threeEach(8, func(int) error { return nil })
	stages.Work = func(_ context.Context, _, in int, _ func(int) error) error {
		time.Sleep(time.Duration(10-in) * time.Millisecond)
		if in >= 3 {
			return fmt.Errorf("input %d", in)
		}
		return nil
	}
	if err := stages.Run(t.Context()); err == nil || err.Error() != "input 3" {
		t.Errorf("got %v", err)
	}
}

func TestAnyStageStopsThemAll(t *testing.T) {
	broken := errors.New("broken")
	if err := threeEach(4, func(int) error { return broken }).Run(t.Context()); !errors.Is(err, broken) {
		t.Errorf("from the sink: %v", err)
	}

	stages := threeEach(4, func(int) error { return nil })
	stages.Source = func(yield func(int, error) bool) { _ = yield(0, nil) && yield(0, broken) }
	if err := stages.Run(t.Context()); !errors.Is(err, broken) {
		t.Errorf("from the source: %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	if err := threeEach(4, func(int) error { cancel(); return nil }).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("from the context: %v", err)
	}
}

func TestASlowSinkHoldsBackTheWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var started atomic.Int32
		stop := errors.New("stop")
		err := Stages[int, int]{Source: Count(1000), Workers: 2, Backlog: 1,
			Work: func(_ context.Context, _, in int, emit func(int) error) error { started.Add(1); return emit(in) },
			Sink: func(int) error { time.Sleep(time.Hour); return stop },
		}.Run(t.Context())
		if !errors.Is(err, stop) || started.Load() > 5 {
			t.Errorf("%d inputs were started: %v", started.Load(), err)
		}
	})
}

func TestPlainLinesAreOccasional(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var shown strings.Builder
		monitor := NewMonitor(&shown, Text, false)
		monitor.Start("quick", 1).End()
		slow := monitor.Start("slow", 8)
		slow.Add(2)
		time.Sleep(15 * time.Second)
		slow.End()
		monitor.Close()
		if shown.String() != "slow: 25% after 10s\n" || !slices.Equal(monitor.Times(), []PhaseTime{{"quick", 0}, {"slow", 15}}) {
			t.Errorf("shown %q, times %v", shown.String(), monitor.Times())
		}
	})
}

func TestQuietKeepsWarnings(t *testing.T) {
	var shown strings.Builder
	monitor := NewMonitor(&shown, Text, true)
	monitor.Note("fine")
	monitor.Warn("odd")
	monitor.Close()
	if shown.String() != "warning: odd\n" {
		t.Errorf("shown %q", shown.String())
	}
}

func TestAPanicInAnyStepReachesTheCaller(t *testing.T) {
	for _, step := range []string{"source", "work", "sink"} {
		fail := func(in string, i int) {
			if in == step && i == 7 {
				panic("a bug in the " + step)
			}
		}
		cause := func() (cause any) {
			defer func() { cause = recover() }()
			return Stages[int, int]{Workers: 3,
				Source: func(yield func(int, error) bool) {
					for i := 0; i < 50 && yield(i, nil); i++ {
						fail("source", i)
					}
				},
				Work: func(_ context.Context, _, i int, emit func(int) error) error { fail("work", i); return emit(i) },
				Sink: func(i int) error { fail("sink", i); return nil },
			}.Run(t.Context())
		}()
		if text := fmt.Sprint(cause); !strings.Contains(text, "a bug in the "+step) || !strings.Contains(text, "pipeline_test.go") {
			t.Errorf("%s: got %v", step, cause)
		}
	}
}
