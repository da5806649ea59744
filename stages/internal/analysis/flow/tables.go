package flow

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/top"
)

const arcsShown = 20

func (a *ranged) writeTolerances(ctx context.Context) error {
	layout := tables.NewEdgeColumns(a.env, a.rows.Table)
	fields := slices.Concat(layout.EdgeFields(), layout.RangeFields(), result.Floats("flow", "reduced_cost", "marginal_left", "marginal_right"))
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

// summarize prints every arc of a small network, and the most fragile arcs in use of a large one.
func (a *ranged) summarize() {
	w, used := a.env.Summary, int64(0)
	title, small := "Arcs", len(a.Flow) <= arcsShown
	order := cmp.Compare[int]
	if !small {
		title, order = "Most fragile arcs with flow", a.moreFragile
	}
	shown := top.New(arcsShown, order)
	for arc, x := range a.Flow {
		if x != 0 {
			used++
		}
		if x != 0 || small {
			shown.Offer(arc)
		}
	}
	fmt.Fprintf(w, "%s, %s (%s with flow), total cost %s\n",
		words.Count(len(a.Potential), "node"), words.Count(len(a.Flow), "arc"), words.Whole(used), a.total())

	layout := tables.NewEdgeColumns(a.env, a.rows.Table)
	var lines [][]string
	for _, arc := range shown.Items() {
		row := int(a.firstRow[arc])
		edge, limits := a.rows.Edge(row), a.limits[arc]
		name := fmt.Sprint(edge.Row)
		if a.rows.IDs != nil {
			name += " " + a.rows.IDs.String(row)
		}
		lines = append(lines, []string{name, layout.Link(edge), words.Number(a.Flow[arc]), words.Number(edge.Weight),
			words.Number(limits.Lower), words.Number(limits.Upper)})
	}
	if len(lines) > 0 {
		words.Table(w, title+", and how far each cost can move before the flow stops being cheapest",
			[]string{"edge", "link", ">flow", ">cost", ">can fall", ">can rise"}, lines)
	}
	fmt.Fprintln(w, "\nAdd --out DIR to write every arc's range and reduced cost, and every node's potential.")
}

// moreFragile orders arcs by their margins, then by the larger flow.
func (a *ranged) moreFragile(first, second int) int {
	margin := func(arc int) float64 {
		return analysis.Margin(a.limits[arc].Lower, a.limits[arc].Upper, a.problem.Weight[arc])
	}
	return cmp.Or(cmp.Compare(margin(first), margin(second)),
		cmp.Compare(math.Abs(a.Flow[second]), math.Abs(a.Flow[first])), cmp.Compare(first, second))
}
