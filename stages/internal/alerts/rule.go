// Package alerts reads the rules of --alert, and tests them on a result.
package alerts

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/spec"
)

// Rule is one threshold or event.
type Rule struct {
	text    string
	subject string
	above   bool
	limit   float64
}

// The subjects that are not a pair's value.
const (
	margin      = "margin"
	objective   = "objective"
	newCut      = "new cut"
	unreachable = "unreachable"
)

// commandsOf has the commands that each subject suits.
var commandsOf = map[string][]string{
	"width":       {"widest", "sweep"},
	"length":      {"shortest", "sweep"},
	"reliability": {"reliable", "sweep"},
	"value":       {"widest", "shortest", "reliable", "sweep"},
	unreachable:   {"widest", "shortest", "reliable", "sweep"},
	newCut:        {"widest", "shortest", "reliable", "mst"},
	margin:        {"widest", "shortest", "reliable", "mst", "spt", "flow"},
	objective:     {"mst", "flow"},
}

var threshold = regexp.MustCompile(`^([a-z]+) ?(<|>|\bbelow\b|\babove\b) ?([^ %]+) ?(%?)$`)

// Parse reads a job's rules. One that is malformed, or does not suit the job's command, is an input fault.
func Parse(job spec.Job) ([]Rule, error) {
	var rules []Rule
	for _, text := range job.Alerts {
		rule, err := parse(text)
		if err == nil {
			err = rule.suits(job)
		}
		if err != nil {
			return nil, err
		}
		if !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
	}
	return rules, nil
}

func parse(text string) (Rule, error) {
	text = strings.Join(strings.Fields(text), " ")
	plain := strings.ToLower(text)
	if event := strings.NewReplacer("-", " ", "_", " ").Replace(plain); event == newCut || event == unreachable {
		return Rule{text: text, subject: event}, nil
	}
	parts := threshold.FindStringSubmatch(plain)
	if parts == nil || commandsOf[parts[1]] == nil || parts[1] == unreachable {
		return Rule{}, fault.Input("alert %q is not a rule; write one like 'width < 40', 'margin < 5%%' or 'new cut' (the subjects are %s)",
			text, strings.Join(slices.Sorted(maps.Keys(commandsOf)), ", "))
	}
	limit, err := strconv.ParseFloat(parts[3], 64)
	rule := Rule{text: text, subject: parts[1], above: parts[2] == ">" || parts[2] == "above", limit: limit}
	switch percent := parts[4] != ""; {
	case err != nil || math.IsNaN(limit):
		return rule, fault.Input("alert %q: %q is not a number; write it without a unit, like 2.5 or 1e9", text, parts[3])
	case rule.subject == margin && (rule.above || !percent || limit <= 0):
		return rule, fault.Input("alert %q: a margin is a share of the edge's weight; write it like 'margin < 5%%'", text)
	case rule.subject != margin && percent:
		return rule, fault.Input("alert %q: only a margin is a percentage; give the %s itself", text, rule.subject)
	}
	return rule, nil
}

func (r Rule) suits(job spec.Job) error {
	commands := commandsOf[r.subject]
	if !slices.Contains(commands, job.Command) {
		return fault.Input("alert %q does not apply to %s, only to %s; leave it out", r.text, job.Command, strings.Join(commands, ", "))
	}
	if analysis := cmp.Or(job.Analysis, "widest"); job.Command == "sweep" && !slices.Contains(commands, analysis) {
		return fault.Input("alert %q does not apply to a sweep of %s routes; write it with value", r.text, analysis)
	}
	hasOneTable := !slices.Contains(commandsOf["value"], job.Command)
	if job.Layout == "none" && r.subject != objective && (hasOneTable || job.Command == "sweep") {
		return fault.Input("alert %q needs the table that --layout none leaves out; leave out one of the two", r.text)
	}
	return nil
}
