package stages

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/changes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// schedulingOptions are taken by every command that writes a result, and reportingOptions by every analysis.
var (
	schedulingOptions = []string{"skip-unchanged", "metrics"}
	reportingOptions  = append([]string{"baseline", "alert", "report", "report-copy", "title", "nodes"}, schedulingOptions...)
)

var reportCommands = []Command{{
	Name:    "report",
	Summary: "make an HTML page of a result",
	Details: `Writes one page that needs no other file and no network. An analysis makes the same page with --report.

With --baseline, the page also says what changed. Two results hold the weights only of the edges that matter to
them, so give --baseline to the analysis itself to have every edge checked against yesterday's range.

Examples:
  edgetol report result
  edgetol report result --nodes towns.csv --title "Backbone" --out backbone.html
  edgetol report results/tuesday --baseline results/monday`,
	Options:       slices.Concat([]string{"result", "baseline", "title", "nodes", "out"}, machineOptions),
	Help:          map[string]string{"out": "write the page to this FILE, or - for standard output (default: report.html in the result)"},
	Argument:      "result",
	run:           runReport,
	outIsNoResult: true,
}}

func runReport(ctx context.Context, r *run.Run) error {
	if r.Job.Result == "" {
		return fault.Input("report needs a result: write edgetol report DIR, where DIR was the --out of an analysis")
	}
	watch := watchInputs(ctx, r)
	result, err := stored.Open(ctx, r.Job.Result)
	if err != nil {
		return err
	}
	out := cmp.Or(r.Job.Out, storage.Join(r.Job.Result, laterPage))
	if out != "-" {
		if err := storage.CheckReplaceable(ctx, out, pageMark); err != nil {
			return err
		}
	}
	digest, err := changesOf(ctx, r, result)
	if err != nil {
		return err
	}
	page, err := render(ctx, r, result, digest)
	switch err = watch.explain(ctx, r, err); {
	case err != nil, out == "-" && r.Job.Stdout == nil:
	case out == "-":
		_, err = r.Job.Stdout.Write(page)
	default:
		if err = storage.WriteFile(ctx, out, page); err == nil {
			r.Monitor.Note(summary.Printable("Wrote " + storage.Redact(out)))
		}
	}
	return err
}

// changesOf compares a finished result with --baseline. Without one, it gives the changes that the result lists, if any.
func changesOf(ctx context.Context, r *run.Run, result stored.Result) (*changes.Digest, error) {
	baseline, err := changes.FindBaseline(ctx, r, result)
	switch {
	case err != nil:
		return nil, err
	case baseline == nil:
		if r.Job.Baseline != "" {
			r.Warn("no earlier result matches --baseline %s", storage.Redact(r.Job.Baseline))
		}
		return changes.Read(ctx, result)
	}
	digest, err := changes.Between(ctx, r, *baseline, result)
	if err != nil {
		return nil, err
	}
	r.Monitor.Note(summary.Printable("Changes since " + digest.Baseline + ": " + changes.List(digest.Counts)))
	for _, note := range digest.Notes {
		r.Monitor.Note(note)
	}
	return digest, nil
}
