package changes

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/spill"
)

// groupRows is how many neighbouring rows of the baseline's table are put back in order at once.
const groupRows = 1 << 16

// joinEdges finds the baseline's edges that are gone, or have another weight or use, in as many passes as the memory
// demands. They are grouped so that they can be listed in the baseline's order.
func (c *comparison) joinEdges(ctx context.Context, rows int64, differing *spill.Groups[difference]) error {
	var j *join
	var unlisted, guessed int64
	var spillErr error
	differs := func(old, now edgeState) {
		if now.place < 0 && !c.knowsAllEdges() {
			unlisted++
			return
		}
		if r, routed := j.routeEdge(old.place); routed {
			c.moved[r.row] = now.weight
		}
		if c.differing++; spillErr == nil {
			spillErr = differing.Add(int32(old.place/groupRows), []difference{{old.place, now}}, nil)
		}
	}
	passes := c.passesFor(rows)
	for pass := range passes {
		var err error
		if j, err = c.joinShare(ctx, rows, pass, passes); err != nil {
			return err
		}
		if guessed += j.resolve(differs); spillErr != nil {
			return spillErr
		}
	}
	differing.Finish()

	if guessed > 0 {
		c.note("%s shared both ends with another edge, so weights and rows decided the match; distinct values of edge_id would settle it.",
			words.Count(guessed, "changed edge"))
	}
	if unlisted > 0 {
		c.note("This result has no weight for %s that the baseline gives a range; run the analysis itself with --baseline to check every edge.",
			words.Count(unlisted, "edge"))
	}
	return nil
}

// knowsAllEdges is false if today's weights come from an edges table, which leaves out the edges that have no limit.
func (c *comparison) knowsAllEdges() bool { return !c.hasPairs() || c.network != nil }

func (c *comparison) passesFor(rows int64) int64 {
	const mostEdges = 1 << 30 // a join counts in 32 bits
	return 1 + rows/min(max(c.Spare(c.held), c.MemoryLimit/8)/joinBytesPerEdge+1, mostEdges)
}

