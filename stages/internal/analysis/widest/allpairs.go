package widest

import (
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/index"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// analyseAllPairs writes the edges table of every two nodes of a set, without listing the pairs.
func analyseAllPairs(ctx context.Context, env *analysis.Env, network index.Indexed, set *load.PairSet) error {
	if err := set.CheckSize(network.Edges.Nodes.Len(), false); err != nil {
		return err
	}
	phase := env.Monitor.Start("count pairs", 0)
	census, err := newCensus(env, network, set)
	if err != nil {
		phase.End()
		return err
	}
	layout := tables.NewRoutes(env, network.Edges, nil)
	layout.WithBackup, env.Out.Census = true, census
	layout.RecordPairs()
	if census.all.HasZeros() {
		layout.NoteZeros()
	}
	phase.End()

	chunks, count := network.Edges.Chunks(ctx)
	byWorker := make([]edgeRows, env.Workers)
	return result.Write(ctx, env.Out, result.Table[load.Chunk]{
		Name: "edges", Fields: layout.UsageFields(), Shards: chunks, Total: count, Split: network.Edges.Split(env.Cluster),
		Fill: func(ctx context.Context, worker int, chunk load.Chunk, rows *result.Rows) error {
			w := &byWorker[worker]
			return chunk(ctx, func(batch *load.EdgeBatch) error {
				w.edges.Reset()
				w.uses = w.uses[:0]
				census.all.Each(&batch.Shard, func(e int, use *widest.Dependence) {
					w.edges.Add(kernels.RangedEdge{Edge: batch.Edge(e), Range: use.Range}, batch.IDs, e)
					if use.Routes == 0 {
						w.uses = append(w.uses, tables.Usage{})
						return
					}
					usage := tables.Usage{Routes: use.Routes, Degrades: use.Degrades, DemandAtRisk: use.DemandAtRisk, Backup: use.Backup}
					w.uses = append(w.uses, tables.ForestUsage(usage, use.Range.Min, use.Empty))
				})
				return layout.AppendUsage(rows, &w.edges, w.uses)
			})
		},
	})
}

func newCensus(env *analysis.Env, network index.Indexed, set *load.PairSet) (c *census, err error) {
	c = &census{index: network.Index, edges: network.Edges, names: network.Edges.Nodes.Names()}
	if set.Among == nil {
		c.all = network.Index.AllPairs(nil, nil)
		return c, nil
	}
	c.names, c.memberOf = set.Among, make([]int32, network.Edges.Nodes.Len())
	if c.nodes, err = set.Find(env.Run, network.Edges); err != nil {
		return nil, err
	}
	known := []int32{} // nil would stand for all nodes
	var weights []float64
	for member, node := range c.nodes {
		if node == ids.Unknown {
			continue
		}
		if known, c.memberOf[node] = append(known, node), int32(member); set.Weights != nil {
			weights = append(weights, set.Weights[member])
		}
	}
	c.all = network.Index.AllPairs(known, weights)
	return c, nil
}
