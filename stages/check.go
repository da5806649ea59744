package stages

import (
	"github.com/edgetol/edgetol/stages/internal/alerts"
	"github.com/edgetol/edgetol/stages/spec"
)

// CheckAlerts refuses a rule of the job's that is malformed, or does not apply to its command.
func CheckAlerts(job spec.Job) error {
	_, err := alerts.Parse(job)
	return err
}
