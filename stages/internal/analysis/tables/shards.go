package tables

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// DenseSlice is how many edges make a slice. The dense table is cut into slices of each pair's edges, so that
// a shard is no larger on a large network.
const DenseSlice = 1 << 18

// DenseSlices returns how many slices each pair has in the dense table.
func (p *Routes) DenseSlices() int { return (p.edges.Len() + DenseSlice - 1) / DenseSlice }

// Fetch gets a cluster's task what it needs for the units from to to-1 of the tolerances table. A unit is a pair in
// the sparse layout, and one slice of a pair in the dense. pairOf gives the pair of a unit.
type Fetch func(ctx context.Context, from, to int, pairOf func(unit int) int) error

// WriteSparse writes the sparse tolerances table. size tells about how many rows pair i has, and add appends them,
// with scratch space of its worker's own.
func (p *Routes) WriteSparse(ctx context.Context, size func(i int) int64, fetch Fetch, add func(rows *result.Rows, i int, scratch *Edges) error) error {
	// A shard is a run of pairs with about the same number of rows as the others.
	starts, rows := []int{0}, int64(0)
	for i := range p.pairs.Len() {
		if rows += size(i); rows >= result.ShardRows || i == p.pairs.Len()-1 {
			starts, rows = append(starts, i+1), 0
		}
	}
	shards := len(starts) - 1
	byWorker := make([]Edges, p.env.Workers)
	return result.Write(ctx, p.env.Out, result.Table[int]{
		Name: "tolerances", Fields: p.sparseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: distribute.Ranges(shards, p.env.Cluster.Tasks(shards, result.TaskRows/result.ShardRows), func(ctx context.Context, from, to int) error {
			return fetch(ctx, starts[from], starts[to], func(unit int) int { return unit })
		}),
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) error {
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
func (p *Routes) WriteDense(ctx context.Context, outcome func(i int) Outcome, fetch Fetch, list func(i, slice int, limited *Edges) error) error {
	var routed []int
	for i := range p.pairs.Len() {
		if outcome(i).Hops > 0 {
			routed = append(routed, i)
		}
	}
	p.announceDense(len(routed))

	// A shard is one slice of one pair's edges or, on a small network, several whole pairs.
	perPair, perShard := p.DenseSlices(), max(DenseSlice/p.edges.Len(), 1)
	units, pairOf := len(routed)*perPair, func(unit int) int { return routed[unit/perPair] }
	shards := (units + perShard - 1) / perShard
	byWorker := make([]Edges, p.env.Workers)
	return result.Write(ctx, p.env.Out, result.Table[int]{
		Name: "tolerances", Fields: p.denseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: distribute.Ranges(shards, p.env.Cluster.Tasks(shards, p.denseTaskRows()/DenseSlice), func(ctx context.Context, from, to int) error {
			return fetch(ctx, from*perShard, min(to*perShard, units), pairOf)
		}),
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) error {
			limited := &byWorker[worker]
			for unit := shard * perShard; unit < min((shard+1)*perShard, units); unit++ {
				limited.Reset()
				if err := list(pairOf(unit), unit%perPair, limited); err != nil {
					return err
				}
				if err := p.appendSlice(rows, pairOf(unit), unit%perPair, limited.List); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func (p *Routes) appendSlice(rows *result.Rows, i, slice int, limited []kernels.RangedEdge) error {
	from, to := slice*DenseSlice, min((slice+1)*DenseSlice, p.edges.Len())
	first, last := p.edges.Row(from), p.edges.Row(to-1)
	limited = slices.DeleteFunc(limited, func(edge kernels.RangedEdge) bool { return edge.Row < first || edge.Row > last })
	slices.SortFunc(limited, func(a, b kernels.RangedEdge) int { return cmp.Compare(a.Row, b.Row) })
	return p.appendDense(rows, i, from, to, limited)
}
