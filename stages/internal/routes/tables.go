package routes

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

func (f *Findings) edgeShards() int { return (len(f.stakeOf) + run.ShardRows - 1) / run.ShardRows }

func (f *Findings) writeEdges(ctx context.Context) error {
	shards := f.edgeShards()
	type scratch struct {
		edges results.Edges
		uses  []results.Use
	}
	byWorker := make([]scratch, f.run.Workers)
	return run.Write(ctx, f.run, run.Table[int]{
		Name: "edges", Fields: f.tables.UseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, f.run.Tasks(shards, run.TaskRows/run.ShardRows/max(f.senders, 1)), f.fetchStakes),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			w := &byWorker[worker]
			w.edges.Reset()
			w.uses = w.uses[:0]
			for edge := shard * run.ShardRows; edge < min((shard+1)*run.ShardRows, len(f.stakeOf)); edge++ {
				if f.stakeOf[edge] == 0 {
					continue
				}
				s := f.stakes[f.stakeOf[edge]-1]
				if f.tables.WithBackup && s.Routes > 0 && s.Cuts == 0 {
					s.Backup = f.Network.Table.Row(int(f.widths.Backup(int32(edge))))
				}
				f.add(&w.edges, edge, s.Range)
				w.uses = append(w.uses, s.Use)
			}
			return f.tables.AppendUses(rows, &w.edges, w.uses)
		},
	})
}

func (f *Findings) writeSparse(ctx context.Context) error {
	// A shard is a run of pairs with about the same number of rows as the others.
	starts, size := []int{0}, 0
	for i, rows := range f.rows {
		if size += int(rows); size >= run.ShardRows || i == len(f.rows)-1 {
			starts, size = append(starts, i+1), 0
		}
	}
	shards := len(starts) - 1
	byWorker := make([]results.Edges, f.run.Workers)
	return run.Write(ctx, f.run, run.Table[int]{
		Name: "tolerances", Fields: f.tables.SparseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, f.run.Tasks(shards, run.TaskRows/run.ShardRows), func(ctx context.Context, from, to int) error {
			return f.limits.Fetch(ctx, run.Span(starts[from], starts[to]))
		}),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			for i := starts[shard]; i < starts[shard+1]; i++ {
				err := f.limits.Each(int32(i), func(record []byte) error { return f.appendSparse(rows, i, record, &byWorker[worker]) })
				if err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func (f *Findings) appendSparse(rows *run.Rows, i int, record []byte, edges *results.Edges) error {
	routeBytes := f.outcomes[i].Hops * limitBytes
	edges.Reset()
	f.addLimits(edges, record[:routeBytes])
	if err := f.tables.AppendRoute(rows, i, edges); err != nil {
		return err
	}
	for rivals := range slices.Chunk(record[routeBytes:], run.BlockRows*limitBytes) {
		edges.Reset()
		f.addLimits(edges, rivals)
		if err := f.tables.AppendRivals(rows, i, edges); err != nil {
			return err
		}
	}
	return nil
}

// denseSlice is how many edges of one pair make a shard of the dense table.
const denseSlice = 1 << 18

func (f *Findings) writeDense(ctx context.Context) error {
	var routed []int
	for i, outcome := range f.outcomes {
		if outcome.Hops > 0 {
			routed = append(routed, i)
		}
	}
	f.tables.AnnounceDense(len(routed))

	// A shard is one slice of one pair's edges or, on a small network, several whole pairs.
	edges := len(f.Network.Src)
	perPair, perShard := (edges+denseSlice-1)/denseSlice, max(denseSlice/edges, 1)
	pieces := len(routed) * perPair
	shards := (pieces + perShard - 1) / perShard
	byWorker := make([]results.Edges, f.run.Workers)
	return run.Write(ctx, f.run, run.Table[int]{
		Name: "tolerances", Fields: f.tables.DenseFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: run.Ranges(shards, f.run.Tasks(shards, f.tables.DenseTaskRows()/denseSlice), func(ctx context.Context, from, to int) error {
			return f.limits.Fetch(ctx, run.Span(routed[from*perShard/perPair], routed[(min(to*perShard, pieces)-1)/perPair]+1))
		}),
		Fill: func(_ context.Context, worker, shard int, rows *run.Rows) error {
			for piece := shard * perShard; piece < min((shard+1)*perShard, pieces); piece++ {
				from := piece % perPair * denseSlice
				if err := f.appendDense(rows, routed[piece/perPair], from, min(from+denseSlice, edges), &byWorker[worker]); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func (f *Findings) appendDense(rows *run.Rows, i, from, to int, limited *results.Edges) error {
	return f.limits.Each(int32(i), func(record []byte) error {
		limited.Reset()
		f.addLimits(limited, record)
		first, last := f.Network.Table.Row(from), f.Network.Table.Row(to-1)
		list := slices.DeleteFunc(limited.List, func(edge kernels.RangedEdge) bool { return edge.Row < first || edge.Row > last })
		slices.SortFunc(list, func(a, b kernels.RangedEdge) int { return cmp.Compare(a.Row, b.Row) })
		return f.tables.AppendDense(rows, i, from, to, list)
	})
}
