package widest

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// edgeRows is a worker's rows of the edges table for one batch.
type edgeRows struct {
	crossings []widest.Crossing
	edges     tables.Edges
	uses      []tables.Usage
	gates     []int32 // of each rival; -1 for an edge on a route
}

// writeEdges is the second pass over the edges. It finds the rivals, writes the edges table, and keeps what the
// tolerances table needs in found, unless that is nil.
func (a *routed) writeEdges(ctx context.Context, found *rivals) error {
	chunks, count := a.Edges.Chunks(ctx)
	split := a.Edges.Split(a.env.Cluster)
	if found != nil {
		split.Outputs = append(split.Outputs, found.outputs()...)
	}
	byWorker := make([]edgeRows, a.env.Workers)
	return result.Write(ctx, a.env.Out, result.Table[load.Chunk]{
		Name: "edges", Fields: a.tables.UsageFields(), Shards: chunks, Total: count, Split: split,
		Fill: func(ctx context.Context, worker int, chunk load.Chunk, rows *result.Rows) error {
			w := &byWorker[worker]
			return chunk(ctx, func(batch *load.EdgeBatch) error {
				a.findRows(batch, w)
				if found != nil {
					if err := rows.InOrder(found.keep(&w.edges, w.gates)); err != nil {
						return err
					}
				}
				return a.tables.AppendUsage(rows, &w.edges, w.uses)
			})
		},
	})
}

// findRows merges, by row, the batch's edges that are on a route with those that cross a gate.
func (a *routed) findRows(batch *load.EdgeBatch, w *edgeRows) {
	w.edges.Reset()
	w.uses, w.gates = w.uses[:0], w.gates[:0]
	if batch.Len() == 0 {
		return
	}
	w.crossings = a.gates.Cross(&batch.Shard, w.crossings[:0])
	crossings := w.crossings
	addRivalsBefore := func(end int) {
		for ; len(crossings) > 0 && int(crossings[0].Edge) < end; crossings = crossings[1:] {
			e, gate := int(crossings[0].Edge), crossings[0].Gate
			w.edges.Add(kernels.RangedEdge{Edge: batch.Edge(e), Range: crossings[0].Range}, batch.IDs, e)
			w.uses, w.gates = append(w.uses, tables.Usage{}), append(w.gates, gate)
		}
	}
	for _, use := range a.uses[a.useAt(batch.Row(0)):a.useAt(batch.Row(batch.Len()-1)+1)] {
		e := int(use.Row - batch.First)
		if batch.Rows != nil {
			e, _ = slices.BinarySearch(batch.Rows, use.Row)
		}
		if addRivalsBefore(e); len(crossings) > 0 && int(crossings[0].Edge) == e {
			crossings = crossings[1:]
		}
		usage := tables.Usage{Routes: int64(use.Routes), Degrades: int64(use.Degrades), DemandAtRisk: use.DemandAtRisk, Backup: use.Backup}
		usage = tables.ForestUsage(usage, use.Range.Min, int64(a.emptyOver[use.Row]))
		w.edges.Add(kernels.RangedEdge{Edge: batch.Edge(e), Range: use.Range}, batch.IDs, e)
		w.uses, w.gates = append(w.uses, usage), append(w.gates, -1)
	}
	addRivalsBefore(batch.Len())
}

// useAt returns the index of the first use at or after a row.
func (a *routed) useAt(row int64) int {
	i, _ := slices.BinarySearchFunc(a.uses, row, func(use widest.Use, row int64) int { return cmp.Compare(use.Row, row) })
	return i
}

// findZeros counts the routes of no positive width over each edge.
func (a *routed) findZeros() {
	if a.env.Problem.Objective.LessIsBetter {
		return
	}
	a.zeroed = slices.ContainsFunc(a.uses, func(use widest.Use) bool { return use.Backup >= 0 && use.Range.Min <= 0 })
	var empty []widest.Route
	for _, route := range a.routes {
		if route.Hops > 0 && route.Width <= 0 {
			empty = append(empty, route)
		}
	}
	if len(empty) > 0 {
		a.emptyOver = map[int64]int32{}
		for _, use := range a.Index.Uses(empty, nil) {
			a.emptyOver[use.Row] = use.Routes
		}
	}
}
