package widest

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// edgeRows is a worker's rows of the edges table for one block.
type edgeRows struct {
	crossings []widest.Crossing
	edges     results.Edges
	uses      []results.Use
	gates     []int32 // of each rival; -1 for an edge on a route
}

// writeEdges is the second pass over the edges. It finds the rivals, writes the edges table, and keeps what the
// tolerances table needs in found, unless that is nil.
func (a *analysis) writeEdges(ctx context.Context, found *findings) error {
	parts, count := a.Edges.Parts(ctx)
	split := a.Edges.Split(a.run)
	if found != nil {
		found.gatherIn(&split)
	}
	byWorker := make([]edgeRows, a.run.Workers)
	return run.Write(ctx, a.run, run.Table[load.Part]{
		Name: "edges", Fields: a.tables.UseFields(), Shards: parts, Total: count, Split: split,
		Fill: func(ctx context.Context, worker int, part load.Part, rows *run.Rows) error {
			w := &byWorker[worker]
			return part(ctx, func(block *load.Block) error {
				a.findRows(block, w)
				if found != nil {
					if err := rows.InOrder(found.keep(&w.edges, w.gates)); err != nil {
						return err
					}
				}
				return a.tables.AppendUses(rows, &w.edges, w.uses)
			})
		},
	})
}

// findRows merges, by row, the block's edges that are on a route with those that cross a gate.
func (a *analysis) findRows(block *load.Block, w *edgeRows) {
	w.edges.Reset()
	w.uses, w.gates = w.uses[:0], w.gates[:0]
	if block.Len() == 0 {
		return
	}
	w.crossings = a.gates.Cross(&block.Shard, w.crossings[:0])
	crossings := w.crossings
	addRivalsBefore := func(end int) {
		for ; len(crossings) > 0 && int(crossings[0].Edge) < end; crossings = crossings[1:] {
			e, gate := int(crossings[0].Edge), crossings[0].Gate
			w.edges.Add(kernels.RangedEdge{Edge: block.Edge(e), Range: crossings[0].Range}, block.IDs, e)
			w.uses, w.gates = append(w.uses, results.Use{}), append(w.gates, gate)
		}
	}
	for _, use := range a.uses[a.useAt(block.Row(0)):a.useAt(block.Row(block.Len()-1)+1)] {
		e := int(use.Row - block.First)
		if block.Rows != nil {
			e, _ = slices.BinarySearch(block.Rows, use.Row)
		}
		if addRivalsBefore(e); len(crossings) > 0 && int(crossings[0].Edge) == e {
			crossings = crossings[1:]
		}
		stake := results.Use{Routes: use.Routes, Degrades: use.Degrades, DemandAtRisk: use.DemandAtRisk, Backup: use.Backup}
		if use.Backup < 0 {
			stake.Cuts = use.Routes
		}
		w.edges.Add(kernels.RangedEdge{Edge: block.Edge(e), Range: use.Range}, block.IDs, e)
		w.uses, w.gates = append(w.uses, stake), append(w.gates, -1)
	}
	addRivalsBefore(block.Len())
}

// useAt returns the index of the first use at or after a row.
func (a *analysis) useAt(row int64) int {
	i, _ := slices.BinarySearchFunc(a.uses, row, func(use widest.Use, row int64) int { return cmp.Compare(use.Row, row) })
	return i
}
