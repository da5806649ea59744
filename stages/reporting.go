package stages

import (
	"bytes"
	"context"
	"time"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/alerts"
	"github.com/edgetol/edgetol/stages/internal/changes"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/report"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
	"github.com/edgetol/edgetol/stages/internal/summary"
	"github.com/edgetol/edgetol/stages/spec"
)

const (
	// A page that is part of a result has one name, and one that is made of it later another. So the first is
	// replaced with its result, and the second is never in the way of the next.
	ownPage   = "index.html"
	laterPage = "report.html"
	// pageMark is near the start of every page.
	pageMark = `<meta name="generator" content="edgetol`
)

// CheckAlerts refuses a rule of the job's that is malformed, or does not apply to its command.
func CheckAlerts(job spec.Job) error {
	_, err := alerts.Parse(job)
	return err
}

// prepare refuses, before any work, what finish and announce would fail on. It returns the baseline, or nil.
func prepare(ctx context.Context, r *run.Run) (*stored.Result, error) {
	if !r.Job.Report && r.Job.Nodes+r.Job.Title != "" {
		r.Warn("--nodes and --title are for the page; add --report to get one")
	} else if r.Job.Nodes != "" {
		nodes, err := load.Open(ctx, r, "nodes", r.Job.Nodes)
		if err != nil {
			return nil, err
		}
		for _, file := range nodes.Table.Files() {
			r.Manifest.PageInputs = append(r.Manifest.PageInputs, recordOf(file))
		}
	}
	if r.Job.ReportCopy != "" {
		if err := storage.CheckReplaceable(ctx, r.Job.ReportCopy, pageMark); err != nil {
			return nil, err
		}
	}
	return changes.FindBaseline(ctx, r, stored.Staged(r))
}

// finish adds to a run whose own tables are staged: the changes since its baseline, its alerts and its page.
func finish(ctx context.Context, r *run.Run, baseline *stored.Result) (err error) {
	var digest *changes.Digest
	if baseline != nil {
		if digest, err = changes.Write(ctx, r, *baseline); err != nil {
			return err
		}
	}
	if err := fireAlerts(ctx, r, digest); err != nil || !r.Job.Report {
		return err
	}
	r.Manifest.Phases, r.Manifest.Finished = r.Phases(), time.Now().UTC()
	page, err := render(ctx, r, stored.Staged(r), digest)
	if err != nil {
		return err
	}
	file, err := r.Create(ctx, ownPage)
	if err != nil {
		return err
	}
	_, _ = file.Write(withDate(page, r.Job.Out)) // Close reports a failure
	return file.Close()
}

func fireAlerts(ctx context.Context, r *run.Run, digest *changes.Digest) error {
	rules, err := alerts.Parse(r.Job)
	if err != nil || len(rules) == 0 {
		return err
	}
	defer r.Monitor.Start("test alerts", 0).End()
	fired, err := alerts.Fire(ctx, rules, stored.Staged(r), digest)
	r.Manifest.Alerts = withUntold(fired, r.Manifest.Alerts)
	return err
}

func render(ctx context.Context, r *run.Run, result stored.Result, digest *changes.Digest) ([]byte, error) {
	in := report.Input{Result: result, Changes: digest.ForPage(), Nodes: r.Job.Nodes, Title: r.Job.Title}
	for _, alert := range result.Manifest.Alerts {
		in.Alerts = append(in.Alerts, alert.Rule+": "+alert.Message)
	}
	var page bytes.Buffer
	err := report.Render(ctx, r, in, &page)
	return page.Bytes(), err
}

// announce tells of a published result, whose manifest the run has, and copies its page. fresh is false if an earlier
// run wrote it.
func announce(ctx context.Context, r *run.Run, fresh bool) (Result, error) {
	result := resultOf(r.Manifest)
	result.Unchanged = !fresh
	note := func(message string) { r.Monitor.Note(summary.Printable(message)) }
	switch baseline := r.Manifest.Baseline; {
	case !fresh:
		note(storage.Redact(r.Job.Out) + " is up to date.")
	case baseline != nil:
		note("Changes since " + baseline.Path + ": " + changes.List(baseline.Changes))
	case r.Job.Baseline != "":
		note("There is no earlier result to compare with.")
	}
	if fresh && r.Job.Overwrite {
		if _, err := storage.List(ctx, storage.Join(r.Job.Out, laterPage)); err == nil {
			r.Warn("%s shows the result that was replaced; run edgetol report again", storage.Redact(storage.Join(r.Job.Out, laterPage)))
		}
	}
	if fresh && r.Job.Report {
		note("The page is " + storage.Redact(storage.Join(r.Job.Out, ownPage)))
	}
	for _, alert := range result.Alerts {
		r.Monitor.Alert(alert.Rule, alert.Message)
	}
	return result, copyPage(ctx, r)
}
