package stages

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/guard"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/review"
	"github.com/edgetol/edgetol/stages/internal/review/alerts"
	"github.com/edgetol/edgetol/stages/internal/review/changes"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// A job lives the same life on one machine and on a cluster: settle, stage, the two halves of a production, commit,
// announce. Session.Run calls them in a row. Worker calls each where a cluster asks it to.

// settle does what comes before staging. It returns a result if that leaves nothing to do: the command is a tool, or its
// result is up to date. Otherwise untold are the alerts of an interrupted run, which this one must raise.
func settle(ctx context.Context, command Command, r *run.Run) (settled *Result, untold []result.Alert, err error) {
	if err := guard.CheckOutputs(ctx, r.Job, command.OutIsResult(), r.Job); err != nil {
		return nil, nil, err
	}
	if err := load.PinSnapshots(ctx, r); err != nil {
		return nil, nil, err
	}
	guard.WarnOfStrays(ctx, &r.Job, r.Warn)
	if command.tool != nil {
		err := command.tool(ctx, r)
		return &Result{Warnings: r.Warnings}, nil, err
	}
	if r.Job.Out == "" {
		return nil, nil, nil
	}
	if untold, err = finishInterrupted(ctx, command.analysis, r); err != nil {
		return nil, nil, err
	}
	standing, err := upToDate(ctx, command.analysis, r)
	if standing != nil {
		finished, err := announce(ctx, r, standing.Manifest, false)
		return &finished, nil, err
	}
	for _, alert := range untold { // at once, since this run may fail too
		r.Warn("the interrupted run fired the alert %s: %s", alert.Rule, alert.Message)
	}
	return nil, untold, err
}

// finishInterrupted completes a result whose publishing was cut short, since that may be the very result that is wanted,
// or else the baseline. It returns its alerts: nobody has heard of them, and its cuts are not new to the next result.
func finishInterrupted(ctx context.Context, a *analysis.Analysis, r *run.Run) ([]result.Alert, error) {
	if finished, err := storage.Recover(ctx, r.Job.Out); !finished || err != nil {
		return nil, err
	}
	earlier, _, err := earlierResult(ctx, a, r.Job.Out)
	if err == nil {
		r.Note("Finished publishing the result of an interrupted run.")
	}
	return earlier.Manifest.Alerts, err
}

// production takes a job from its staging area to just before its commit.
type production struct {
	analysis *analysis.Analysis
	env      *analysis.Env
	watch    guard.Watch
	work     analysis.Work
	review   *review.Review
	network  *load.Edges
}

func newProduction(a *analysis.Analysis, r *run.Run, staging *storage.Staging, cluster *distribute.Member, untold []result.Alert) *production {
	p := &production{analysis: a, env: a.NewEnv(r, staging, cluster)}
	p.env.Out.Manifest.Alerts = untold
	return p
}

// Shared is the half that every worker of a cluster runs.
func (p *production) Shared(ctx context.Context) (err error) {
	p.watch = guard.NewWatch(ctx, p.env.Run)
	rules, err := alerts.Parse(p.env.Job, p.analysis, analyses)
	if err == nil {
		p.work, err = p.analysis.Begin(ctx, p.env, false)
	}
	if err == nil {
		p.review, err = review.Prepare(ctx, p.analysis, p.env.Run, p.env.Out, rules)
	}
	if err == nil && p.analysis.Distributed {
		p.network, err = p.work.Run(ctx)
	}
	if err != nil {
		return p.watch.Explain(ctx, err, p.env.Out.Snapshot())
	}
	return nil
}

// Finish is the half that one worker runs. phases are the times of a cluster's steps.
func (p *production) Finish(ctx context.Context, phases []pipeline.PhaseTime) error {
	err := p.env.Out.Gather(ctx, phases)
	if err == nil && !p.analysis.Distributed {
		p.network, err = p.work.Run(ctx)
	}
	if err == nil {
		err = p.review.Finish(ctx, p.network, p.work.Edges)
	}
	if err := p.watch.Explain(ctx, err, p.env.Out.Snapshot()); err != nil {
		return err
	}
	return p.env.Out.Seal(ctx)
}

// announce tells of a finished job, and copies its page. fresh is false if an earlier run wrote the result.
func announce(ctx context.Context, r *run.Run, manifest result.Manifest, fresh bool) (Result, error) {
	out := storage.Redact(r.Job.Out)
	if !fresh {
		r.Note(out + " is up to date.")
	} else if out != "" {
		announceWritten(ctx, r, manifest)
	}
	for _, alert := range manifest.Alerts {
		r.Monitor.Alert(alert.Rule, alert.Message)
	}
	finished := resultOf(manifest)
	finished.Unchanged = !fresh
	if err := review.CopyPage(ctx, r); err != nil {
		return finished, err
	}
	removeExpired(ctx, r, manifest)
	return finished, nil
}

func announceWritten(ctx context.Context, r *run.Run, manifest result.Manifest) {
	var tables []string
	for _, table := range manifest.Tables {
		tables = append(tables, fmt.Sprintf("%s (%s)", table.Name, words.Count(table.Rows, "row")))
	}
	r.Note(fmt.Sprintf("Wrote %s in %.2fs: %s", storage.Redact(r.Job.Out), time.Since(manifest.Started).Seconds(), strings.Join(tables, ", ")))
	if baseline := manifest.Baseline; baseline != nil {
		r.Note("Changes since " + baseline.Path + ": " + changes.List(baseline.Changes))
	} else if r.Job.Baseline != "" {
		r.Note("There is no earlier result to compare with.")
	}
	if later := storage.Join(r.Job.Out, result.LaterPage); r.Job.Overwrite {
		if _, err := storage.List(ctx, later); err == nil {
			r.Warn("%s shows the result that was replaced; run edgetol report again", storage.Redact(later))
		}
	}
	if r.Job.Report {
		r.Note("The page is " + storage.Redact(storage.Join(r.Job.Out, result.OwnPage)))
	}
}
