package jobs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
)

// runner runs one checked job.
type runner func(context.Context, Command, Job) (Result, error)

// Run runs the analyses in order, and returns their results. They share the tables that they load and the indexes that
// they build. Each result appears whole or not at all, and the first failure ends the run, leaving the results before
// it. An alert is no failure. If another run of the same file is at work, Run waits for it.
func (f File) Run(ctx context.Context) ([]Result, error) {
	var session stages.Session
	defer session.Close()
	return f.runAlone(ctx, session.Run)
}

// runAlone is runWith under a lock, which keeps two runs from taking turns at the file's results. It stops if the lock
// is lost.
func (f File) runAlone(ctx context.Context, run runner) ([]Result, error) {
	at := slices.IndexFunc(f.Analyses, func(a Analysis) bool {
		command, _ := commandNamed(a.Job.Command)
		return a.Job.Out != "" && command.OutIsResult()
	})
	if at < 0 {
		return f.runWith(ctx, run)
	}
	held, unlock, err := lock(ctx, f.Analyses[at].Job)
	if err != nil {
		return nil, f.conclude(ctx, f.steps(), err)
	}
	defer unlock()
	return f.runWith(held, func(held context.Context, command Command, job Job) (Result, error) {
		result, err := run(held, command, job)
		if err != nil && held.Err() != nil && ctx.Err() == nil {
			err = context.Cause(held)
		}
		return result, err
	})
}

func lock(ctx context.Context, job Job) (held context.Context, unlock func(), err error) {
	told := make(chan struct{})
	patience := time.AfterFunc(2*time.Second, func() {
		defer close(told)
		warner(job)("waiting for another run of this job to end")
	})
	held, unlock, err = storage.Hold(storage.WithWarnings(ctx, warner(job)), job.Out)
	if !patience.Stop() {
		<-told
	}
	return held, unlock, err
}

// warner returns a function that shows a warning as the job's own are shown.
func warner(job Job) func(message string) {
	var one sync.Mutex
	return func(message string) {
		one.Lock()
		defer one.Unlock()
		monitor := pipeline.NewMonitor(job.Stderr, map[string]pipeline.Style{"json": pipeline.JSON}[job.LogFormat], true)
		defer monitor.Close()
		monitor.Warn(words.Printable(message))
	}
}

func (f File) runWith(ctx context.Context, run runner) ([]Result, error) {
	return f.RunWith(ctx, func(ctx context.Context, checked File, i int) (Result, error) {
		job := checked.Analyses[i].Job
		command, _ := commandNamed(job.Command)
		return run(storage.WithWarnings(ctx, warner(job)), command, job)
	})
}

// RunWith is Run for analyses that run elsewhere. It checks them all, has run give the result of each in turn, and writes
// their metrics however that went, even if run panics. checked is the file with its defaults filled in. It takes no lock.
func (f File) RunWith(ctx context.Context, run func(ctx context.Context, checked File, i int) (Result, error)) (results []Result, err error) {
	steps := f.steps()
	defer func() { err = f.conclude(ctx, steps, err) }()
	if err := f.check(ctx, steps); err != nil {
		return nil, err
	}
	checked := File{Name: f.Name}
	for _, step := range steps {
		checked.Analyses = append(checked.Analyses, step.Analysis)
	}
	for i, step := range steps {
		started := time.Now()
		step.result, err = run(ctx, checked, i)
		if step.seconds = cmp.Or(step.result.Elapsed, time.Since(started)).Seconds(); err != nil {
			return results, f.blame(step, err)
		}
		step.done, results = true, append(results, step.result)
	}
	return results, nil
}

// conclude writes the metrics of a run that has ended, and returns its error. If it has one already, failing to write
// them is a warning.
func (f File) conclude(ctx context.Context, steps []*step, failure error) error {
	err := writeMetrics(ctx, f.Name, steps)
	if err != nil && failure != nil && !strings.Contains(failure.Error(), err.Error()) {
		warner(steps[0].Job)("could not write the metrics, so they do not show this failure: " + err.Error())
	}
	return cmp.Or(failure, err)
}

// step is an analysis, and how it went.
type step struct {
	Analysis
	command Command
	done    bool
	result  Result
	seconds float64
}

func (f File) steps() []*step {
	var steps []*step
	for _, analysis := range f.Analyses {
		steps = append(steps, &step{Analysis: analysis})
	}
	return steps
}

// check refuses a step that cannot run, and fills in the commands and defaults.
func (f File) check(ctx context.Context, steps []*step) (err error) {
	for _, s := range steps {
		if s.command, err = check(&s.Job); err == nil && s.Job.Metrics != "" {
			err = storage.CheckReplaceable(ctx, s.Job.Metrics, metricsMark)
		}
		if err != nil {
			return f.blame(s, err)
		}
	}
	return cmp.Or(reserveStdout(steps), f.checkOverlaps(ctx, steps))
}

// blame says which of several analyses an error is from.
func (f File) blame(s *step, err error) error {
	if len(f.Analyses) == 1 {
		return err
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

// Plan checks the inputs and destinations as far as that is quick, and prints what Run would do, with estimates of
// sizes. It opens every table, and reads the pairs and the start of the edges. It changes nothing.
func (f File) Plan(ctx context.Context, w io.Writer) error {
	steps := f.steps()
	if err := f.check(ctx, steps); err != nil {
		return err
	}
	var session stages.Session
	defer session.Close()
	for i, s := range steps {
		if fmt.Fprint(w, s.Name); s.Name != s.Job.Command {
			fmt.Fprintf(w, " (%s)", s.Job.Command)
		}
		fmt.Fprintln(w)
		awaited := func(location string) bool {
			return slices.ContainsFunc(steps[:i], func(earlier *step) bool {
				if earlier.Job.Out == "" || !within(earlier.Job.Out, location) {
					return false
				}
				_, err := storage.List(ctx, location)
				return err != nil
			})
		}
		if err := session.Plan(ctx, s.command, s.Job, awaited, w); err != nil {
			return f.blame(s, err)
		}
	}
	return nil
}
