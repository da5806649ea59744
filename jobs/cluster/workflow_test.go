//go:build !lite

package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/testdata/snapshot"
)

// recorder is a doer that notes its calls. Every job has steps with these numbers of tasks.
type recorder struct {
	steps []int
	// fail, if set, decides how a call ends, given how often it was made before.
	fail func(call string, before int) error

	mu    sync.Mutex
	calls []string
	times map[string]int
}

func (r *recorder) note(format string, args ...any) error {
	call := fmt.Sprintf(format, args...)
	r.mu.Lock()
	if r.times == nil {
		r.times = map[string]int{}
	}
	before := r.times[call]
	r.calls, r.times[call] = append(r.calls, call), before+1
	r.mu.Unlock()
	if r.fail == nil {
		return nil
	}
	return r.fail(call, before)
}

func (r *recorder) Begin(_ context.Context, job jobs.Job, _ int) (string, stages.Outcome, error) {
	return job.Out, stages.Outcome{}, r.note("begin %s", job.Out)
}

func (r *recorder) Plan(_ context.Context, _ string, after stages.Step) (stages.Step, error) {
	return stages.Step{Number: after.Number + 1, Name: "step", Tasks: append(r.steps, 0)[after.Number]}, nil
}

func (r *recorder) Do(_ context.Context, ref string, step stages.Step, task int) error {
	return r.note("do %s %d.%d", ref, step.Number, task)
}

func (r *recorder) Finish(_ context.Context, ref string, _ stages.Step, phases []pipeline.PhaseTime) error {
	return r.note("finish %s after %d", ref, len(phases))
}

func (r *recorder) Commit(_ context.Context, ref string, _ jobs.Job) (stages.Outcome, error) {
	return stages.Outcome{Notes: []string{ref}}, r.note("commit %s", ref)
}

func (r *recorder) Abort(_ context.Context, ref string) error { return r.note("abort %s", ref) }

func environment(d doer) *testsuite.TestWorkflowEnvironment {
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	env := suite.NewTestWorkflowEnvironment().SetTestTimeout(time.Minute).SetWorkerOptions(worker.Options{DeadlockDetectionTimeout: time.Minute})
	activities{d, pipeline.NewMonitor(nil, pipeline.Text, true)}.register(env)
	return env
}

func requestFor(outs ...string) request {
	var file jobs.File
	for _, out := range outs {
		file.Analyses = append(file.Analyses, jobs.Analysis{Name: "widest", Job: jobs.Job{Command: "widest", Out: out}})
	}
	return newRequest(file, 0)
}

// execute runs the workflow, and returns what a submitter would make of its end.
func execute(d doer, r request) ([]stages.Outcome, error) {
	env := environment(d)
	env.ExecuteWorkflow(workflowName, r)
	var outcomes []stages.Outcome
	if err := env.GetWorkflowResult(&outcomes); err != nil {
		return new(connection).fromTemporal(err)
	}
	return outcomes, nil
}

func TestAnalysesAndStepsRunInOrder(t *testing.T) {
	r := &recorder{steps: []int{1, 1}}
	outcomes, err := execute(r, requestFor("a", "b"))
	want := "begin a, do a 1.0, do a 2.0, finish a after 2, commit a, begin b, do b 1.0, do b 2.0, finish b after 2, commit b"
	if got := strings.Join(r.calls, ", "); err != nil || got != want || len(outcomes) != 2 || outcomes[1].Notes[0] != "b" {
		t.Errorf("got the calls %s, and %v, %v", got, outcomes, err)
	}
}

func TestFailuresAreTriedAgain(t *testing.T) {
	r := &recorder{steps: []int{3}, fail: func(_ string, before int) error {
		if before < 2 {
			return errors.New("the network is down")
		}
		return nil
	}}
	if _, err := execute(r, requestFor("a")); err != nil || r.times["do a 1.2"] != 3 || r.times["commit a"] != 3 || r.times["abort a"] != 0 {
		t.Errorf("got the calls %v, and %v", r.times, err)
	}
}

func TestAFailureEndsTheRunInOneLine(t *testing.T) {
	for _, test := range []struct {
		err      error
		attempts int
	}{
		{fault.Input("edges.csv, line 3: bad"), 1},
		{stages.ErrOver, 1},
		{errors.New("the disk is full"), int(retries.MaximumAttempts)},
	} {
		// The test environment does not wait for a cancelled task, so all must have been noted before the failure.
		nextNoted, laterFailed := make(chan struct{}), make(chan struct{})
		r := &recorder{steps: []int{4}, fail: func(call string, _ int) error {
			switch call {
			case "do b 1.1":
				<-nextNoted
				<-laterFailed
				return test.err
			case "do b 1.2":
				close(nextNoted)
			case "do b 1.3":
				close(laterFailed)
				return fault.Input("edges.csv, line 900: bad")
			}
			return nil
		}}
		outcomes, err := execute(r, requestFor("a", "b", "c"))
		if err == nil || err.Error() != test.err.Error() || fault.IsInput(err) != fault.IsInput(test.err) || len(outcomes) != 1 {
			t.Errorf("got %v after %d outcomes, want %v after 1", err, len(outcomes), test.err)
		}
		if r.times["do b 1.1"] != test.attempts || r.calls[len(r.calls)-1] != "abort b" || r.times["commit b"] != 0 {
			t.Errorf("%v: got the calls %v", test.err, r.calls)
		}
	}
}

