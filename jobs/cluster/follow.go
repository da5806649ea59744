//go:build !lite

package cluster

import (
	"context"
	"slices"
	"sync"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/taskqueue/v1"

	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
)

const (
	queryInterval = time.Second
	// Every troubleInterval, the submitter looks for the reasons why a run might be stuck.
	troubleInterval = 5 * time.Second
	// A worker with nothing to do asks for work once a minute.
	pollerSilence = 70 * time.Second
)

// follow returns when analysis i or the workflow has ended, or the context has.
func (s *submission) follow(ctx context.Context, i int, monitor *pipeline.Monitor) {
	var outcomes []stages.Outcome
	var err error
	watching, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	background.Go(func() {
		defer stop()
		outcomes, err = s.result(watching)
	})
	background.Go(func() { s.watchForTrouble(watching, monitor) })
	s.showProgress(watching, i, monitor)
	ended := watching.Err() != nil && ctx.Err() == nil
	stop()
	background.Wait()
	if ended {
		s.ended, s.err = true, err
		if len(outcomes) > len(s.outcomes) {
			s.outcomes = outcomes
		}
	}
}

// result waits for the workflow to end.
func (s *submission) result(ctx context.Context) (outcomes []stages.Outcome, err error) {
	if err := s.run.Get(ctx, &outcomes); err != nil {
		return s.fromTemporal(err)
	}
	return outcomes, nil
}

// showProgress has a phase for each step, until analysis i or the context has ended.
func (s *submission) showProgress(ctx context.Context, i int, monitor *pipeline.Monitor) {
	var shown progress
	var phase *pipeline.Phase
	endPhase := func() {
		if phase != nil {
			phase.End()
		}
	}
	defer endPhase()
	for sleep(ctx, queryInterval) {
		now, err := s.query(ctx)
		if err != nil {
			continue // a worker must answer, and watchForTrouble says so if there is none
		}
		if len(now.Outcomes) > i {
			s.outcomes = now.Outcomes
			return
		}
		if now.Step != shown.Step {
			endPhase()
			phase, shown = monitor.Start(now.Step, int64(now.Tasks)), progress{}
		}
		phase.Add(int64(now.Done - shown.Done))
		shown = now
	}
}

func (s *submission) query(ctx context.Context) (p progress, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	answer, err := s.QueryWorkflow(ctx, s.id, "", progressQuery)
	if err == nil {
		err = answer.Get(&p)
	}
	return p, err
}

// watchForTrouble warns, once each, of a queue without workers and of the first few failures that are being retried.
func (s *submission) watchForTrouble(ctx context.Context, monitor *pipeline.Monitor) {
	const mostWarnings = 5
	var told []string
	warn := func(message string) {
		if ctx.Err() == nil && !slices.Contains(told, message) && len(told) < mostWarnings {
			told = append(told, message)
			monitor.Warn(message)
		}
	}
	for sleep(ctx, troubleInterval) {
		if !s.hasWorkers(ctx) {
			warn(line("no worker takes tasks from the queue %s, so the run waits; start one with edgetol worker", s.Queue))
		}
		described, err := s.DescribeWorkflow(ctx, s.id, "")
		if err != nil {
			warn(line("%v; the run goes on", s.explain(err)))
			continue
		}
		for _, task := range described.RawResponse.GetPendingActivities() {
			if failure := task.GetLastFailure(); failure.GetTimeoutFailureInfo() != nil {
				warn("a worker was lost, so its task is done again")
			} else if failure != nil {
				warn(line("a task failed, and is tried again: %s", failure.GetMessage()))
			}
		}
	}
}

// hasWorkers is false only if the server knows of none.
func (c *connection) hasWorkers(ctx context.Context) bool {
	queue, err := c.DescribeTaskQueue(ctx, c.Queue, enums.TASK_QUEUE_TYPE_WORKFLOW)
	return err != nil || slices.ContainsFunc(queue.GetPollers(), func(poller *taskqueue.PollerInfo) bool {
		return time.Since(poller.GetLastAccessTime().AsTime()) < pollerSilence
	})
}

// sleep reports whether the context has outlasted the pause.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
		return true
	case <-ctx.Done():
		return false
	}
}
