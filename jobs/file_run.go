package jobs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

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

// runAlone is runWith under a lock, which keeps two runs from taking turns at the file's results.
func (f File) runAlone(ctx context.Context, run runner) ([]Result, error) {
	if at := slices.IndexFunc(f.Analyses, func(a Analysis) bool { return a.Job.Out != "" && a.Job.Command != "report" }); at >= 0 {
		unlock, err := lock(ctx, f.Analyses[at].Job)
		if err != nil {
			return nil, err
		}
		defer unlock()
	}
	return f.runWith(ctx, run)
}

func lock(ctx context.Context, job Job) (unlock func(), err error) {
	told := make(chan struct{})
	patience := time.AfterFunc(2*time.Second, func() {
		defer close(told)
		monitor := pipeline.NewMonitor(job.Stderr, map[string]pipeline.Style{"json": pipeline.JSON}[job.LogFormat], true)
		defer monitor.Close()
		monitor.Warn("waiting for another run of this job to end")
	})
	unlock, err = storage.Lock(ctx, job.Out)
	if !patience.Stop() {
		<-told
	}
	return unlock, err
}

func (f File) runWith(ctx context.Context, run runner) ([]Result, error) {
	return f.RunWith(ctx, func(ctx context.Context, checked File, i int) (Result, error) {
		job := checked.Analyses[i].Job
		command, _ := commandNamed(job.Command)
		return run(ctx, command, job)
	})
}

// RunWith is Run for analyses that run elsewhere. It checks them all, has run give the result of each in turn, and writes
// their metrics however that went. checked is the file with its defaults filled in. It takes no lock.
func (f File) RunWith(ctx context.Context, run func(ctx context.Context, checked File, i int) (Result, error)) ([]Result, error) {
	steps, err := f.check(ctx)
	if err != nil {
		return nil, err
	}
	checked := File{Name: f.Name}
	for _, step := range steps {
		checked.Analyses = append(checked.Analyses, step.Analysis)
	}
	var results []Result
	for i, step := range steps {
		started := time.Now()
		step.result, err = run(ctx, checked, i)
		if step.seconds = cmp.Or(step.result.Elapsed, time.Since(started)).Seconds(); err != nil {
			err = f.blame(step, err)
			break
		}
		step.done, results = true, append(results, step.result)
	}
	return results, cmp.Or(err, writeMetrics(ctx, f.Name, steps))
}

// step is a checked analysis, and how it went.
type step struct {
	Analysis
	command Command
	done    bool
	result  Result
	seconds float64
}

func (f File) check(ctx context.Context) ([]*step, error) {
	var steps []*step
	for _, analysis := range f.Analyses {
		s := &step{Analysis: analysis}
		var err error
		if s.command, err = check(&s.Job); err == nil && s.Job.Metrics != "" {
			err = storage.CheckReplaceable(ctx, s.Job.Metrics, metricsMark)
		}
		if err != nil {
			return nil, f.blame(s, err)
		}
		steps = append(steps, s)
	}
	return steps, nil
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
	steps, err := f.check(ctx)
	if err != nil {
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