func TestCancellingRemovesTheFiles(t *testing.T) {
	r := &recorder{steps: []int{1, 1}}
	env := environment(r)
	r.fail = func(call string, _ int) error {
		if call == "do a 1.0" {
			env.CancelWorkflow()
		}
		return nil
	}
	env.ExecuteWorkflow(workflowName, requestFor("a"))
	if got := strings.Join(r.calls, ", "); !temporal.IsCanceledError(env.GetWorkflowError()) || got != "begin a, do a 1.0, abort a" {
		t.Errorf("got the calls %s, and %v", got, env.GetWorkflowError())
	}
}

// Between its first history and its last, a long step only repeats itself.
func TestAHundredThousandTasksKeepHistoriesShort(t *testing.T) {
	const tasks = 100_000
	r := &recorder{steps: []int{tasks}}
	env := environment(r)
	env.ExecuteWorkflow(workflowName, requestFor("a"))
	continued, ok := errors.AsType[*workflow.ContinueAsNewError](env.GetWorkflowError())
	if !ok {
		t.Fatalf("got %v, want a new history", env.GetWorkflowError())
	}
	var next request
	if err := converter.GetDefaultDataConverter().FromPayloads(continued.Input, &next); err != nil {
		t.Fatal(err)
	}
	if done := next.Current.Done; done == 0 || done > historyTasks || len(r.calls) != 1+done || continued.Input.Size() > 4<<10 {
		t.Errorf("after %d calls, it carries on at task %d with %d bytes", len(r.calls), done, continued.Input.Size())
	}

	r.calls, next.Current.Done = nil, tasks-2
	if _, err := execute(r, next); err != nil {
		t.Fatal(err)
	}
	slices.Sort(r.calls[:2])
	if got := strings.Join(r.calls, ", "); got != "do a 1.99998, do a 1.99999, finish a after 1, commit a" {
		t.Errorf("the last history has the calls %s", got)
	}
}

func TestAScheduledRunHasItsOwnDate(t *testing.T) {
	dir := t.TempDir()
	path := func(name string) string { return filepath.Join(dir, name) }
	for name, text := range map[string]string{
		"2026-03-02.csv": "src,dst,weight\na,b,3\nb,c,1\na,c,2\n",
		"job.yaml":       "command: widest\nedges: ${date}.csv\nfrom: a\nto: c\nout: ${root}/${date}\nmetrics: job.prom",
	} {
		if err := os.WriteFile(path(name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	local, err := jobs.ReadFile(t.Context(), path("job.yaml"), jobs.Settings{Date: "2026-03-02", Set: map[string]string{"root": "local"}})
	if err == nil {
		_, err = local.Run(t.Context())
	}
	r, _, scheduleErr := Schedule{Location: path("job.yaml"), Cron: "0 2 * * *", Settings: jobs.Settings{Set: map[string]string{"root": "nightly"}}}.request(t.Context())
	doer, workerErr := stages.NewWorker(0, "")
	if err := errors.Join(err, scheduleErr, workerErr, os.Remove(path("job.prom")), os.Remove(path("job.yaml"))); err != nil {
		t.Fatal(err)
	}
	defer doer.Close()

	// It starts a day late.
	env, due := environment(doer), time.Date(2026, 3, 2, 2, 0, 0, 0, time.UTC)
	env.SetStartTime(due.AddDate(0, 0, 1))
	if err := env.SetTypedSearchAttributesOnStart(temporal.NewSearchAttributes(dueKey.ValueSet(due))); err != nil {
		t.Fatal(err)
	}
	env.ExecuteWorkflow(workflowName, r)
	if err := env.GetWorkflowError(); err != nil {
		t.Fatal(err)
	}
	snapshot.Take(t, path("local/2026-03-02")).Expect(t, path("nightly/2026-03-02"))
	if metrics, _ := os.ReadFile(path("job.prom")); !strings.Contains(string(metrics), `edgetol_success{job_name="job",analysis="widest"} 1`) {
		t.Errorf("the metrics are %q", metrics)
	}
}

func TestEveryOptionReachesTheWorkers(t *testing.T) {
	sent := requestFor("a")
	for _, option := range sent.File.Analyses[0].Job.Options() {
		switch value := option.Value.(type) {
		case *string:
			*value = option.Name
		case *[]string:
			*value = []string{option.Name}
		case *bool:
			*value = true
		case *int:
			*value = 1
		case *float64:
			*value = 0.1
		default:
			t.Errorf("%s has the type %T", option.Name, value)
		}
	}
	var got request
	data, err := json.Marshal(sent)
	if err = errors.Join(err, json.Unmarshal(data, &got)); err != nil || !reflect.DeepEqual(got, sent) {
		t.Errorf("got %+v, %v", got, err)
	}
}
