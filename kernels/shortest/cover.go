package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// cover gives each tree edge the first arc, in order of slack, that has one given end below the edge and the other
// not. An arc into the subtree limits the edge's rise, and an arc out of it limits the edge's fall.
type cover struct {
	limits []limit // by place
	top    []int32 // a union-find that skips the edges that have their limit
}

type limit struct {
	slack float64
	edge  int32
}

// chord is an arc outside the tree, between two places.
type chord struct {
	limit
	from, to int32
}

func newCover(places int) *cover {
	c := &cover{flat.Filled(places, limit{edge: search.None}), flat.Make[int32](places)}
	for place := range c.top {
		c.top[place] = int32(place)
	}
	return c
}

func (c *cover) find(place int32) int32 {
	for c.top[place] != place {
		c.top[place] = c.top[c.top[place]]
		place = c.top[place]
	}
	return place
}

// climb gives the limit to the edges without one from inside up to its lowest common ancestor with outside.
func (t *Tree) climb(c *cover, inside, outside int32, l limit) {
	for place := c.find(inside); !t.below(outside, place); place = c.find(place) {
		c.limits[place], c.top[place] = l, t.parent[place]
	}
}

func (t *Tree) below(place, root int32) bool { return root <= place && place < t.end[root] }

// coverAll finds the limits of all tree edges. In a dense network the few arcs of least slack settle nearly all of
// them, so it takes those first and then sorts only the arcs that still matter.
func (t *Tree) coverAll(ctx context.Context, workers int) error {
	t.rise, t.fall = newCover(len(t.parent)), newCover(len(t.parent))
	done := -1.0
	for _, most := range t.rounds() {
		chords := t.sortedChords(workers, done, most)
		flat.Together(workers,
			func() {
				for _, c := range chords {
					t.climb(t.rise, c.to, c.from, c.limit)
				}
				t.rise.flatten()
			},
			func() {
				for _, c := range chords {
					t.climb(t.fall, c.from, c.to, c.limit)
				}
				t.fall.flatten()
			})
		if err := ctx.Err(); err != nil {
			return err
		}
		done = most
	}
	t.rise.top, t.fall.top = nil, nil
	return nil
}

// flatten points every place straight at its top, which in preorder comes earlier.
func (c *cover) flatten() {
	for place, top := range c.top {
		c.top[place] = c.top[top]
	}
}

// rounds returns the largest slack of each round. They change only the speed.
func (t *Tree) rounds() []float64 {
	const sampled, perNode = 4096, 4
	var sample []chord
	stride := len(t.network.Src)/sampled + 1
	for edge := 0; edge < len(t.network.Src); edge += stride {
		sample = t.appendChords(sample, int32(edge))
	}
	first := perNode * len(t.parent) / stride
	if first >= len(sample) {
		return []float64{math.Inf(1)}
	}
	slacks := make([]float64, len(sample))
	for i, c := range sample {
		slacks[i] = c.slack
	}
	slices.Sort(slacks)
	return []float64{slacks[first], math.Inf(1)}
}

// appendChords appends the arcs of an edge, unless it is a loop, in the tree, or out of reach.
func (t *Tree) appendChords(chords []chord, edge int32) []chord {
	src, dst, length := t.nodes[t.network.Src[edge]], t.nodes[t.network.Dst[edge]], t.network.Weight[edge]
	if src.place == search.None || src.place == dst.place || src.edge == edge || dst.edge == edge {
		return chords
	}
	chords = append(chords, chord{limit{t.slack(src.distance, length, dst.distance), edge}, src.place, dst.place})
	if !t.directed {
		chords = append(chords, chord{limit{t.slack(dst.distance, length, src.distance), edge}, dst.place, src.place})
	}
	return chords
}

// sortedChords returns the arcs with a slack above done and up to most that can still limit a tree edge, in order of
// slack and then of edge.
func (t *Tree) sortedChords(workers int, done, most float64) []chord {
	const pieceEdges = 1 << 14
	edges := len(t.network.Src)
	pieces, scratch := make([][]chord, (edges+pieceEdges-1)/pieceEdges), make([][]chord, workers)
	flat.Each(workers, len(pieces), func(worker, piece int) {
		chords := scratch[worker][:0]
		for edge := piece * pieceEdges; edge < min((piece+1)*pieceEdges, edges); edge++ {
			chords = t.appendChords(chords, int32(edge))
		}
		scratch[worker] = chords
		pieces[piece] = slices.Clone(slices.DeleteFunc(chords, func(c chord) bool {
			return c.slack <= done || c.slack > most || t.below(c.from, t.rise.top[c.to]) && t.below(c.to, t.fall.top[c.from])
		}))
	})
	chords := slices.Concat(pieces...)
	order, keys := flat.Make[int32](len(chords)), flat.Make[int64](len(chords))
	for i, c := range chords {
		order[i], keys[i] = int32(i), int64(math.Float64bits(c.slack))
	}
	forest.SortByRow(order, keys)
	sorted := flat.Make[chord](len(chords))
	flat.Ranges(workers, len(sorted), func(from, to int) {
		for i := from; i < to; i++ {
			sorted[i] = chords[order[i]]
		}
	})
	return sorted
}
