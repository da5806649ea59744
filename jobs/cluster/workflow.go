//go:build !lite

package cluster

import (
	"errors"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
)

// Temporal knows these by name, and a schedule keeps the workflow's name and its request. Change neither lightly.
const (
	workflowName  = "edgetol"
	progressQuery = "progress"
	// requestVersion changes when a request stops meaning what it did.
	requestVersion = 1
)

const (
	// batchTasks is how many tasks are on the queue at once. Temporal allows a workflow 2,000.
	batchTasks = 1000
	// historyTasks is how many a workflow starts before it carries on with a new history. Each adds at most six events
	// and about 2 KB. Temporal warns at 10,240 events or 10 MB, and stops at 51,200 or 50 MB.
	historyTasks = 1500

	// A worker that has been silent for heartbeatTimeout is taken for lost, and its task is given to another.
	heartbeatTimeout  = 15 * time.Second
	heartbeatInterval = 2 * time.Second
	longestTask       = 7 * 24 * time.Hour
)

// retries outlast about three minutes of failures.
var retries = temporal.RetryPolicy{InitialInterval: time.Second, MaximumInterval: 30 * time.Second, MaximumAttempts: 10}

// request is the input of the workflow: what to run and, when it carries on with a new history, how far it has got.
type request struct {
	Version int
	File    jobs.File
	Tasks   int
	// TimeZone is set by a schedule, whose File has anyDate in place of the date.
	TimeZone string `json:",omitempty"`

	Outcomes []stages.Outcome `json:",omitempty"`
	Current  *position        `json:",omitempty"`
}

// position is how far an analysis has got.
type position struct {
	Ref                  string
	Step                 stages.Step
	Done                 int // the tasks before this one
	Phases               []pipeline.PhaseTime
	Started, StepStarted time.Time
}

// progress is what a submitter sees.
type progress struct {
	Outcomes    []stages.Outcome
	Step        string
	Done, Tasks int
}

// driver is the workflow at work.
type driver struct {
	request
	started int // tasks, in this history
	batch   []workflow.Future
}

var errHistoryFull = errors.New("the history is full")

// runWorkflow runs a file's analyses in order, and returns their outcomes. If it fails, the details of its error have
// those so far.
func runWorkflow(ctx workflow.Context, r request) ([]stages.Outcome, error) {
	d := &driver{request: r}
	if err := workflow.SetQueryHandler(ctx, progressQuery, d.progress); err != nil {
		return nil, err
	}
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		StartToCloseTimeout: longestTask, HeartbeatTimeout: heartbeatTimeout, RetryPolicy: &retries,
		WaitForCancellation: true, // so that nothing is still writing when the files are removed
	})
	err := d.runAll(ctx)
	// A new history would not know that this one was cancelled.
	if errors.Is(err, errHistoryFull) && ctx.Err() == nil {
		return nil, workflow.NewContinueAsNewError(ctx, workflowName, d.request)
	}
	d.tidy(ctx, err)
	switch {
	case err == nil:
		return d.Outcomes, nil
	case ctx.Err() != nil:
		return nil, temporal.NewCanceledError()
	}
	kind, message := describe(err)
	return nil, temporal.NewNonRetryableApplicationError(message, kind, nil, d.Outcomes)
}

func (d *driver) runAll(ctx workflow.Context) error {
	if d.Version != requestVersion {
		return errors.New("the job was submitted or scheduled by another release of edgetol; do that again with the workers' release")
	}
	if d.TimeZone != "" && d.Current == nil && d.Outcomes == nil {
		if err := d.call(ctx, dateTask, &d.File, d.File, scheduledTime(ctx), d.TimeZone); err != nil {
			return err
		}
	}
	for len(d.Outcomes) < len(d.File.Analyses) {
		outcome, err := d.runOne(ctx, d.File.Analyses[len(d.Outcomes)].Job)
		if err != nil {
			return err
		}
		d.Outcomes, d.Current = append(d.Outcomes, outcome), nil
	}
	return nil
}

