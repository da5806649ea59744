// Package changes compares a result with an earlier one, its baseline.
//
// Rows are matched by edge_id and pair_id where both results have them, else by their ends, and never by row number.
package changes

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// The kinds of change. docs/jobs.md says what each means.
const (
	Status      = "status"
	NewCut      = "new_cut"
	Value       = "value"
	OutOfRange  = "out_of_range"
	EdgeRemoved = "edge_removed"
	Objective   = "objective"
	InTree      = "in_tree"
	Flow        = "flow"
	Route       = "route"
	FormerCut   = "former_cut"
	PairRemoved = "pair_removed"
	PairAdded   = "pair_added"
)

// Kinds lists them, the most important first.
var Kinds = []string{Status, NewCut, Value, OutOfRange, EdgeRemoved, Objective, InTree, Flow, Route, FormerCut, PairRemoved, PairAdded}

// Change is one row of the changes table. A row number that does not apply is -1, and a number NaN.
type Change struct {
	Kind string
	// Pair and Edge are row numbers in today's input.
	Pair, Edge               int64
	PairID, EdgeID, Src, Dst string
	Before, After            float64
	// Min and Max are the baseline's range for the weight.
	Min, Max float64
	// BeforeText and AfterText are a status or a route.
	BeforeText, AfterText string
}

var none = math.NaN()

func newChange(kind string) Change {
	return Change{Kind: kind, Pair: -1, Edge: -1, Before: none, After: none, Min: none, Max: none}
}

// comparison is one comparison at work.
type comparison struct {
	run.Machine
	before, after stored.Result
	problem       analysis.Problem
	// network has all of today's edges. It is nil if only the two results are at hand.
	network *load.Edges
	// held is the memory that the analysis may still hold beside those.
	held int64
	keys edgeKeys
	// emit gets the changes in an order that depends on the two results alone.
	emit  func(Change) error
	notes []string
	// undecided counts the pairs without a route of which it cannot be told whether they had one.
	undecided int64
}

func (c *comparison) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// hasPairs tells the analyses of routes from those of a tree or a flow.
func (c *comparison) hasPairs() bool { return c.problem.Tables.Shape == analysis.Routes }

func (c *comparison) compare(ctx context.Context) error {
	if before, after := c.before.Manifest.Unit(), c.after.Manifest.Unit(); before != after {
		c.note("The unit of the weights has changed from %s to %s, so the numbers may not be comparable.", cmp.Or(before, "none"), cmp.Or(after, "none"))
	}
	if before, after := c.before.Manifest.Network(), c.after.Manifest.Network(); before != nil && after != nil && before.Direction != after.Direction {
		c.note("The network was %s, and is now %s.", before.Direction, after.Direction)
	}
	if err := c.compareObjectives(); err != nil {
		return err
	}
	for _, r := range []stored.Result{c.before, c.after} {
		if _, found := r.Rows(c.problem.Tables.Edges); !found {
			c.note("Edges were not compared: one of the results was written with --layout none.")
			return nil
		}
	}
	byID, err := c.bothHave(ctx, c.problem.Tables.Edges, "edge_id")
	if err != nil {
		return err
	}
	c.keys = edgeKeys{byID: byID, directed: c.problem.Directed}
	if c.hasPairs() {
		compare := c.comparePairs
		if !hasPairsTable(c.before) || !hasPairsTable(c.after) {
			compare = c.findLost
		}
		if err := compare(ctx); err != nil {
			return err
		}
	}
	if c.hasPairs() || c.problem.Tables.Bridges {
		if err := c.compareCuts(ctx); err != nil {
			return err
		}
	}
	return c.compareWeights(ctx)
}

func (c *comparison) compareObjectives() error {
	change := newChange(Objective)
	var errBefore, errAfter error
	change.Before, errBefore = c.before.Manifest.Objective.Float64()
	change.After, errAfter = c.after.Manifest.Objective.Float64()
	if errBefore != nil || errAfter != nil || nearlyEqual(change.Before, change.After) {
		return nil
	}
	return c.emit(change)
}

// same compares values and limits, allowing for rounding where there is any.
func (c *comparison) same(a, b float64) bool {
	return a == b || (!c.problem.Exact && nearlyEqual(a, b))
}

func nearlyEqual(a, b float64) bool {
	const rounding = 1e-12
	return a == b || math.Abs(a-b) <= rounding*min(math.Abs(a), math.Abs(b))
}
