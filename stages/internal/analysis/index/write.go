package index

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/spec"
)

// fileRows is how many row numbers each file of the edges table covers, so that a query needs only one file.
const fileRows = 1 << 18

var (
	edgeFields = slices.Concat(result.Ints("edge", "src", "dst"), result.Floats("weight"))
	// arrayFields are the columns of the nodes table after its id, in the order of arraysOf.
	arrayFields = result.Ints("node_at", "gap", "place", "parent", "end", "rank", "backup")
)

func arraysOf(a *widest.Arrays) []*[]int32 {
	return []*[]int32{&a.NodeAt, &a.Gap, &a.Place, &a.Parent, &a.End, &a.Rank, &a.Backup}
}

// Save declares the command "index".
var Save = analysis.Analysis{
	Name:    "index",
	Summary: "save the widest-path index of a network",
	Details: `The index answers for any pairs, without the edge table and without being built again.

Examples:
  edgetol index --edges edges.parquet --out net.index
  edgetol widest --index net.index --pairs pairs.csv --out result
  edgetol query --index net.index --pairs pairs.csv --edge 17`,
	Options: slices.Concat(analysis.EdgeOptions, analysis.MachineOptions, analysis.SchedulingOptions,
		[]string{"minimax", "merge-parallel", "out", "overwrite"}),
	WritesIndex: true,
	Problem: func(job *spec.Job) analysis.Problem {
		p := analysis.Widest(job)
		p.Tables = analysis.Tables{Estimate: func(s analysis.Size) string { return "edges: " + s.PerEdge(1) }}
		return p
	},
	Prepare: func(_ context.Context, env *analysis.Env) (analysis.Work, error) {
		if env.Job.Out == "" {
			return analysis.Work{}, fault.Input("index needs a place for the index: give --out DIR")
		}
		return analysis.Work{Edges: Needs(env, 0), Run: func(ctx context.Context) (*load.Edges, error) {
			network, err := Build(ctx, env, 0)
			if err != nil {
				return nil, err
			}
			return network.Edges, write(ctx, env.Out, network)
		}}, nil
	},
}

func write(ctx context.Context, out *result.Writer, network Indexed) error {
	arrays, names, missing := network.Index.Arrays(), network.Edges.Nodes.Names(), network.Edges.Missing

	err := result.WriteRows(ctx, out, "nodes", append([]column.Field{{Name: "id", Kind: names.Kind}}, arrayFields...), names.Len(),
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
		err := result.WriteRows(ctx, out, []string{"best", "second"}[i], edgeFields, forest.Len(), func(_, from, to int, columns []column.Vector) {
			appendEdges(columns, forest.Slice(from, to))
		})
		if err != nil {
			return err
		}
	}
	err = result.WriteRows(ctx, out, "missing", result.Ints("edge"), len(missing), func(_, from, to int, columns []column.Vector) {
		columns[0].Ints = append(columns[0].Ints, missing[from:to]...)
	})
	if err != nil {
		return err
	}
	return writeEdges(ctx, out, network.Edges)
}

func writeEdges(ctx context.Context, out *result.Writer, edges *load.Edges) error {
	fields := edgeFields
	if edges.ID != nil {
		fields = append(slices.Clone(fields), *edges.ID)
	}
	chunks, count := edges.Chunks(ctx)
	return result.Write(ctx, out, result.Table[load.Chunk]{Name: "edges", Fields: fields, Shards: chunks, Total: count,
		Fill: func(ctx context.Context, _ int, chunk load.Chunk, rows *result.Rows) error {
			return chunk(ctx, func(batch *load.EdgeBatch) error {
				for from, to := 0, 0; from < batch.Len(); from = to {
					file := batch.Row(from) / fileRows
					for to < batch.Len() && batch.Row(to)/fileRows == file {
						to++
					}
					if err := rows.InPart(int(file)); err != nil {
						return err
					}
					appendEdges(rows.Columns, batch.Slice(from, to))
					for e := from; e < to && batch.IDs != nil; e++ {
						rows.Columns[len(edgeFields)].AppendFrom(batch.IDs, e)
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