func (d *driver) runOne(ctx workflow.Context, job jobs.Job) (outcome stages.Outcome, err error) {
	if d.Current == nil {
		var first begun
		now := workflow.Now(ctx)
		if err := d.call(ctx, beginTask, &first, job, d.Tasks); err != nil || first.Ref == "" {
			return first.Outcome, err
		}
		d.Current = &position{Ref: first.Ref, Started: now}
	}
	at := d.Current
	for at.Step.Number == 0 || at.Step.Tasks > 0 {
		if at.Done < at.Step.Tasks {
			err = d.doBatch(ctx)
		} else {
			err = d.nextStep(ctx)
		}
		if err != nil {
			return outcome, err
		}
	}
	if err := d.call(ctx, finishTask, nil, at.Ref, at.Step, at.Phases); err != nil {
		return outcome, err
	}
	if err := ctx.Err(); err != nil {
		return outcome, err
	}
	// A commit that has begun is seen through.
	steady, _ := workflow.NewDisconnectedContext(ctx)
	err = d.call(steady, commitTask, &outcome, at.Ref, job)
	outcome.Result.Elapsed = workflow.Now(ctx).Sub(at.Started)
	return outcome, err
}

// nextStep plans a step. What a worker must load to do that counts towards the step's time.
func (d *driver) nextStep(ctx workflow.Context) error {
	at, now := d.Current, workflow.Now(ctx)
	var next stages.Step
	if err := d.call(ctx, planTask, &next, at.Ref, at.Step); err != nil {
		return err
	}
	if at.Step.Number > 0 {
		at.Phases = append(at.Phases, pipeline.PhaseTime{Name: at.Step.Name, Seconds: now.Sub(at.StepStarted).Round(time.Millisecond).Seconds()})
	}
	at.Step, at.Done, at.StepStarted = next, 0, now
	return nil
}

// doBatch does the next tasks of the step. Of several errors it returns that of the earliest task, as one machine would.
func (d *driver) doBatch(ctx workflow.Context) (err error) {
	at := d.Current
	size := min(at.Step.Tasks-at.Done, batchTasks)
	if d.started+size > historyTasks {
		return errHistoryFull
	}
	d.started += size
	batchCtx, cancel := workflow.WithCancel(ctx)
	for task := range size {
		d.batch = append(d.batch, workflow.ExecuteActivity(batchCtx, doTask, at.Ref, at.Step, at.Done+task))
	}
	for _, task := range d.batch {
		if failure := task.Get(ctx, nil); failure != nil && err == nil {
			err = failure
			cancel()
		}
	}
	d.batch, at.Done = nil, at.Done+size
	return err
}

func (d *driver) call(ctx workflow.Context, task string, result any, args ...any) error {
	d.started++
	return workflow.ExecuteActivity(ctx, task, args...).Get(ctx, result)
}

// tidy removes the files of an analysis that did not end, and writes a scheduled run's metrics, as it has no submitter.
func (d *driver) tidy(ctx workflow.Context, failure error) {
	ctx, _ = workflow.NewDisconnectedContext(ctx)
	ctx = workflow.WithRetryPolicy(ctx, temporal.RetryPolicy{MaximumAttempts: 4})
	var errs []error
	if failure != nil && d.Current != nil {
		errs = append(errs, d.call(ctx, abortTask, nil, d.Current.Ref))
	}
	if d.TimeZone != "" {
		errs = append(errs, d.call(ctx, metricsTask, nil, d.File, d.Outcomes))
	}
	if err := errors.Join(errs...); err != nil {
		workflow.GetLogger(ctx).Error("could not tidy up after a job", "Error", err)
	}
}

func (d *driver) progress() (progress, error) {
	p := progress{Outcomes: d.Outcomes, Step: "begin"}
	switch at := d.Current; {
	case at == nil || at.Step.Number == 0:
	case at.Step.Tasks == 0:
		p.Step = "finish"
	default:
		p.Step, p.Done, p.Tasks = at.Step.Name, at.Done, at.Step.Tasks
	}
	for _, task := range d.batch {
		if task.IsReady() {
			p.Done++
		}
	}
	return p, nil
}