// joinShare joins the edges whose keys fall to one of several passes.
func (c *comparison) joinShare(ctx context.Context, rows, pass, passes int64) (*join, error) {
	j := newJoin(int(min(rows, rows/passes+rows/passes/64)))
	var columns []stored.Column
	if c.hasPairs() {
		tolerance := map[bool]string{false: "min_lower", true: "min_upper"}[c.problem.Objective.LessIsBetter]
		columns = []stored.Column{stored.Int("routes"), stored.Int("degrades"), stored.Int("backup_edge").IfPresent(), stored.Float(tolerance)}
	}
	err := c.scanStates(ctx, c.before, columns, func(e edgeRow, old edgeState) error {
		k := c.keys.of(e)
		if passes > 1 && int64(k.hash()>>40)%passes != pass {
			return nil
		}
		if j.add(k, old); c.hasPairs() && e.more(0) > 0 {
			j.routed = append(j.routed, routeEdge{place: old.place, row: e.number(), backup: rowOf(e.more(2)),
				bound: old.weight - c.problem.Objective.Sign()*e.more(3), degrades: e.more(1) > 0})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	j.index()
	if c.hasPairs() && c.network != nil {
		return j, c.probeNetwork(ctx, j)
	}
	return j, c.probeResult(ctx, j)
}

// difference is today's state of the edge at a place in the baseline's table.
type difference struct {
	place int64
	now   edgeState
}

// listDiffering emits the edges that have left their range, are gone, or are used differently.
func (c *comparison) listDiffering(ctx context.Context, differing *spill.Groups[difference]) error {
	if c.differing == 0 {
		return nil
	}
	rows, _ := c.before.Rows(c.problem.Tables.Edges)
	columns := []stored.Column{stored.Float("min_weight"), stored.Float("max_weight")}
	if c.hasPairs() {
		columns = []stored.Column{stored.Float("min_lower"), stored.Float("min_upper")}
	}
	today, differs, floors := make([]edgeState, min(rows, groupRows)), make([]bool, groupRows), floors{comparison: c}
	return c.scanStates(ctx, c.before, columns, func(e edgeRow, old edgeState) error {
		at := old.place % groupRows
		if at == 0 && old.place < rows {
			clear(differs)
			err := differing.Each(int32(old.place/groupRows), func(d []difference, _ []byte) error {
				today[d[0].place%groupRows], differs[d[0].place%groupRows] = d[0].now, true
				return nil
			})
			if err != nil {
				return err
			}
		}
		if !differs[at] {
			return nil
		}
		limits, err := c.rangeOf(ctx, e, old.weight, &floors)
		if err != nil {
			return err
		}
		return c.compareEdge(e, old, today[at], limits)
	})
}

// weightRange is the baseline's range for an edge, as bounds or as tolerances.
type weightRange struct {
	min, max float64
	// Where the baseline has tolerances, a move is measured as they were, so that rounding cannot spoil a tie.
	lower, upper float64
}

func (c *comparison) rangeOf(ctx context.Context, e edgeRow, weight float64, floors *floors) (weightRange, error) {
	switch {
	case !c.hasPairs():
		return weightRange{e.more(0), e.more(1), none, none}, nil
	case math.IsInf(weight, 1) && e.more(0) > 0:
		floor, err := floors.of(ctx, e.number())
		return weightRange{floor, weight, none, none}, err
	case math.IsInf(weight, 1):
		return weightRange{weight, weight, none, none}, nil
	}
	return weightRange{weight - e.more(0), weight + e.more(1), e.more(0), e.more(1)}, nil
}

func (c *comparison) leaves(limits weightRange, old, now float64) bool {
	left := now < limits.min || now > limits.max
	if !math.IsNaN(limits.lower) {
		left = old-now > limits.lower || now-old > limits.upper
	}
	return left && !c.same(now, limits.min) && !c.same(now, limits.max)
}

func (c *comparison) compareEdge(e edgeRow, old, now edgeState, limits weightRange) error {
	if kind := OutOfRange; now.place < 0 || c.leaves(limits, old.weight, now.weight) {
		if now.place < 0 {
			kind = EdgeRemoved
		}
		change := e.change(kind)
		change.Edge, change.Before, change.After, change.Min, change.Max = now.place, old.weight, now.weight, limits.min, limits.max
		if err := c.emit(change); err != nil {
			return err
		}
	}
	if now.place < 0 || c.problem.Same(old.use, now.use) || c.onlyTies(old, now) {
		return nil
	}
	change := e.change(c.problem.Tables.Use.Name) // a change of use is named after its column
	change.Edge, change.Before, change.After = now.place, old.use, now.use
	return c.emit(change)
}

// onlyTies reports whether one of today's best solutions still uses an edge as the baseline did. Of a flow, a tie says
// only that some of it could move back, so the total must be the same too.
func (c *comparison) onlyTies(old, now edgeState) bool {
	ties := (now.use < old.use && now.mayGain) || (now.use > old.use && now.mayLose)
	return ties && (c.sameTotal || c.problem.Tables.Use.Kind == column.Bool)
}

// floors finds how low the baseline's unlimited edges could go. Their tolerances cannot say, since inf less any
// bound is inf, so the first question reads the bounds themselves.
type floors struct {
	*comparison
	byEdge map[int64]float64
}

func (f *floors) of(ctx context.Context, edge int64) (float64, error) {
	if f.byEdge == nil {
		f.byEdge = map[int64]float64{}
		if f.before.Option("layout") != "sparse" {
			f.note("Edges whose weight was inf were not checked against their range: only the sparse layout gives it.")
		} else if err := f.read(ctx); err != nil {
			return 0, err
		}
	}
	if floor, found := f.byEdge[edge]; found {
		return floor, nil
	}
	return math.Inf(-1), nil
}

func (f *floors) read(ctx context.Context) error {
	columns := []stored.Column{stored.Float("weight"), stored.Float("min_weight")}
	return scanEdges(ctx, f.before, "tolerances", 1, columns, func(_ int, e edgeRow) error {
		if math.IsInf(e.more(0), 1) {
			if floor, found := f.byEdge[e.number()]; !found || e.more(1) > floor {
				f.byEdge[e.number()] = e.more(1)
			}
		}
		return nil
	})
}
