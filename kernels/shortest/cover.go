package shortest

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// cover finds, for each tree edge, the chord of least slack that leads into the subtree below it or, unless inward,
// out of that subtree. The first limits how far the edge can rise, and the second how far it can fall.
type cover struct {
	inward bool
	limits []limit     // by place
	nodes  []coverNode // by place
}

// limit is a chord's slack and edge.
type limit struct {
	slack float64
	edge  int32
}

// coverNode has all that a climb needs of a place, in one cache line. top is a union-find that skips the edges that have
// their limit, and end is where the subtree ends.
type coverNode struct{ top, parent, end int32 }

func newCover(inward bool, nodes []coverNode) *cover {
	return &cover{inward, flat.Filled(len(nodes), limit{edge: search.None}), nodes}
}

func (c *cover) ends(chord *chord) (inside, outside int32) {
	if c.inward {
		return chord.to, chord.from
	}
	return chord.from, chord.to
}

func (c *cover) find(place int32) int32 {
	for nodes := c.nodes; nodes[place].top != place; place = nodes[place].top {
		nodes[place].top = nodes[nodes[place].top].top
	}
	return place
}

func (c *cover) below(place, root int32) bool { return root <= place && place < c.nodes[root].end }

// needs reports whether the chord would still limit an edge. It only reads, so it can run in parallel between rounds.
func (c *cover) needs(chord *chord) bool {
	inside, outside := c.ends(chord)
	return !c.below(outside, c.nodes[inside].top)
}

// offer climbs from each chord's inside end to its lowest common ancestor with the other, giving its slack to the
// edges that have no limit yet.
func (c *cover) offer(chords []chord) {
	var starts [256]int32
	for run := range slices.Chunk(chords, len(starts)) {
		// These reads do not wait for each other, so their cache misses overlap.
		for i := range run {
			inside, _ := c.ends(&run[i])
			starts[i] = c.nodes[c.nodes[inside].top].top
		}
		for i := range run {
			_, outside := c.ends(&run[i])
			for place := c.find(starts[i]); !c.below(outside, place); place = c.find(place) {
				c.limits[place], c.nodes[place].top = run[i].limit, c.nodes[place].parent
			}
		}
	}
	// A top comes earlier in preorder, so one pass points every place straight at its own.
	for place := range c.nodes {
		c.nodes[place].top = c.nodes[c.nodes[place].top].top
	}
}

// coverAll finds the limits of all tree edges. In a dense network the few chords of least slack settle nearly all of
// them, so it takes those first and then sorts only the chords that still matter.
func (t *Tree) coverAll(ctx context.Context, workers int, nodes []coverNode) error {
	t.rise, t.fall = newCover(true, nodes), newCover(false, append(flat.Make[coverNode](len(nodes))[:0], nodes...))
	done := -1.0
	for _, most := range t.rounds(len(nodes)) {
		chords := sortChords(workers, t.chords(workers, done, most))
		flat.Together(workers, func() { t.rise.offer(chords) }, func() { t.fall.offer(chords) })
		if err := ctx.Err(); err != nil {
			return err
		}
		done = most
	}
	t.rise.nodes, t.fall.nodes = nil, nil
	return nil
}
