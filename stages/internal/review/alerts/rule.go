// Package alerts reads the rules of --alert, and tests them on a result.
package alerts

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/decimal"
	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/spec"
)

// Rule is one threshold or event.
type Rule struct {
	text    string
	subject string
	above   bool
	limit   float64
	// unit is the base unit of the limit, if it was written with one.
	unit string
	// inPercent is set for a value that was written in per cent. The limit is then the fraction.
	inPercent bool
}

var threshold = regexp.MustCompile(`^([a-z]+) ?(<|>|\bbelow\b|\babove\b) ?([^ %]+) ?(%?)$`)

// lastAmount splits off a limit that ends in a unit, other than per cent.
var lastAmount = regexp.MustCompile(`^(.*[<> ])([-+]?[\d.]+ ?[\pL/]+)$`)

// Parse reads the rules of a job of one of the known analyses. A rule that is malformed, or does not suit the job, is an
// input fault.
func Parse(job spec.Job, own *analysis.Analysis, known []*analysis.Analysis) ([]Rule, error) {
	commandsOf := map[string][]string{}
	for _, a := range known {
		for _, subject := range a.Alerts {
			commandsOf[subject] = append(commandsOf[subject], a.Name)
		}
	}
	var rules []Rule
	for _, text := range job.Alerts {
		rule, err := parse(text, slices.Sorted(maps.Keys(commandsOf)))
		if err == nil {
			err = rule.suits(&job, own, commandsOf[rule.subject])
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

func parse(text string, subjects []string) (Rule, error) {
	text = strings.Join(strings.Fields(text), " ")
	plain := strings.ToLower(text)
	if event := strings.NewReplacer("-", " ", "_", " ").Replace(plain); event == analysis.OnNewCut || event == analysis.OnUnreachable {
		return Rule{text: text, subject: event}, nil
	}
	unit := ""
	if last := lastAmount.FindStringSubmatch(text); last != nil {
		if amount, ok := units.Parse(last[2], "."); ok && amount.Unit.Base != "" {
			plain, unit = strings.ToLower(last[1])+words.Exact(amount.Value()), amount.Unit.Base
		}
	}
	parts := threshold.FindStringSubmatch(plain)
	if parts == nil || !slices.Contains(subjects, parts[1]) || parts[1] == analysis.OnUnreachable {
		return Rule{}, fault.Input("alert %q is not a rule; write one like 'width < 40', 'margin < 5%%' or 'new cut' (the subjects are %s)",
			text, strings.Join(subjects, ", "))
	}
	limit, err := strconv.ParseFloat(parts[3], 64)
	rule := Rule{text: text, subject: parts[1], above: parts[2] == ">" || parts[2] == "above", limit: limit, unit: unit}
	switch percent := parts[4] != ""; {
	case err != nil || math.IsNaN(limit):
		return rule, fault.Input("alert %q: %q is not a number; write it like 2.5, 1e9 or 10G", text, parts[3])
	case rule.subject == analysis.OnMargin && (rule.above || !percent || limit <= 0):
		return rule, fault.Input("alert %q: a margin is a share of the edge's weight; write it like 'margin < 5%%'", text)
	case rule.subject == analysis.OnUtilization && (!rule.above || !percent || limit < 0):
		return rule, fault.Input("alert %q: utilization is a share of the edge's capacity; write it like 'utilization > 80%%'", text)
	case rule.subject != analysis.OnMargin && rule.subject != analysis.OnUtilization && percent:
		rule.limit, rule.inPercent = decimal.Multiply(limit, 0.01), true
	}
	return rule, nil
}

// suits refuses a rule that could never fire for a job. commands are those that have its subject.
func (r Rule) suits(job *spec.Job, own *analysis.Analysis, commands []string) error {
	if !slices.Contains(own.Alerts, r.subject) {
		return fault.Input("alert %q does not apply to %s, only to %s; leave it out", r.text, job.Command, strings.Join(commands, ", "))
	}
	if r.subject == analysis.OnUtilization {
		if !job.Loads {
			return fault.Input("alert %q is about the edges' loads; add --loads", r.text)
		}
		return nil
	}
	problem := own.Problem(job)
	if r.inPercent && problem.Objective.Combine != analysis.Product {
		return fault.Input("alert %q: only a margin, a utilization or a reliability is a percentage; give the %s itself", r.text, r.subject)
	}
	general := []string{analysis.OnValue, analysis.OnBackup, analysis.OnUnreachable, analysis.OnNewCut, analysis.OnMargin, analysis.OnTotal}
	if !slices.Contains(general, r.subject) && r.subject != problem.Objective.Subject {
		return fault.Input("alert %q does not apply to a %s of %s; write it with value", r.text, job.Command, strings.ToLower(problem.Words.Title))
	}
	// Only an analysis of routes has all that alerts read outside the table that the layout decides.
	if job.Layout == "none" && r.subject != analysis.OnTotal && problem.Tables.Shape != analysis.Routes {
		return fault.Input("alert %q needs the table that --layout none leaves out; leave out one of the two", r.text)
	}
	return nil
}

// firesWithoutRoute reports whether the rule guards against bad values, of which having no route is the worst.
func (r Rule) firesWithoutRoute(o analysis.Objective) bool {
	switch r.subject {
	case analysis.OnUnreachable:
		return true
	case analysis.OnValue, analysis.OnBackup, o.Subject:
		return r.above == o.LessIsBetter
	}
	return false
}

// WatchRoutes reports whether one of the rules fires for a pair that has no route.
func WatchRoutes(rules []Rule, o analysis.Objective) bool {
	return slices.ContainsFunc(rules, func(r Rule) bool { return r.firesWithoutRoute(o) })
}

// Unreachable is the rule of that name.
var Unreachable = Rule{text: analysis.OnUnreachable, subject: analysis.OnUnreachable}
