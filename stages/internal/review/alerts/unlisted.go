package alerts

import (
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/spec"
)

// CheckTestable refuses a rule that needs the pairs table which the job's layout leaves out. It is apart from Parse,
// since a job file drops the shared rules that Parse refuses, and this one must not be dropped.
func CheckTestable(job *spec.Job) error {
	at := slices.IndexFunc(job.Alerts, func(text string) bool {
		rule, _ := parse(text, nil)
		return rule.subject == analysis.OnNewCut
	})
	if at >= 0 && job.Directed && job.Layout == analysis.EdgesLayout {
		return fault.Input("alert %q needs the pairs table of a directed network, which --layout edges leaves out; add --layout none", job.Alerts[at])
	}
	return nil
}

// testCensus is testPairs for a run that writes no pairs table.
func (t *outcomeTest) testCensus() hits {
	census := t.today.Census
	groups, when := census.Groups(), ""
	if t.subject == analysis.OnBackup {
		groups, when = census.AfterFailure(), " after its worst failure"
	}
	for group := range groups {
		name := func() string {
			example := census.Name(group)
			return "pair " + t.today.named(example.ID, example.Row, example.Src, example.Dst)
		}
		before := t.count
		t.test(group.Status, group.Value, name, when)
		if t.count > before {
			t.count = before + group.Count
		}
	}
	return t.among("pair")
}
