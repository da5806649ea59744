package flow

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flow"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/result"
)

func (a *ranged) writeTolerances(ctx context.Context) error {
	layout := tables.NewEdgeColumns(a.env, a.rows.Table)
	fields := slices.Concat(layout.EdgeFields(), layout.RangeFields(), result.Floats("flow", "reduced_cost", "marginal_left", "marginal_right"),
		result.Nullable(result.Fields(column.Bool, "essential")))
	byWorker := make([]tables.Edges, a.env.Workers)
	return result.WriteRows(ctx, a.env.Out, "tolerances", fields, len(a.Flow), func(worker, from, to int, columns []column.Vector) {
		edges := &byWorker[worker]
		edges.Reset()
		for arc := from; arc < to; arc++ {
			row := int(a.firstRow[arc])
			edges.Add(kernels.RangedEdge{Edge: a.rows.Edge(row), Range: a.limits[arc].Range}, a.rows.IDs, row)
		}
		ranges := layout.AppendEdges(columns, edges, 0, to-from)
		columns = layout.AppendRanges(ranges, edges.List)
		// The kernel's tolerances are exact decimals, where a difference of doubles is not.
		for i, limits := range a.limits[from:to] {
			ranges[0].Floats[i], ranges[1].Floats[i] = limits.Lower, limits.Upper
		}
		for c, values := range [][]float64{a.Flow, a.ReducedCost, a.MarginalLeft, a.MarginalRight} {
			columns[c].Floats = append(columns[c].Floats, values[from:to]...)
		}
		for _, need := range a.needs[from:to] {
			if essential := &columns[len(columns)-1]; need == flow.Undecided {
				essential.AppendNull()
			} else {
				essential.AppendBool(need == flow.Essential)
			}
		}
	})
}

func (a *ranged) writeNodes(ctx context.Context) error {
	names := a.rows.Table.Nodes.Names()
	fields := append([]column.Field{{Name: "node", Kind: names.Kind}}, result.Floats("potential")...)
	return result.WriteRows(ctx, a.env.Out, "nodes", fields, len(a.Potential), func(_, from, to int, columns []column.Vector) {
		for v := from; v < to; v++ {
			columns[0].AppendFrom(names, v)
		}
		columns[1].Floats = append(columns[1].Floats, a.Potential[from:to]...)
	})
}
