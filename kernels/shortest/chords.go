package shortest

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// chord is an arc outside the tree, between two places.
type chord struct {
	limit
	from, to int32
}

// rounds splits the chords into one or two rounds, and returns the largest slack of each. The first has about four
// chords a node, judged from a sample. The split changes only the speed.
func (t *Tree) rounds(places int) []float64 {
	const sampled, perNode = 4096, 4
	var sample []chord
	stride := len(t.network.Src)/sampled + 1
	for edge := 0; edge < len(t.network.Src); edge += stride {
		sample = t.appendChords(sample, int32(edge))
	}
	first := perNode * places / stride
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

// chords returns, in pieces and in order of edge, the chords with a slack above done and up to most that can still
// limit a tree edge.
func (t *Tree) chords(workers int, done, most float64) [][]chord {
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
			return c.slack <= done || c.slack > most || done >= 0 && !t.rise.needs(&c) && !t.fall.needs(&c)
		}))
	})
	return pieces
}

// sortChords joins the pieces in order of slack, keeping the order of ties. It first spreads them by the leading bits
// of their slacks, into buckets that can be sorted in parallel and in the cache.
func sortChords(workers int, pieces [][]chord) []chord {
	const shift = 48
	buckets := group.New[int, chord](1 << (63 - shift))
	for _, piece := range pieces {
		for i := range piece {
			buckets.Count(int32(math.Float64bits(piece[i].slack) >> shift))
		}
	}
	buckets.Allocate()
	for _, piece := range pieces {
		for _, c := range piece {
			buckets.Put(int32(math.Float64bits(c.slack)>>shift), c)
		}
	}

	sorted, starts := buckets.Items, slices.Compact(buckets.Starts()) // of the buckets that are not empty
	flat.Each(workers, len(starts)-1, func(_, b int) {
		bucket := sorted[starts[b]:starts[b+1]]
		if !slices.ContainsFunc(bucket, func(c chord) bool { return c.slack != bucket[0].slack }) {
			return
		}
		order, keys, unsorted := make([]int32, len(bucket)), make([]int64, len(bucket)), slices.Clone(bucket)
		for i, c := range bucket {
			order[i], keys[i] = int32(i), int64(math.Float64bits(c.slack))
		}
		forest.SortByKey(order, keys)
		for i, from := range order {
			bucket[i] = unsorted[from]
		}
	})
	return sorted
}
