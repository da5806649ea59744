package trees

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/mst"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/spec"
)

const spanningBytesPerNode = 224

// Spanning declares the command "mst". Its edges need not fit in memory.
var Spanning = analysis.Analysis{
	Name:    "mst",
	Summary: "tolerances of the minimum or maximum spanning tree",
	Details: `Finds the lightest set of edges that connects all that can be connected. Then gives, for each edge, how far its
weight can fall or rise before that tree stops being the lightest, and which edge it would swap with.

Examples:
  edgetol mst --edges cables.csv
  edgetol mst --max --edges edges.parquet --weight-col gbps --out result`,
	Options:  treeOptions("max"),
	Problem:  spanningProblem,
	Variants: []string{"max"},
	Alerts:   []string{analysis.OnNewCut, analysis.OnMargin, analysis.OnTotal},
	Prepare:  prepareSpanning,
}

func spanningProblem(job *spec.Job) analysis.Problem {
	p := analysis.Problem{Weight: load.Column{Synonyms: load.LengthNames}, Objective: analysis.Objective{LessIsBetter: !job.Max}, Exact: true,
		Tables: analysis.SolutionTables(stored.Bool("in_tree")), Words: treeWords("Minimum spanning tree", "the tree stops being the lightest")}
	p.Tables.Bridges = true
	if job.Max {
		p.Weight.Synonyms = slices.Concat(load.CapacityNames, load.LengthNames)
		p.Words = treeWords("Maximum spanning tree", "the tree stops being the heaviest")
	}
	if job.Factors {
		p.Weight.Allowed = load.Between(math.SmallestNonzeroFloat64, math.MaxFloat64, "is not finite and above 0, which --factors needs")
	}
	return p
}

func prepareSpanning(_ context.Context, env *analysis.Env) (analysis.Work, error) {
	needs, builder := env.EdgeSpec(), mst.NewBuilder(mst.Options{Max: env.Job.Max, Workers: env.Workers})
	needs.BytesPerNode, needs.Folder = spanningBytesPerNode, builder
	return analysis.Work{Edges: needs, Run: func(ctx context.Context) (*load.Edges, error) {
		edges, err := load.ReadEdges(ctx, env.Run, needs)
		if err != nil {
			return nil, err
		}
		forest, err := buildForest(ctx, env.Monitor, edges, builder)
		if err != nil {
			return nil, err
		}
		return edges, writeForest(ctx, env, edges, forest)
	}}, nil
}

func buildForest(ctx context.Context, monitor *pipeline.Monitor, edges *load.Edges, builder *mst.Builder) (*mst.Forest, error) {
	defer monitor.Start("build forests", 0).End()
	if err := builder.Fold(ctx, edges.Nodes.Len(), edges.Unfolded()...); err != nil {
		return nil, err
	}
	return builder.Forest(), nil
}

func writeForest(ctx context.Context, env *analysis.Env, edges *load.Edges, forest *mst.Forest) error {
	if total := forest.Weight(); math.IsInf(total, 0) {
		env.Warn("the total weight is too large for a double, so the manifest has no objective")
	} else {
		env.Out.Manifest.Objective = json.Number(words.Exact(total))
	}

	columns, found := tables.NewEdgeColumns(env, edges), make([][]mst.Tolerance, env.Workers)
	return tolerances{EdgeColumns: columns, edges: edges, swapNames: []string{"swap_edge"},
		findRanges: func(worker int, batch *load.EdgeBatch, v *ranged) {
			found[worker] = forest.Tolerances(&batch.Shard, found[worker][:0])
			for i, t := range found[worker] {
				v.List[i], v.inTree[i], v.swaps[0][i] = kernels.RangedEdge{Edge: batch.Edge(i), Range: t.Range}, t.InTree, t.Swap
			}
		},
	}.write(ctx, env)
}
