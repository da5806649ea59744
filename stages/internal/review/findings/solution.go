package findings

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// solution is the content of a tree or a flow, which give each edge one range.
type solution struct {
	*source
	// isFlow is set if the solution uses an edge by some amount, and not just at all.
	isFlow, hasEdges bool
	census           census
	// The edges in the solution and outside it with the smallest margins, those in it that matter most, and those
	// that nothing can replace.
	tightest, closest, vital, fixed []edge
	nodes, unreached                int64 // of a shortest-path tree
	// undecided counts the edges in use of which it was too dear to find out whether anything can replace them.
	undecided atomic.Int64
	drawn     *sample
}

func gatherSolution(ctx context.Context, m run.Machine, a *source) (content, error) {
	f := &solution{source: a, isFlow: a.Tables.Use.Kind == column.Float, drawn: newSample(a, m.Workers)}
	if a.Tables.Distances {
		err := f.Scan(ctx, "nodes", 1, []stored.Column{stored.Float("distance")}, func(_ int, b *stored.Batch) error {
			for i, distance := range b.Columns[0].Floats {
				if f.nodes++; math.IsInf(distance, 1) || b.Columns[0].IsNull(i) {
					f.unreached++
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if _, f.hasEdges = a.Rows("tolerances"); !f.hasEdges {
		f.drawn.omitted = "No edges are shown: this result has --layout none, which leaves out their tolerances."
		return f, nil
	}
	return f, f.readEdges(ctx, m.Workers)
}

func (f *solution) sample() *sample { return f.drawn }

// replacing returns the tolerance at which an edge of the solution is given up: what it costs to do without it.
func (e *edge) replacing(isMax bool) float64 {
	if isMax || e.load < 0 {
		return e.lower
	}
	return e.upper
}

func (f *solution) readEdges(ctx context.Context, workers int) error {
	columns := edgeColumns(stored.Float("lower"), stored.Float("upper"), f.Tables.Use)
	columns = append(columns, stored.Bool("essential").IfPresent())
	if !f.isFlow {
		columns = append(columns, stored.Int("swap_edge").IfPresent(),
			stored.Int("lower_swap_edge").IfPresent(), stored.Int("upper_swap_edge").IfPresent())
	}
	isMax := !f.Objective.LessIsBetter
	tightest, closest := newRanking(tableRows, byMargin), newRanking(tableRows, byMargin)
	vital := newRanking(tableRows, func(a, b edge) int {
		if f.isFlow {
			return cmp.Or(cmp.Compare(math.Abs(b.load), math.Abs(a.load)), byMargin(a, b))
		}
		return cmp.Or(cmp.Compare(b.replacing(isMax), a.replacing(isMax)), byRow(a, b))
	})
	fixed, counts := newRanking(tableRows, byRow), make([]census, workers)
	err := f.Scan(ctx, "tolerances", workers, columns, func(worker int, b *stored.Batch) error {
		c := b.Columns[edgeColumnCount:]
		for i := range b.Rows {
			e := readEdge(b, i, c[0].Floats[i], c[1].Floats[i])
			var inUse bool
			switch {
			case f.isFlow:
				e.load, inUse = c[2].Floats[i], c[2].Floats[i] != 0
			case c[4] != nil:
				e.swap, inUse = rowAt(c[4], i), c[2].Bools[i]
			case e.lower < e.upper:
				e.swap, inUse = rowAt(c[5], i), c[2].Bools[i]
			default:
				e.swap, inUse = rowAt(c[6], i), c[2].Bools[i]
			}
			// An edge with no limit is needed whatever its weight. One with a limit may be needed too, for part of its work.
			essential := math.IsInf(e.replacing(isMax), 1)
			if c[3] != nil && !c[3].IsNull(i) {
				essential = c[3].Bools[i]
			} else if c[3] != nil && inUse && !essential {
				f.undecided.Add(1)
			}
			switch {
			case !inUse:
			case essential:
				e.level = Critical
			case e.margin < tightMargin:
				e.level = Risky
			default:
				e.level = Safe
			}
			counts[worker].add(&e)
			f.drawn.offer(worker, &e, b, i)
			switch limited := !math.IsInf(e.margin, 1); {
			case limited && inUse:
				tightest.offer(&e, b, i)
			case limited:
				closest.offer(&e, b, i)
			}
			if e.level == Critical {
				fixed.offer(&e, b, i)
			} else if inUse {
				vital.offer(&e, b, i)
			}
		}
		return nil
	})
	f.census, f.tightest, f.closest, f.vital, f.fixed = sumOf(counts), tightest.Items(), closest.Items(), vital.Items(), fixed.Items()
	return err
}
