// Package saved stores the widest-path index as Arrow files, opens it again, and answers queries from it.
// The format is in docs/index.md.
package saved

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/kernels"
	kernel "github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/widest"
)

// partRows is how many row numbers each file of the edges table covers, so that a query needs only one file.
const partRows = 1 << 18

var (
	edgeFields = slices.Concat(results.Ints("edge", "src", "dst"), results.Floats("weight"))
	// arrayFields are the columns of the nodes table after its id, in the order of arraysOf.
	arrayFields = results.Ints("node_at", "gap", "place", "parent", "end", "rank", "backup")
)

func arraysOf(a *kernel.Arrays) []*[]int32 {
	return []*[]int32{&a.NodeAt, &a.Gap, &a.Place, &a.Parent, &a.End, &a.Rank, &a.Backup}
}

// Write is the command "index".
func Write(ctx context.Context, r *run.Run) error {
	if !r.Writes() {
		return fault.Input("index needs a place for the index: give --out DIR")
	}
	r.Job.Format, r.Manifest.Format, r.Manifest.Checksums = string(table.Arrow), run.IndexFormat, map[string]uint32{}
	network, err := widest.Load(ctx, r, 0)
	if err != nil {
		return err
	}
	arrays, names, missing := network.Index.Arrays(), network.Edges.Nodes.Names(), network.Edges.Missing

	err = run.WriteRows(ctx, r, "nodes", append([]column.Field{{Name: "id", Kind: names.Kind}}, arrayFields...), names.Len(),
		func(_, from, to int, columns []column.Vector) {
			for node := from; node < to; node++ {
				columns[0].AppendFrom(names, node)
			}
			for c, array := range arraysOf(&arrays) {
				appendWidened(&columns[1+c], (*array)[from:to])
			}
		})
	if err != nil {
		return err
	}
	for i, forest := range []*kernels.Shard{&arrays.Best, &arrays.Second} {
		err := run.WriteRows(ctx, r, []string{"best", "second"}[i], edgeFields, forest.Len(), func(_, from, to int, columns []column.Vector) {
			appendEdges(columns, forest.Slice(from, to))
		})
		if err != nil {
			return err
		}
	}
	err = run.WriteRows(ctx, r, "missing", results.Ints("edge"), len(missing), func(_, from, to int, columns []column.Vector) {
		columns[0].Ints = append(columns[0].Ints, missing[from:to]...)
	})
	if err != nil {
		return err
	}
	return writeEdges(ctx, r, network.Edges)
}

func writeEdges(ctx context.Context, r *run.Run, edges *load.Edges) error {
	fields := edgeFields
	if edges.ID != nil {
		fields = append(slices.Clone(fields), *edges.ID)
	}
	parts, count := edges.Parts(ctx)
	return run.Write(ctx, r, run.Table[load.Part]{Name: "edges", Fields: fields, Shards: parts, Total: count,
		Fill: func(ctx context.Context, _ int, part load.Part, rows *run.Rows) error {
			return part(ctx, func(block *load.Block) error {
				for from, to := 0, 0; from < block.Len(); from = to {
					file := block.Row(from) / partRows
					for to < block.Len() && block.Row(to)/partRows == file {
						to++
					}
					if err := rows.InPart(int(file)); err != nil {
						return err
					}
					appendEdges(rows.Columns, block.Slice(from, to))
					for e := from; e < to && block.IDs != nil; e++ {
						rows.Columns[len(edgeFields)].AppendFrom(block.IDs, e)
					}
				}
				return nil
			})
		}})
}

func appendEdges(columns []column.Vector, edges kernels.Shard) {
	for e := range edges.Len() {
		columns[0].AppendInt(edges.Row(e))
	}
	appendWidened(&columns[1], edges.Src)
	appendWidened(&columns[2], edges.Dst)
	columns[3].Floats = append(columns[3].Floats, edges.Weight...)
}

func appendWidened(to *column.Vector, values []int32) {
	for _, value := range values {
		to.AppendInt(int64(value))
	}
}
