package results

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// DenseSlice is how many edges of one pair make a shard of the dense table.
const DenseSlice = 1 << 18

// DenseSlices returns how many slices each pair has in the dense table.
func (p *Paths) DenseSlices() int { return (p.edges.Len() + DenseSlice - 1) / DenseSlice }

// Fetch gets a cluster's task what it needs for the pieces from to to-1 of the tolerances table. A piece is a pair in
// the sparse layout, and one slice of a pair in the dense. pairOf gives the pair of a piece.
type Fetch func(ctx context.Context, from, to int, pairOf func(piece int) int) error

// WriteSparse writes the sparse tolerances table. size tells about how many rows pair i has, and add appends them,
// with scratch space of its worker's own.
func (p *Paths) WriteSparse(ctx context.Context, size func(i int) int64, fetch Fetch, add func(rows *run.Rows, i int, scratch *Edges) error) error {
	// A shard is a run of pairs with about the same number of rows as the others.
	starts, rows := []int{0}, int64(0)
	for i := range p.pairs.Len() {
		if rows += size(i); rows >= run.ShardRows || i == p.pairs.Len()-1 {
			starts, rows = append(starts, i+1), 0
		}
	}
	shards := len(starts) - 1
	byWorker := make([]Edges, p.run.Workers)
	return run.Write(ctx, p.run, run.Table[int]{
		Name: "tolerances", Fields: p.sparseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, p.run.Tasks(shards, run.TaskRows/run.ShardRows), func(ctx context.Context, from, to int) error {
			return fetch(ctx, starts[from], starts[to], func(piece int) int { return piece })
		}),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			for i := starts[shard]; i < starts[shard+1]; i++ {
				if err := add(rows, i, &byWorker[worker]); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

// WriteDense writes the dense tolerances table. list adds pair i's edges that have a bound, in any order: at least
// those in the slice.
func (p *Paths) WriteDense(ctx context.Context, outcome func(i int) Outcome, fetch Fetch, list func(i, slice int, limited *Edges) error) error {
	var routed []int
	for i := range p.pairs.Len() {
		if outcome(i).Hops > 0 {
			routed = append(routed, i)
		}
	}
	p.announceDense(len(routed))

	// A shard is one slice of one pair's edges or, on a small network, several whole pairs.
	perPair, perShard := p.DenseSlices(), max(DenseSlice/p.edges.Len(), 1)
	pieces, pairOf := len(routed)*perPair, func(piece int) int { return routed[piece/perPair] }
	shards := (pieces + perShard - 1) / perShard
	byWorker := make([]Edges, p.run.Workers)
	return run.Write(ctx, p.run, run.Table[int]{
		Name: "tolerances", Fields: p.denseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, p.run.Tasks(shards, p.denseTaskRows()/DenseSlice), func(ctx context.Context, from, to int) error {
			return fetch(ctx, from*perShard, min(to*perShard, pieces), pairOf)
		}),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			limited := &byWorker[worker]
			for piece := shard * perShard; piece < min((shard+1)*perShard, pieces); piece++ {
				limited.Reset()
				if err := list(pairOf(piece), piece%perPair, limited); err != nil {
					return err
				}
				if err := p.appendSlice(rows, pairOf(piece), piece%perPair, limited.List); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func (p *Paths) appendSlice(rows *run.Rows, i, slice int, limited []kernels.RangedEdge) error {
	from, to := slice*DenseSlice, min((slice+1)*DenseSlice, p.edges.Len())
	first, last := p.edges.Row(from), p.edges.Row(to-1)
	limited = slices.DeleteFunc(limited, func(edge kernels.RangedEdge) bool { return edge.Row < first || edge.Row > last })
	slices.SortFunc(limited, func(a, b kernels.RangedEdge) int { return cmp.Compare(a.Row, b.Row) })
	return p.appendDense(rows, i, from, to, limited)
}
