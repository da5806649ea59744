package jobs

import (
	"slices"

	"github.com/edgetol/edgetol/io/fault"
)

// reserveStdout leaves standard output to the analysis that streams a table, if one does. What the others would print
// goes with their messages.
func reserveStdout(steps []*step) error {
	at := slices.IndexFunc(steps, func(s *step) bool { return s.Job.StdoutTable != "" })
	for i, s := range steps {
		switch {
		case at < 0 || i == at:
		case s.Job.StdoutTable != "":
			return fault.Input("%s and %s would both stream a table to standard output; give stdout to one of them", steps[at].Name, s.Name)
		case s.Job.Out == "-":
			return fault.Input("%s and %s would both write to standard output; give %[2]s another out", steps[at].Name, s.Name)
		default:
			s.Job.Stdout = s.Job.Stderr
		}
	}
	return nil
}
