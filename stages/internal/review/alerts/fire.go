package alerts

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review/changes"
)

// Fire returns the rules that hold for a result, in order. digest is nil without a baseline, and then no cut is new.
// nodeName gives what a node is called.
func Fire(ctx context.Context, rules []Rule, tested analysis.Result, digest *changes.Digest, nodeName func(id string) string) ([]result.Alert, error) {
	var fired []result.Alert
	today := namedResult{tested, nodeName}
	for _, rule := range rules {
		if unit := today.Manifest.Unit(); rule.unit != "" && rule.unit != unit {
			return nil, fault.Input("alert %q has a limit in %s, but the weights are in %s; write it as they are written",
				rule.text, rule.unit, cmp.Or(unit, "no unit"))
		}
		var hits hits
		var err error
		switch rule.subject {
		case analysis.OnNewCut:
			hits = today.newCuts(digest)
		case analysis.OnTotal:
			hits = rule.testObjective(today)
		case analysis.OnMargin:
			hits, err = rule.testMargins(ctx, today)
		case analysis.OnUtilization:
			hits, err = rule.testUtilization(ctx, today)
		case analysis.OnBackup:
			hits, err = rule.testBackups(ctx, today)
		default:
			hits, err = rule.testPairs(ctx, today)
		}
		if err != nil {
			return nil, err
		}
		explanation, err := explainScenario(ctx, today, hits.scenario)
		if err != nil {
			return nil, err
		}
		if hits.count > 0 {
			fired = append(fired, result.Alert{Rule: rule.text, Count: hits.count, Message: words.Printable(hits.message + explanation)})
		}
	}
	return fired, nil
}

// namedResult is a result, and what its nodes are called.
type namedResult struct {
	analysis.Result
	node func(id string) string
}

// amount shows a weight or a tolerance with its unit.
func (n namedResult) amount(x float64) string { return units.Show(x, n.Manifest.Unit(), words.Number) }

// hits counts what breaks a rule, and describes the worst of it.
type hits struct {
	count   int64
	gravity float64
	message string
	// scenario is the one that the message names, if any.
	scenario string
}

// add counts one more. The first of the gravest is described.
func (h *hits) add(gravity float64, describe func() string) {
	if h.count++; h.count == 1 || gravity > h.gravity {
		h.gravity, h.message = gravity, describe()
	}
}

// among puts the count before the description of the worst.
func (h hits) among(thing string) hits {
	if h.count > 1 {
		h.message += fmt.Sprintf(" (the worst of %s)", words.Count(h.count, thing))
	}
	return h
}

// show writes a value as the limit was written, and so that the two do not look the same.
func (r Rule) show(x float64) string {
	if words.Number(x) == words.Number(r.limit) {
		return units.Show(x, r.unit, words.Exact)
	}
	return units.Show(x, r.unit, words.Number)
}

// crossedBy is false at the limit, and for a sum or a product that only its rounding takes past it.
func (r Rule) crossedBy(x float64, exact bool) bool {
	return (x > r.limit) == r.above && x != r.limit && (exact || !analysis.NearlyEqual(x, r.limit))
}

func (r Rule) testObjective(today namedResult) hits {
	if total, err := today.Manifest.Objective.Float64(); err == nil && r.crossedBy(total, false) {
		return hits{count: 1, message: "the objective is " + r.show(total)}
	}
	return hits{}
}

func (n namedResult) newCuts(digest *changes.Digest) hits {
	if digest == nil {
		return hits{}
	}
	var parts []string
	if digest.CutOff > 0 {
		c, how := digest.FirstCutOff(), "has lost its route"
		if c.Kind == changes.Value {
			how = "is cut off: its width has fallen to 0"
		}
		parts = append(parts, fmt.Sprintf("pair %s %s%s", n.named(c.PairID, c.Pair, c.Src, c.Dst), how, andOthers(digest.CutOff, "pair")))
	}
	splits, edges := digest.Counts[changes.Split], digest.Counts[changes.NewCut]
	if splits > 0 {
		c := digest.Worst(changes.Split)
		parts = append(parts, fmt.Sprintf("the network has split: nothing joins %.60s and %.60s any more%s", n.node(c.Src), n.node(c.Dst), andOthers(splits, "place")))
	}
	if digest.Undecided > 0 {
		parts = append(parts, fmt.Sprintf("%s %s no route, and without a pairs table in both results it is not known whether that is new; use --layout none",
			words.Count(digest.Undecided, "pair"), words.Agree(digest.Undecided, "has", "have")))
	}
	if edges > 0 {
		c, whose := digest.Worst(changes.NewCut), ""
		if c.Before > 0 {
			whose = " for another pair"
		}
		parts = append(parts, fmt.Sprintf("edge %s has become a single point of failure%s%s", n.named(c.EdgeID, c.Edge, c.Src, c.Dst), whose, andOthers(edges, "edge")))
	}
	return hits{count: digest.CutOff + digest.Undecided + splits + edges, message: strings.Join(parts, "; ")}
}

func andOthers(count int64, thing string) string {
	if count == 1 {
		return ""
	}
	return " (and " + words.Count(count-1, "other "+thing) + ")"
}

