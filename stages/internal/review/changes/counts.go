package changes

import (
	"cmp"
	"context"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review/findings"
)

// This file is for results that do not say what has become of each pair.

// findVanished is for a job that asks about all nodes. It emits a split for each edge on the baseline's routes that has lost
// an end: the pairs of that node are no longer asked about, so none shows as cut off. Without a pairs table, it does the
// same where the ends are left with a width of 0.
func (c *comparison) findVanished(ctx context.Context) error {
	if c.network == nil || len(c.moved) == 0 || c.after.Option("pairs")+c.after.Option("to")+c.after.Option("among") != "" {
		return nil
	}
	apart := func(src, dst string) bool {
		return c.network.Nodes.Number(src) == ids.Unknown || c.network.Nodes.Number(dst) == ids.Unknown
	}
	if c.after.Manifest.Pairs != nil && c.after.Manifest.ZeroIsCut && !c.after.Directed {
		joined, err := routeComponents(ctx, c.after)
		if err != nil {
			return err
		}
		apart = func(src, dst string) bool { return joined(src) == ids.Unknown || joined(src) != joined(dst) }
	}
	return scanEdges(ctx, c.before, "edges", 1, []stored.Column{stored.Float("weight")}, func(_ int, e edgeRow) error {
		if _, moved := c.moved[e.number()]; !moved || c.before.CarriesNothing(e.more(0)) {
			return nil
		}
		if change := e.change(Split); apart(change.Src, change.Dst) {
			return c.emit(change)
		}
		return nil
	})
}

// tally counts a result's pairs, and those whose route carries nothing.
func tally(ctx context.Context, r analysis.Result) (connected, void, total int64, err error) {
	if record := r.Manifest.Pairs; record != nil {
		void = findings.Void(r)
		return record.Statuses[result.OK] - void, void, record.Total(), nil
	}
	err = r.Scan(ctx, "pairs", 1, []stored.Column{stored.Text("status"), stored.Float("value")}, func(_ int, b *stored.Batch) error {
		for i, value := range b.Columns[1].Floats {
			if total++; r.Connects(b.Columns[0].String(i), value) {
				connected++
			} else if b.Columns[0].String(i) == result.OK {
				void++
			}
		}
		return nil
	})
	return connected, void, total, err
}

// compareCounts stands in for compareCuts. An edge is a new cut if it cuts off more pairs, and the pairs and routes are as
// many as they were. If they are not, it must have cut off none, though the baseline's routes joined its ends.
func (c *comparison) compareCounts(ctx context.Context) error {
	old, now := &pairTable{result: c.before}, &pairTable{result: c.after}
	oldConnected, oldVoid, oldTotal, errBefore := tally(ctx, c.before)
	connected, void, total, errAfter := tally(ctx, c.after)
	// The last release did not count the failures that leave a width of 0, nor describe its network.
	withZeros := c.before.Manifest.Network() != nil
	if err := cmp.Or(errBefore, errAfter, old.readCutting(ctx, c.keys, withZeros), now.readCutting(ctx, c.keys, withZeros)); err != nil {
		return err
	}
	// More pairs of width 0 may be new, or have had no route.
	if fallen := min(void-oldVoid, oldConnected-connected); fallen > 0 && c.after.Manifest.Pairs != nil {
		name, change := c.after.Manifest.Pairs.Worst[0].Example, newChange(Status)
		change.Src, change.Dst, change.After, change.BeforeText, change.AfterText = name.Src, name.Dst, float64(fallen), result.OK, "width_0"
		if err := c.emit(change); err != nil {
			return err
		}
	}
	before, after, same := old.cutsByKey(), now.cutsByKey(), oldTotal == total && oldConnected == connected
	found := cutChanges{map[key]bool{}, map[key]bool{}}
	for k, pairs := range after {
		if before[k] == 0 || (same && pairs > before[k]) {
			found.gained[k] = true
		}
	}
	for k := range before {
		if after[k] == 0 && connected >= oldConnected {
			found.lost[k] = true
		}
	}
	if len(found.gained) > 0 && !same {
		joined, err := routeComponents(ctx, c.before)
		err = cmp.Or(err, scanEdges(ctx, c.after, "edges", 1, nil, func(_ int, e edgeRow) error {
			if k := c.keys.of(e); found.gained[k] {
				if edge := e.change(NewCut); joined(edge.Src) == ids.Unknown || joined(edge.Src) != joined(edge.Dst) {
					delete(found.gained, k)
				}
			}
			return nil
		}))
		if err != nil {
			return err
		}
	}
	return cmp.Or(c.listCuts(ctx, now, NewCut, found.gained, before, after), c.listCuts(ctx, old, FormerCut, found.lost, before, after))
}
