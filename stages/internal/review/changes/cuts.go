package changes

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// compareCuts finds the edges that have become single points of failure, and those that no longer are.
func (c *comparison) compareCuts(ctx context.Context) error {
	stillCuts := map[key]bool{} // has the baseline's
	if err := c.scanCuts(ctx, c.before, func(e edgeRow, _ float64) error { stillCuts[c.keys.of(e)] = false; return nil }); err != nil {
		return err
	}
	former := len(stillCuts)
	err := c.scanCuts(ctx, c.after, func(e edgeRow, pairs float64) error {
		if seen, was := stillCuts[c.keys.of(e)]; was {
			if stillCuts[c.keys.of(e)] = true; !seen {
				former--
			}
			return nil
		}
		change := e.change(NewCut)
		change.Edge, change.After = e.number(), pairs
		return c.emit(change)
	})
	if err != nil || former == 0 {
		return err
	}
	return c.scanCuts(ctx, c.before, func(e edgeRow, pairs float64) error {
		if stillCuts[c.keys.of(e)] {
			return nil
		}
		change := e.change(FormerCut)
		change.Before = pairs
		return c.emit(change)
	})
}

// scanCuts calls each, in order, with the edges whose failure would cut off some pairs, or split a tree for good.
func (c *comparison) scanCuts(ctx context.Context, r stored.Result, each func(e edgeRow, pairs float64) error) error {
	if c.hasPairs() {
		return scanEdges(ctx, r, "edges", 1, []stored.Column{stored.Int("cuts")}, func(_ int, e edgeRow) error {
			if e.more(0) == 0 {
				return nil
			}
			return each(e, e.more(0))
		})
	}
	return scanEdges(ctx, r, "tolerances", 1, []stored.Column{stored.Bool("in_tree"), stored.Float("swap_edge")}, func(_ int, e edgeRow) error {
		if e.more(0) == 0 || !math.IsNaN(e.more(1)) {
			return nil
		}
		return each(e, none)
	})
}
