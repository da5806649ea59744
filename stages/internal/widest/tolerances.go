package widest

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

func (a *analysis) writeSparse(ctx context.Context, found *findings) error {
	// A shard is a run of pairs with about the same number of rows as the others.
	starts, size := []int{0}, int64(0)
	for i := range a.routes {
		size += int64(a.routes[i].Hops)
		if gate := a.gates.Of(i); gate >= 0 {
			size += found.rivals.Count(gate)
		}
		if size >= run.ShardRows || i == len(a.routes)-1 {
			starts, size = append(starts, i+1), 0
		}
	}
	shards := len(starts) - 1
	byWorker := make([]results.Edges, a.run.Workers)
	return run.Write(ctx, a.run, run.Table[int]{
		Name: "tolerances", Fields: a.tables.SparseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, a.run.Tasks(shards, run.TaskRows/run.ShardRows), func(ctx context.Context, from, to int) error {
			return found.fetch(ctx, starts[from], starts[to], func(i int) int { return i })
		}),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			for i := starts[shard]; i < starts[shard+1]; i++ {
				if err := found.appendSparse(rows, i, &byWorker[worker]); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func (f *findings) appendSparse(rows *run.Rows, i int, edges *results.Edges) error {
	edges.Reset()
	edges.List = f.Index.Steps(&f.routes[i], edges.List)
	if f.usedIDs != nil {
		for _, step := range edges.List {
			edges.IDs.AppendFrom(f.usedIDs, f.useAt(step.Row))
		}
	}
	if err := f.tables.AppendRoute(rows, i, edges); err != nil {
		return err
	}

	// One pair can have most of the network as rivals, so they go out a block at a time.
	edges.Reset()
	err := f.addRivals(i, 0, edges, func() error {
		if len(edges.List) < run.BlockRows {
			return nil
		}
		defer edges.Reset()
		return f.tables.AppendRivals(rows, i, edges)
	})
	if err != nil {
		return err
	}
	return f.tables.AppendRivals(rows, i, edges)
}

func (a *analysis) writeDense(ctx context.Context, found *findings) error {
	var routed []int
	for i := range a.routes {
		if a.routes[i].Hops > 0 {
			routed = append(routed, i)
		}
	}
	a.tables.AnnounceDense(len(routed))

	// A shard is one slice of one pair's edges or, on a small network, several whole pairs.
	pieces, perShard := len(routed)*found.slices, max(denseSlice/a.Edges.Len(), 1)
	shards := (pieces + perShard - 1) / perShard
	byWorker := make([]results.Edges, a.run.Workers)
	return run.Write(ctx, a.run, run.Table[int]{
		Name: "tolerances", Fields: a.tables.DenseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, a.run.Tasks(shards, a.tables.DenseTaskRows()/denseSlice), func(ctx context.Context, from, to int) error {
			return found.fetch(ctx, from*perShard, min(to*perShard, pieces), func(i int) int { return routed[i] })
		}),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			for piece := shard * perShard; piece < min((shard+1)*perShard, pieces); piece++ {
				if err := found.appendDense(rows, routed[piece/found.slices], piece%found.slices, &byWorker[worker]); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func (f *findings) appendDense(rows *run.Rows, i, slice int, limited *results.Edges) error {
	from, to := slice*denseSlice, min((slice+1)*denseSlice, f.Edges.Len())
	first, last := f.Edges.Row(from), f.Edges.Row(to-1)
	limited.List = slices.DeleteFunc(f.Index.Steps(&f.routes[i], limited.List[:0]), func(step kernels.RangedEdge) bool {
		return step.Row < first || step.Row > last || step.Range == kernels.Unlimited()
	})
	if err := f.addRivals(i, slice, limited, func() error { return nil }); err != nil {
		return err
	}
	slices.SortFunc(limited.List, func(a, b kernels.RangedEdge) int { return cmp.Compare(a.Row, b.Row) })
	return f.tables.AppendDense(rows, i, from, to, limited.List)
}
