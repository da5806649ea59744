package jobs

import (
	"context"

	"github.com/edgetol/edgetol/stages"
)

// checkOverlaps refuses an analysis that would replace what another reads. Only a later one may read its result.
// Each checks its own inputs when it starts, since an earlier one may write them.
func (f File) checkOverlaps(ctx context.Context, steps []*step) error {
	for i, s := range steps {
		err := stages.CheckOutputs(ctx, s.Job, jobsOf(steps[:i])...)
		if later := steps[i+1:]; err == nil && len(later) > 0 {
			err = stages.CheckOutputs(ctx, writing(s.Job.Metrics, s.Job.ReportCopy), jobsOf(later)...)
		}
		if err != nil {
			return f.blame(s, err)
		}
	}
	return nil
}

// writing returns a job that has only these outputs.
func writing(metrics, reportCopy string) (job Job) {
	job.Metrics, job.ReportCopy = metrics, reportCopy
	return job
}

func jobsOf(steps []*step) []Job {
	all := make([]Job, len(steps))
	for i, s := range steps {
		all[i] = s.Job
	}
	return all
}
