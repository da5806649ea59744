package changes

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

func hasPairsTable(r stored.Result) bool {
	_, found := r.Rows("pairs")
	return found
}

// findLost stands in for comparePairs where a result has no pairs table. It finds the pairs that have lost their route:
// they have none today, but the baseline's routes joined their ends.
func (c *comparison) findLost(ctx context.Context) error {
	census := c.after.Census
	if census == nil {
		c.note("Pairs were not compared: one of the results was written with --layout edges.")
		return nil
	}
	c.note("The pairs' values and routes were not compared, and new cuts were found from the edges' counts: one of the results was written with --layout edges.")
	var unrouted int64
	for group := range census.Groups() {
		if group.Status == result.Unreachable || group.Status == result.UnknownNode {
			unrouted += group.Count
		}
	}
	if unrouted == 0 {
		return nil
	}
	// Where edges are one-way, or nodes cannot be passed, routes that meet do not make another.
	network := c.before.Manifest.Network()
	barred := network != nil && network.NoTransit > 0
	if was := c.before.Manifest.Pairs; (c.problem.Directed || barred) && (was == nil || was.Statuses[result.OK]+was.Statuses[result.SameNode] < was.Total()) {
		c.undecided = unrouted
		c.note("Whether the pairs without a route had one is not known: this network needs a pairs table in both results for that.")
		return nil
	}
	joined, err := routeComponents(ctx, c.before)
	if err != nil {
		return err
	}
	for group := range census.Lost(joined) {
		name, change := census.Name(group), newChange(Status)
		change.Pair, change.PairID, change.Src, change.Dst = name.Row, name.ID, name.Src, name.Dst
		if change.BeforeText, change.AfterText = result.OK, group.Status; name.Row < 0 {
			change.After = float64(group.Count)
		}
		if err := c.emit(change); err != nil {
			return err
		}
	}
	return nil
}

// routeComponents returns a function that gives the same number to nodes that a result's routes join, and ids.Unknown
// to a node on none.
func routeComponents(ctx context.Context, r analysis.Result) (func(node string) int32, error) {
	nodes := ids.New()
	var up, src, dst []int32
	find := func(node int32) int32 {
		for up[node] != node {
			up[node] = up[up[node]]
			node = up[node]
		}
		return node
	}
	err := r.Scan(ctx, "edges", 1, []stored.Column{stored.Text("src"), stored.Text("dst"), stored.Int("routes"), stored.Float("weight")}, func(_ int, b *stored.Batch) error {
		src, dst = slices.Grow(src[:0], b.Rows)[:b.Rows], slices.Grow(dst[:0], b.Rows)[:b.Rows]
		nodes.Add(b.Columns[0], src)
		nodes.Add(b.Columns[1], dst)
		for len(up) < nodes.Len() {
			up = append(up, int32(len(up)))
		}
		for i, routes := range b.Columns[2].Ints {
			if routes > 0 && !r.CarriesNothing(b.Columns[3].Floats[i]) {
				up[find(src[i])] = find(dst[i])
			}
		}
		return nil
	})
	return func(name string) int32 {
		if node := nodes.Number(name); node != ids.Unknown {
			return find(node)
		}
		return ids.Unknown
	}, err
}

// pairs returns how many pairs a change of status stands for. Pairs that were not listed share one row.
func (c Change) pairs() int64 {
	if c.Pair < 0 && c.After > 0 {
		return int64(c.After)
	}
	return 1
}
