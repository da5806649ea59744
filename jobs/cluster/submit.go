//go:build !lite

package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
)

// Run is [jobs.File.Run] on the cluster. It submits the file, or attaches to it if it is running there already, shows
// its progress and waits. The run goes on if this process dies, but is cancelled if the context ends.
//
// Each step is cut into about so many tasks or, for 0, as many as its work calls for.
func (c Cluster) Run(ctx context.Context, file jobs.File, tasks int) ([]jobs.Result, error) {
	var conn *connection
	defer func() {
		if conn != nil {
			conn.Close()
		}
	}()
	var s *submission
	var refusal error // of the whole file, so not to be blamed on its first analysis
	// Whatever can fail is inside this call, which writes the metrics.
	results, err := file.RunWith(ctx, func(ctx context.Context, checked jobs.File, i int) (_ jobs.Result, err error) {
		monitor := monitorOf(checked.Analyses[i].Job)
		defer monitor.Close()
		if s == nil {
			if refusal = admit(file, tasks); refusal == nil {
				conn, refusal = c.dial(ctx, slog.DiscardHandler)
			}
			if refusal != nil {
				return jobs.Result{}, refusal
			}
			if s, err = conn.submit(ctx, newRequest(checked, tasks), monitor); err != nil {
				return jobs.Result{}, err
			}
		}
		outcome, err := s.await(ctx, i, monitor)
		if ctx.Err() != nil {
			s.cancel(monitor)
			return jobs.Result{}, ctx.Err()
		}
		tell(outcome, monitor)
		return outcome.Result, err
	})
	return results, cmp.Or(refusal, err)
}

// admit refuses what only this process could read or write.
func admit(file jobs.File, tasks int) error {
	if tasks < 0 {
		return fault.Input("--tasks %d is negative; give 0 or more", tasks)
	}
	for _, analysis := range file.Analyses {
		if analysis.Job.StdoutTable != "" {
			return fault.Input("%s has stdout, but workers cannot reach this process's streams; leave it out, and read the table from out", analysis.Name)
		}
		prints := func(c jobs.Command) bool { return c.Name == analysis.Job.Command && c.OutIsResult() }
		if analysis.Job.Out == "" && slices.ContainsFunc(jobs.Commands(), prints) {
			return fault.Input("%s has no out, but a cluster cannot print to this terminal; give it a directory that all workers share, or an s3://, gs:// or az:// URL", analysis.Name)
		}
		for _, option := range append(analysis.Job.Options(), analysis.Job.Inputs()...) {
			if option.Path != "" && *option.Value.(*string) == "-" {
				return fault.Input("%s: %s is -, but workers cannot reach this process's streams; give a path that they all share", analysis.Name, option.Name)
			}
			if option.Path != "" && strings.HasPrefix(*option.Value.(*string), "memory://") {
				return fault.Input("%s: %s is in memory, which workers cannot reach; give a path that they all share", analysis.Name, option.Name)
			}
		}
	}
	return nil
}

func newRequest(file jobs.File, tasks int) request {
	file = edited(file, func(a *jobs.Analysis) { a.Job.Stdin, a.Job.Stdout, a.Job.Stderr = nil, nil, nil })
	return request{Version: requestVersion, File: file, Tasks: tasks}
}

// workflowID is the same for all who submit the same jobs to a queue, however they ask to be shown the run.
func (r request) workflowID(queue string) string {
	return idOf(r.File.Name, queue, edited(r.File, func(a *jobs.Analysis) { a.Job.Quiet, a.Job.LogFormat, a.Job.Metrics = false, "", "" }))
}

// edited returns a copy of a file in which edit has changed each analysis.
func edited(file jobs.File, edit func(*jobs.Analysis)) jobs.File {
	file.Analyses = slices.Clone(file.Analyses)
	for i := range file.Analyses {
		edit(&file.Analyses[i])
	}
	return file
}

