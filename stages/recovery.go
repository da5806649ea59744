package stages

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// decide reports whether the job may be skipped. It first finishes a result whose publishing was cut short, since that
// may be the very result that is wanted, or else the baseline.
func decide(ctx context.Context, r *run.Run) (skip bool, err error) {
	if r.Job.Out == "" {
		return false, nil
	}
	finished, err := storage.Recover(ctx, r.Job.Out)
	if err != nil {
		return false, err
	}
	if finished {
		earlier, _, err := earlierResult(ctx, r.Job)
		if err != nil {
			return false, err
		}
		// Nobody has heard of its alerts, and a cut that it has is no longer new to the next result.
		r.Manifest.Alerts = earlier.Manifest.Alerts
		r.Monitor.Note("Finished publishing the result of an interrupted run.")
	}
	untold := r.Manifest.Alerts
	if skip, err = upToDate(ctx, r); !skip {
		for _, alert := range untold { // at once, since this run may fail too
			r.Monitor.Warn(summary.Printable("the interrupted run fired the alert " + alert.Rule + ": " + alert.Message))
		}
	}
	return skip, err
}

// withUntold adds to the alerts that have fired those of an interrupted run, keeping to one for each rule.
func withUntold(fired, untold []run.Alert) []run.Alert {
	const preface = "found by an interrupted run: "
	for _, alert := range untold {
		switch at := slices.IndexFunc(fired, func(a run.Alert) bool { return a.Rule == alert.Rule }); {
		case at < 0:
			alert.Message = preface + alert.Message
			fired = append(fired, alert)
		case fired[at].Message != alert.Message:
			fired[at].Message += "; " + preface + alert.Message
		}
	}
	return fired
}
