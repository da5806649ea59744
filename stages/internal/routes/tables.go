package routes

import (
	"context"
	"slices"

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

// fetchLimits is a results.Fetch.
func (f *Findings) fetchLimits(ctx context.Context, from, to int, pairOf func(piece int) int) error {
	return f.limits.Fetch(ctx, run.Span(pairOf(from), pairOf(to-1)+1))
}

func (f *Findings) writeSparse(ctx context.Context) error {
	return f.tables.WriteSparse(ctx, func(i int) int64 { return int64(f.rows[i]) }, f.fetchLimits,
		func(rows *run.Rows, i int, edges *results.Edges) error {
			return f.limits.Each(int32(i), func(record []byte) error { return f.appendSparse(rows, i, record, edges) })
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

func (f *Findings) writeDense(ctx context.Context) error {
	return f.tables.WriteDense(ctx, func(i int) results.Outcome { return f.outcomes[i] }, f.fetchLimits,
		func(i, _ int, limited *results.Edges) error {
			return f.limits.Each(int32(i), func(record []byte) error { f.addLimits(limited, record); return nil })
		})
}
