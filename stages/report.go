package stages

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/guard"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review"
	"github.com/edgetol/edgetol/stages/internal/review/changes"
	"github.com/edgetol/edgetol/stages/internal/run"
)

var reportCommand = Command{
	Name:    "report",
	Summary: "make an HTML page of a result",
	Details: `Writes one page that needs no other file and no network. An analysis makes the same page with --report.

With --baseline, the page also says what changed. Two results hold the weights only of the edges that matter to
them, so give --baseline to the analysis itself to have every edge checked against yesterday's range.

Examples:
  edgetol report result
  edgetol report result --nodes towns.csv --title "Backbone" --out backbone.html
  edgetol report results/tuesday --baseline results/monday`,
	Options:  slices.Concat([]string{"result", "baseline", "title", "nodes", "out"}, analysis.MachineOptions),
	Help:     map[string]string{"out": "write the page to this FILE, or - for standard output (default: report.html in the result)"},
	Argument: "result",
	tool:     runReport,
}

func runReport(ctx context.Context, r *run.Run) error {
	if r.Job.Result == "" {
		return fault.Input("report needs a result: write edgetol report DIR, where DIR was the --out of an analysis")
	}
	watch := guard.NewWatch(ctx, r)
	opened, err := stored.Open(ctx, r.Job.Result)
	if err != nil {
		return err
	}
	shown := analysisNamed(opened.Manifest.Command).Describe(opened)
	out := cmp.Or(r.Job.Out, storage.Join(r.Job.Result, result.LaterPage))
	if out != "-" {
		if err := review.CheckReplaceable(ctx, out); err != nil {
			return err
		}
	}
	digest, err := changesOf(ctx, r, shown)
	if err != nil {
		return err
	}
	page, err := review.Page(ctx, r, shown, digest)
	switch err = watch.Explain(ctx, err, result.Manifest{}); {
	case err != nil, out == "-" && r.Job.Stdout == nil:
	case out == "-":
		_, err = r.Job.Stdout.Write(page)
	default:
		if err = storage.WriteFile(ctx, out, page); err == nil {
			r.Note("Wrote " + storage.Redact(out))
		}
	}
	return err
}

// changesOf compares a finished result with --baseline. Without one, it gives the changes that the result lists, if any.
func changesOf(ctx context.Context, r *run.Run, shown analysis.Result) (*changes.Digest, error) {
	baseline, err := changes.FindBaseline(ctx, r, shown)
	switch {
	case err != nil:
		return nil, err
	case baseline == nil:
		if r.Job.Baseline != "" {
			r.Warn("no earlier result matches --baseline %s", storage.Redact(r.Job.Baseline))
		}
		return changes.Read(ctx, shown)
	}
	digest, err := changes.Between(ctx, r, *baseline, shown)
	if err != nil {
		return nil, err
	}
	r.Note("Changes since " + digest.Baseline + ": " + changes.List(digest.Counts))
	for _, note := range digest.Notes {
		r.Note(note)
	}
	return digest, nil
}