func (n namedResult) named(id string, number int64, src, dst string) string {
	if src, dst = n.node(src), n.node(dst); id == "" && number < 0 { // a pair that was not listed
		return fmt.Sprintf("%.60s – %.60s", src, dst)
	}
	return fmt.Sprintf("%.60s (%.60s – %.60s)", cmp.Or(id, strconv.FormatInt(number, 10)), src, dst)
}

// naming asks for the columns that name a pair or an edge.
func naming(thing string) []stored.Column {
	return []stored.Column{stored.Int(thing), stored.Text(thing + "_id").IfPresent(), stored.Text("src"), stored.Text("dst")}
}

// nameAt names a row of a batch that starts with those columns.
func (n namedResult) nameAt(b *stored.Batch, i int) string {
	id := ""
	if b.Columns[1] != nil {
		id = b.Columns[1].String(i)
	}
	return n.named(id, b.Columns[0].Ints[i], b.Columns[2].String(i), b.Columns[3].String(i))
}

// testMargins looks at the edges that the solution uses.
func (r Rule) testMargins(ctx context.Context, today namedResult) (hits, error) {
	t := today.Tables
	columns := append(naming("edge"), stored.Float("weight"), stored.Float(t.Lower), stored.Float(t.Upper), t.Use)
	var found hits
	err := today.Scan(ctx, t.Edges, 1, columns, func(_ int, b *stored.Batch) error {
		weights, lower, upper, use := b.Columns[4].Floats, b.Columns[5].Floats, b.Columns[6].Floats, b.Columns[7]
		for i, weight := range weights {
			if (use.Kind == column.Bool && !use.Bools[i]) || (use.Kind == column.Float && use.Floats[i] == 0) {
				continue
			}
			tolerance, margin := min(lower[i], upper[i]), analysis.Margin(lower[i], upper[i], weight)
			if margin < analysis.RoundShare(r.limit/100) {
				found.add(-margin, func() string {
					direction := map[bool]string{true: "fall", false: "rise"}[lower[i] == tolerance]
					return fmt.Sprintf("edge %s of weight %s can %s by %s, or %s%%", today.nameAt(b, i), today.amount(weight), direction,
						today.amount(tolerance), words.Beside(100*margin, r.limit))
				})
			}
		}
		return nil
	})
	return found.among("edge"), err
}

// outcomeTest tests a rule on the status and value of pairs.
type outcomeTest struct {
	Rule
	// noRouteFires is set if having no route fires the rule.
	noRouteFires bool
	today        namedResult
	hits
}

// testPairs looks at every pair and, for a sweep, at its outcomes too.
func (r Rule) testPairs(ctx context.Context, today namedResult) (hits, error) {
	t := outcomeTest{Rule: r, noRouteFires: r.firesWithoutRoute(today.Objective), today: today}
	if today.Manifest.Pairs != nil {
		return t.testCensus(), nil
	}
	err := today.Scan(ctx, "pairs", 1, append(naming("pair"), stored.Text("status"), stored.Float("value")), func(_ int, b *stored.Batch) error {
		t.testBatch(b.Columns[4], b.Columns[5], nil, func(i int) string { return "pair " + today.nameAt(b, i) })
		return nil
	})
	if err != nil || today.Tables.Shape != analysis.Scenarios {
		return t.among("pair"), err
	}
	columns := []stored.Column{stored.Text("scenario"), stored.Int("pair"), stored.Text("pair_id").IfPresent(), stored.Text("status"), stored.Float("value"),
		stored.Float("base_value")}
	err = today.Scan(ctx, "outcomes", 1, columns, func(_ int, b *stored.Batch) error {
		t.testBatch(b.Columns[3], b.Columns[4], b.Columns[5], func(i int) string {
			t.scenario = b.Columns[0].String(i)
			return fmt.Sprintf("in scenario %.60s, pair %.60s", t.scenario, cmp.Or(b.Columns[2], b.Columns[1]).String(i))
		})
		return nil
	})
	return t.among("outcome"), err
}

// testBatch takes the values before the scenarios too, if there are any.
func (t *outcomeTest) testBatch(statuses, values, before *column.Vector, name func(i int) string) {
	isCut := func(v *column.Vector, i int) bool { return v.IsNull(i) || t.today.CarriesNothing(v.Floats[i]) }
	for i, value := range values.Floats {
		if before != nil && isCut(before, i) && isCut(values, i) {
			continue // the pair has been counted, and no scenario is to blame
		}
		t.test(string(statuses.Text(i)), value, func() string { return name(i) }, "")
	}
}

// test counts a pair if it breaks the rule. when follows the words that say it is cut off.
func (t *outcomeTest) test(status string, value float64, name func() string, when string) {
	switch {
	case status == result.OK && t.today.CarriesNothing(value) && t.noRouteFires:
		t.add(math.MaxFloat64, func() string { return name() + " has width 0" + when + ", so it is cut off" })
	case status == result.OK:
		if t.subject != analysis.OnUnreachable && t.crossedBy(value, t.today.Exact) {
			t.add(min(math.Abs(value-t.limit), math.MaxFloat64), func() string { return fmt.Sprintf("%s has %s %s", name(), t.subject, t.show(value)) })
		}
	case t.noRouteFires && status != result.SameNode:
		t.add(math.Inf(1), func() string { return name() + " has no route" + when })
	}
}
