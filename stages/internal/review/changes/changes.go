// Package changes compares a result with an earlier one, its baseline.
//
// A change says something of the two networks, not of their tables: the same rows in another order give none, however
// ties fall. Edges are matched by their ends, and by edge_id too where both results have it.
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
	"github.com/edgetol/edgetol/stages/internal/spill"
)

// The kinds of change. docs/jobs.md says what each means.
const (
	Status      = "status"
	Split       = "split"
	NewCut      = "new_cut"
	Value       = "value"
	Backup      = "backup"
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
var Kinds = []string{Status, Split, NewCut, Value, Backup, OutOfRange, EdgeRemoved, Objective, InTree, Flow, Route, FormerCut, PairRemoved, PairAdded}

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
	before, after analysis.Result
	problem       analysis.Problem
	// network has all of today's edges. It is nil if only the two results are at hand.
	network *load.Edges
	// held is the memory that the analysis may still hold beside those.
	held int64
	// emit gets the changes in an order that depends on the two results alone.
	emit  func(Change) error
	notes []string
	// undecided counts the pairs without a route of which it cannot be told whether they had one.
	undecided int64

	keys edgeKeys
	// otherUnit is set if the numbers of the two results cannot be compared, and sameTotal if the objective has not changed.
	otherUnit, sameTotal bool
	// moved has today's weight, or NaN if it is gone, of each edge on the baseline's routes that is not as it was. It goes
	// by the baseline's rows.
	moved map[int64]float64
	// differing counts all the edges that are not as they were.
	differing int64
}

func newComparison(ctx context.Context, m run.Machine, baseline stored.Result, today analysis.Result) (*comparison, error) {
	c := &comparison{Machine: m, before: today.Analysis.Describe(baseline), after: today, problem: today.Problem, moved: map[int64]float64{}}
	// Earlier releases did not say so, and their widths of 0 must not seem to have been any better than today's.
	c.before.Manifest.ZeroIsCut = c.before.Manifest.ZeroIsCut || today.Manifest.ZeroIsCut
	widths := c.hasPairs() && c.problem.Objective.Combine == analysis.Bottleneck && !c.problem.Objective.LessIsBetter
	if !widths || c.before.Manifest.ZeroIsCut || c.before.Manifest.Network() != nil {
		return c, nil
	}
	// Today has no such width, so only the weights and limits that an earlier release lists can tell.
	least := math.Inf(1)
	err := scanEdges(ctx, c.before, "edges", 1, []stored.Column{stored.Float("weight"), stored.Float("min_lower")}, func(_ int, e edgeRow) error {
		if least = min(least, e.more(0)); !math.IsInf(e.more(0), 0) && !math.IsInf(e.more(1), 0) {
			least = min(least, e.more(0)-e.more(1))
		}
		return nil
	})
	c.before.Manifest.ZeroIsCut = least == 0
	return c, err
}

func (c *comparison) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// hasPairs tells the analyses of routes from those of a tree or a flow.
func (c *comparison) hasPairs() bool { return c.problem.Tables.Shape == analysis.Routes }

func (c *comparison) compare(ctx context.Context) error {
	if before, after := c.before.Manifest.Unit(), c.after.Manifest.Unit(); before != after {
		c.otherUnit = true
		c.note("The unit of the weights has changed from %s to %s, so weights and values were not compared.", cmp.Or(before, "none"), cmp.Or(after, "none"))
	}
	if before, after := c.before.Manifest.Network(), c.after.Manifest.Network(); before != nil && after != nil && before.Direction != after.Direction {
		c.note("The network was %s, and is now %s.", before.Direction, after.Direction)
	}
	if err := c.compareObjectives(); err != nil {
		return err
	}
	for _, r := range []analysis.Result{c.before, c.after} {
		if _, found := r.Rows(c.problem.Tables.Edges); !found {
			c.note("Edges were not compared: one of the results was written with --layout none.")
			return nil
		}
	}
	if err := c.chooseKeys(ctx); err != nil {
		return err
	}
	rows, _ := c.before.Rows(c.problem.Tables.Edges)
	differing := spill.NewGroups[difference](int(rows/groupRows)+1, c.MemoryLimit/32)
	defer differing.Close()
	err := c.joinEdges(ctx, rows, differing)
	switch {
	case err != nil:
	case c.hasPairs() && hasPairsTable(c.before.Result) && hasPairsTable(c.after.Result):
		err = cmp.Or(c.findVanished(ctx), c.comparePairs(ctx))
	case c.hasPairs():
		err = cmp.Or(c.findVanished(ctx), c.findLost(ctx), c.compareCounts(ctx))
	case c.problem.Tables.Bridges || c.problem.Tables.Distances:
		err = c.compareTrees(ctx)
	}
	if err != nil {
		return err
	}
	return c.listDiffering(ctx, differing)
}

func (c *comparison) compareObjectives() error {
	change := newChange(Objective)
	var errBefore, errAfter error
	change.Before, errBefore = c.before.Manifest.Objective.Float64()
	change.After, errAfter = c.after.Manifest.Objective.Float64()
	if c.sameTotal = errBefore != nil || errAfter != nil || c.otherUnit || analysis.NearlyEqual(change.Before, change.After); c.sameTotal {
		return nil
	}
	return c.emit(change)
}

// same compares values and limits.
func (c *comparison) same(a, b float64) bool { return c.otherUnit || c.problem.Same(a, b) }
