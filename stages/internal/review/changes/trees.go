package changes

import (
	"cmp"
	"context"
	"math"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// compareTrees finds where the network has split and, in a spanning tree, the bridges that have come and gone.
func (c *comparison) compareTrees(ctx context.Context) error {
	split, err := c.findSplits(ctx)
	if err != nil || !c.problem.Tables.Bridges {
		return err
	}
	before, after := map[key]bool{}, map[key]bool{}
	return cmp.Or(
		c.scanBridges(ctx, c.before, func(e edgeRow) error { before[c.keys.of(e)] = true; return nil }),
		c.scanBridges(ctx, c.after, func(e edgeRow) error {
			if after[c.keys.of(e)] = true; before[c.keys.of(e)] {
				return nil
			}
			change := e.change(NewCut)
			change.Edge = e.number()
			return c.emit(change)
		}),
		c.scanBridges(ctx, c.before, func(e edgeRow) error {
			if after[c.keys.of(e)] || split[e.number()] {
				return nil
			}
			return c.emit(e.change(FormerCut))
		}))
}

func (c *comparison) scanBridges(ctx context.Context, r analysis.Result, each func(e edgeRow) error) error {
	return scanEdges(ctx, r, "tolerances", 1, []stored.Column{stored.Bool("in_tree"), stored.Float("swap_edge")}, func(_ int, e edgeRow) error {
		if e.more(0) == 0 || !math.IsNaN(e.more(1)) {
			return nil
		}
		return each(e)
	})
}

// findSplits emits the edges of the baseline's tree whose ends today's tree does not join, and returns their rows. Two
// nodes that were connected have come apart, or one has gone, just if there is such an edge.
func (c *comparison) findSplits(ctx context.Context) (map[int64]bool, error) {
	split, joined := map[int64]bool{}, parts{}
	scan := func(r analysis.Result, each func(e edgeRow, src, dst uint64) error) error {
		return scanEdges(ctx, r, "tolerances", 1, []stored.Column{stored.Bool("in_tree")}, func(_ int, e edgeRow) error {
			if e.more(0) == 0 {
				return nil
			}
			return each(e, joined.of(word(e.columns[srcColumn], e.i, 0)), joined.of(word(e.columns[dstColumn], e.i, 0)))
		})
	}
	if c.differing == 0 {
		return split, nil
	}
	return split, cmp.Or(
		scan(c.after, func(_ edgeRow, src, dst uint64) error { joined.join(src, dst); return nil }),
		scan(c.before, func(e edgeRow, src, dst uint64) error {
			if src == dst {
				return nil
			}
			split[e.number()] = true
			return c.emit(e.change(Split))
		}))
}

// parts is a union-find of nodes: each has a parent, unless it stands for its part.
type parts map[uint64]uint64

func (p parts) of(node uint64) uint64 {
	for {
		parent, has := p[node]
		if !has {
			return node
		}
		if above, has := p[parent]; has {
			p[node], parent = above, above
		}
		node = parent
	}
}

// join takes the nodes that stand for two parts.
func (p parts) join(a, b uint64) {
	if a != b {
		p[a] = b
	}
}
