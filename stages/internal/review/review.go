// Package review does what follows any analysis: it lists the changes since a baseline, tests the alerts and makes the
// page. It needs only the analysis's declaration and its staged tables, so its findings are in the same commit.
package review

import (
	"bytes"
	"context"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review/alerts"
	"github.com/edgetol/edgetol/stages/internal/review/changes"
	"github.com/edgetol/edgetol/stages/internal/review/page"
	"github.com/edgetol/edgetol/stages/internal/review/summary"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Review is that of one run.
type Review struct {
	// Baseline is nil if there is none.
	Baseline *stored.Result

	analysis *analysis.Analysis
	run      *run.Run
	out      *result.Writer
	rules    []alerts.Rule
}

// Prepare finds the baseline, and refuses before any work what Finish and CopyPage would fail on.
func Prepare(ctx context.Context, a *analysis.Analysis, r *run.Run, out *result.Writer, rules []alerts.Rule) (v *Review, err error) {
	if !r.Job.Report && r.Job.Out+r.Job.StdoutTable != "" && (r.Job.Title != "" || (r.Job.Nodes != "" && len(rules) == 0)) {
		r.Warn("--nodes and --title are for the page; add --report to get one")
	}
	if r.Job.Nodes != "" && namesNodes(r, rules) {
		nodes, err := load.Open(ctx, r, "nodes", r.Job.Nodes)
		if err != nil {
			return nil, err
		}
		for _, file := range nodes.Table.Files() {
			out.Manifest.PageInputs = append(out.Manifest.PageInputs, run.RecordOf(file))
		}
	}
	if err := alerts.CheckTestable(&r.Job); err != nil {
		return nil, err
	}
	if r.Job.ReportCopy != "" {
		if err := CheckReplaceable(ctx, r.Job.ReportCopy); err != nil {
			return nil, err
		}
	}
	v = &Review{analysis: a, run: r, out: out, rules: rules}
	v.Baseline, err = changes.FindBaseline(ctx, r, v.staged())
	// Nodes that were there last night are no typing mistake, and whoever watches the routes must hear that they are gone.
	r.PairsMayBeUnknown = v.Baseline != nil || alerts.WatchRoutes(rules, v.staged().Objective)
	return v, err
}

// namesNodes reports whether a run may put nodes into words: on a page, in a summary or in an alert.
func namesNodes(r *run.Run, rules []alerts.Rule) bool {
	return r.Job.Report || r.Job.Out+r.Job.StdoutTable == "" || len(rules) > 0
}

func (v *Review) staged() analysis.Result { return v.analysis.Describe(stored.Staged(v.out)) }

// Finish adds to a result whose own tables are staged: its changes, the alerts that fire, and its page.
// Of tables that were staged for a summary, it prints that.
// network is the edges that the analysis has read, as needs says.
func (v *Review) Finish(ctx context.Context, network *load.Edges, needs load.EdgeSpec) (err error) {
	if err := v.checkZeros(ctx, network); err != nil {
		return err
	}
	var nodes page.Nodes
	if namesNodes(v.run, v.rules) {
		if nodes, err = page.ReadNodes(ctx, v.run, v.staged()); err != nil {
			return err
		}
	}
	if v.out.Summarizes() {
		return summary.Print(ctx, v.run, v.staged(), network, nodes.Name, v.run.Job.Stdout)
	}
	var digest *changes.Digest
	if v.Baseline != nil {
		today := changes.Today{Result: v.staged(), Machine: v.run.Machine, Network: network, Needs: needs}
		if digest, err = changes.Write(ctx, v.out, today, *v.Baseline); err != nil {
			return err
		}
	}
	if err := v.fireAlerts(ctx, digest, nodes); err != nil || !v.run.Job.Report {
		return err
	}
	html, err := render(ctx, v.run, v.staged(), digest, nodes)
	if err != nil {
		return err
	}
	file, err := v.out.Create(ctx, result.OwnPage)
	if err != nil {
		return err
	}
	_, _ = file.Write(withDate(html, v.out.Location())) // Close reports a failure
	return file.Close()
}

// checkZeros withdraws what an analysis of routes has assumed: a width of 0 is like any other if a capacity is negative.
// That may take another pass over the edges, so it is left to the one worker that finishes the run.
func (v *Review) checkZeros(ctx context.Context, network *load.Edges) error {
	if !v.out.Manifest.ZeroIsCut || v.staged().Tables.Shape != analysis.Routes {
		return nil
	}
	chunks, _ := network.Chunks(ctx)
	for chunk, err := range chunks {
		if err == nil {
			err = chunk(ctx, func(batch *load.EdgeBatch) error {
				v.out.Manifest.ZeroIsCut = v.out.Manifest.ZeroIsCut && (batch.Len() == 0 || slices.Min(batch.Weight) >= 0)
				return nil
			})
		}
		if err != nil || !v.out.Manifest.ZeroIsCut {
			return err
		}
	}
	return nil
}

func (v *Review) fireAlerts(ctx context.Context, digest *changes.Digest, nodes page.Nodes) error {
	if len(v.rules) == 0 && !v.run.PairsAreUnknown {
		return nil
	}
	defer v.run.Monitor.Start("test alerts", 0).End()
	fired, err := alerts.Fire(ctx, v.rules, v.staged(), digest, nodes.Name)
	if err == nil && len(fired) == 0 && v.run.PairsAreUnknown { // such a run must never pass for a good one
		fired, err = alerts.Fire(ctx, []alerts.Rule{alerts.Unreachable}, v.staged(), digest, nodes.Name)
	}
	v.out.Manifest.Alerts = withUntold(fired, v.out.Manifest.Alerts)
	return err
}

// withUntold adds to the alerts that have fired those of an interrupted run, keeping to one for each rule.
func withUntold(fired, untold []result.Alert) []result.Alert {
	const preface = "found by an interrupted run: "
	for _, alert := range untold {
		switch at := slices.IndexFunc(fired, func(a result.Alert) bool { return a.Rule == alert.Rule }); {
		case at < 0:
			alert.Message = preface + alert.Message
			fired = append(fired, alert)
		case fired[at].Message != alert.Message:
			fired[at].Message += "; " + preface + alert.Message
		}
	}
	return fired
}

// Page returns the page of a result. digest is nil without a baseline.
func Page(ctx context.Context, r *run.Run, shown analysis.Result, digest *changes.Digest) ([]byte, error) {
	nodes, err := page.ReadNodes(ctx, r, shown)
	if err != nil {
		return nil, err
	}
	return render(ctx, r, shown, digest, nodes)
}

func render(ctx context.Context, r *run.Run, shown analysis.Result, digest *changes.Digest, nodes page.Nodes) ([]byte, error) {
	in := page.Input{Result: shown, Changes: digest.ForPage(), Nodes: nodes, Title: r.Job.Title}
	for _, alert := range shown.Manifest.Alerts {
		in.Alerts = append(in.Alerts, alert.Rule+": "+alert.Message)
	}
	var html bytes.Buffer
	err := page.Render(ctx, r, in, &html)
	return html.Bytes(), err
}
