package alerts

import (
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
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
func (t *outcomeTest) testCensus(today namedResult) hits {
	census := today.Census
	groups, when := census.Groups(), ""
	if t.subject == analysis.OnBackup {
		groups, when = census.AfterFailure(), " after its worst failure"
	}
	for group := range groups {
		name := func() string {
			example := census.Name(group)
			return "pair " + today.named(example.ID, example.Row, example.Src, example.Dst)
		}
		before := t.count
		switch {
		case group.Status == result.OK && group.Value == 0 && t.zeroIsCut && t.noRouteFires:
			t.add(math.MaxFloat64, func() string { return name() + " has width 0" + when + ", so it is cut off" })
		case group.Status == result.OK:
			if t.subject != analysis.OnUnreachable && t.crossedBy(group.Value, t.exact) {
				t.add(min(math.Abs(group.Value-t.limit), math.MaxFloat64), func() string {
					return fmt.Sprintf("%s has %s %s", name(), t.subject, t.show(group.Value))
				})
			}
		case t.noRouteFires && group.Status != result.SameNode:
			t.add(math.Inf(1), func() string { return name() + " has no route" + when })
		}
		if t.count > before {
			t.count = before + group.Count
		}
	}
	return t.among("pair")
}