// idOf names a workflow or schedule after its file, and tells it from others by a hash of some plain values.
func idOf(name string, values ...any) string {
	data, _ := json.Marshal(values)
	return fmt.Sprintf("%.100s-%.6x", line("%s", name), sha256.Sum256(data))
}

// submission is a workflow that this process waits for.
type submission struct {
	*connection
	id string
	// outcomes are those of the analyses that have ended. Once the workflow has too, ended is set, and err if it failed.
	outcomes []stages.Outcome
	ended    bool
	err      error
	run      client.WorkflowRun
}

func (c *connection) submit(ctx context.Context, r request, monitor *pipeline.Monitor) (*submission, error) {
	s := &submission{connection: c, id: r.workflowID(c.Queue)}
	for ctx.Err() == nil {
		attached, err := s.start(ctx, r)
		switch {
		case err != nil:
			return nil, c.explain(err)
		case !attached:
			monitor.Note("Started the workflow " + s.id + ".")
			return s, nil
		case !s.isCancelled(ctx):
			monitor.Note("Attached to the workflow " + s.id + ", which is running already.")
			return s, nil
		}
		monitor.Note("Waiting for a worker to end the cancelled workflow " + s.id + ".")
		_ = s.run.Get(ctx, nil) // however that ends, the job is to run again
	}
	return nil, ctx.Err()
}

// start starts the workflow, or finds that it is running.
func (s *submission) start(ctx context.Context, r request) (attached bool, err error) {
	// If this were interrupted, there would be no telling whether there is a run to cancel.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
	defer cancel()
	options := client.StartWorkflowOptions{ID: s.id, TaskQueue: s.Queue, WorkflowExecutionErrorWhenAlreadyStarted: true}
	s.run, err = s.ExecuteWorkflow(ctx, options, workflowName, r)
	if running, ok := errors.AsType[*serviceerror.WorkflowExecutionAlreadyStarted](err); ok {
		s.run = s.GetWorkflow(ctx, s.id, running.RunId)
		return true, nil
	}
	return false, err
}

func (s *submission) isCancelled(ctx context.Context) bool {
	described, err := s.DescribeWorkflow(ctx, s.id, "")
	return err == nil && described.RawResponse.GetWorkflowExtendedInfo().GetCancelRequested()
}

// await shows the progress of analysis i until it has ended.
func (s *submission) await(ctx context.Context, i int, monitor *pipeline.Monitor) (stages.Outcome, error) {
	if !s.ended && i >= len(s.outcomes) {
		s.follow(ctx, i, monitor)
	}
	if i < len(s.outcomes) {
		return s.outcomes[i], nil
	}
	return stages.Outcome{}, s.err
}

// cancel asks the workflow to stop, and gives it some time to remove its files.
func (s *submission) cancel(monitor *pipeline.Monitor) {
	if s.ended {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), heartbeatTimeout+callTimeout)
	defer cancel()
	err := s.CancelWorkflow(ctx, s.id, "")
	if _, over := errors.AsType[*serviceerror.NotFound](err); over {
		return
	}
	if err != nil {
		monitor.Warn(line("could not cancel the workflow %s, which goes on: %v", s.id, s.explain(err)))
		return
	}
	if s.hasWorkers(ctx) {
		monitor.Note("Cancelling the run.")
		if err := s.run.Get(ctx, nil); ctx.Err() == nil || temporal.IsCanceledError(err) {
			return
		}
	}
	monitor.Warn("the run is cancelled, but no worker has answered yet; the next one to do so removes its files")
}

func tell(outcome stages.Outcome, monitor *pipeline.Monitor) {
	for _, warning := range outcome.Warnings {
		monitor.Warn(warning)
	}
	for _, note := range outcome.Notes {
		monitor.Note(note)
	}
	for _, alert := range outcome.Result.Alerts {
		monitor.Alert(alert.Rule, alert.Message)
	}
}
