// Package trees declares the analyses whose solution is a tree: mst and spt.
package trees

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
)

func treeOptions(more ...string) []string {
	return analysis.ToleranceOptions(append(more, "layout", "merge-parallel")...)
}

func treeWords(title, breaks string) analysis.Words {
	return analysis.Words{Title: title, Solution: "tree", Breaks: breaks, InUse: "In the tree", Unused: "Outside the tree"}
}

// ranged is a batch of edges with their ranges, and their places in a tree.
type ranged struct {
	tables.Edges
	inTree []bool
	swaps  [][]int64 // for each swap column, a row number or -1
}

// reset makes room for a batch's edges, which the caller must fill in.
func (v *ranged) reset(batch *load.EdgeBatch, swapColumns int) {
	n := batch.Len()
	v.List, v.inTree, v.swaps = resized(v.List, n), resized(v.inTree, n), resized(v.swaps, swapColumns)
	for c := range v.swaps {
		v.swaps[c] = resized(v.swaps[c], n)
	}
	if batch.IDs != nil {
		v.IDs = *batch.IDs
	}
}

// keepTree drops the edges outside the tree, which a summary does not need.
func (v *ranged) keepTree(ids *column.Vector) {
	all := v.List
	v.Edges = tables.Edges{List: all[:0]}
	for i, edge := range all {
		if v.inTree[i] {
			for _, swaps := range v.swaps {
				swaps[len(v.List)] = swaps[i]
			}
			v.inTree[len(v.List)] = true
			v.Add(edge, ids, i)
		}
	}
}

func resized[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }

// tolerances is the table with a row for each edge.
type tolerances struct {
	tables.EdgeColumns
	edges     *load.Edges
	swapNames []string
	// essential, if set, gives the table a last column of that name.
	essential func(row int64) bool
	// findRanges fills in the ranged edges of a batch. Calls with the same worker number never overlap.
	findRanges func(worker int, batch *load.EdgeBatch, v *ranged)
}

func (t tolerances) write(ctx context.Context, env *analysis.Env) error {
	if env.Out.Writes() && env.Job.Layout == "none" {
		return nil
	}
	chunks, count := t.edges.Chunks(ctx)
	byWorker := make([]ranged, env.Workers)
	fields := slices.Concat(t.EdgeFields(), t.RangeFields(), result.Fields(column.Bool, "in_tree"), result.Nullable(result.Ints(t.swapNames...)))
	if t.essential != nil {
		fields = append(fields, result.Fields(column.Bool, "essential")...)
	}
	return result.Write(ctx, env.Out, result.Table[load.Chunk]{
		Name: "tolerances", Shards: chunks, Total: count,
		Fields: fields,
		Fill: func(ctx context.Context, worker int, chunk load.Chunk, rows *result.Rows) error {
			v := &byWorker[worker]
			return chunk(ctx, func(batch *load.EdgeBatch) error {
				v.reset(batch, len(t.swapNames))
				t.findRanges(worker, batch, v)
				if env.Out.Summarizes() {
					v.keepTree(batch.IDs)
				}
				return rows.AppendMany(len(v.List), func(from, to int) { t.appendRows(rows.Columns, v, from, to) })
			})
		},
	})
}

func (t tolerances) appendRows(columns []column.Vector, v *ranged, from, to int) {
	rest := t.AppendRanges(t.AppendEdges(columns, &v.Edges, from, to), v.List[from:to])
	rest[0].Bools = append(rest[0].Bools, v.inTree[from:to]...)
	for i := from; i < to && t.essential != nil; i++ {
		rest[len(rest)-1].AppendBool(v.inTree[i] && t.essential(v.List[i].Row))
	}
	for c, swaps := range v.swaps {
		vector := &rest[1+c]
		vector.Ints = append(vector.Ints, swaps[from:to]...)
		for _, swap := range swaps[from:to] {
			vector.Nulls = append(vector.Nulls, swap < 0)
		}
	}
}
