package routes

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
)

func (f *answers) edgeShards() int { return (len(f.usageOf) + result.ShardRows - 1) / result.ShardRows }

func (f *answers) writeEdges(ctx context.Context) error {
	shards := f.edgeShards()
	type scratch struct {
		edges tables.Edges
		uses  []tables.Usage
	}
	byWorker := make([]scratch, f.env.Workers)
	return result.Write(ctx, f.env.Out, result.Table[int]{
		Name: "edges", Fields: f.tables.UsageFields(), Shards: pipeline.Count(shards), Total: shards,
		Split: f.splitEdges(),
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) error {
			w := &byWorker[worker]
			w.edges.Reset()
			w.uses = w.uses[:0]
			for edge := shard * result.ShardRows; edge < min((shard+1)*result.ShardRows, len(f.usageOf)); edge++ {
				if f.usageOf[edge] == 0 {
					continue
				}
				s := f.usages[f.usageOf[edge]-1]
				if f.tables.WithBackup && s.Routes > 0 && s.Cuts == 0 {
					s.Backup = f.Network.Table.Row(int(f.widths.Backup(int32(edge))))
				}
				f.add(&w.edges, edge, s.Range)
				w.uses = append(w.uses, s.Usage)
			}
			return f.tables.AppendUsage(rows, &w.edges, w.uses)
		},
	})
}

// fetchLimits is a tables.Fetch.
func (f *answers) fetchLimits(ctx context.Context, from, to int, pairOf func(unit int) int) error {
	return f.limits.Fetch(ctx, distribute.Span(pairOf(from), pairOf(to-1)+1))
}

func (f *answers) writeSparse(ctx context.Context) error {
	return f.tables.WriteSparse(ctx, func(i int) int64 { return int64(f.rows[i]) }, f.fetchLimits,
		func(rows *result.Rows, i int, edges *tables.Edges) error {
			return f.limits.Each(int32(i), func(limits []limit, _ []byte) error { return f.appendSparse(rows, i, limits, edges) })
		})
}

func (f *answers) appendSparse(rows *result.Rows, i int, limits []limit, edges *tables.Edges) error {
	hops := f.outcomes[i].Hops
	edges.Reset()
	f.addLimits(edges, limits[:hops])
	if err := f.tables.AppendRoute(rows, i, edges); err != nil {
		return err
	}
	for rivals := range slices.Chunk(limits[hops:], result.BlockRows) {
		edges.Reset()
		f.addLimits(edges, rivals)
		if err := f.tables.AppendRivals(rows, i, edges); err != nil {
			return err
		}
	}
	return nil
}

func (f *answers) writeDense(ctx context.Context) error {
	return f.tables.WriteDense(ctx, func(i int) tables.Outcome { return f.outcomes[i] }, f.fetchLimits,
		func(i, _ int, limited *tables.Edges) error {
			return f.limits.Each(int32(i), func(limits []limit, _ []byte) error { f.addLimits(limited, limits); return nil })
		})
}
