package trees

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/mst"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

const (
	spanningBytesPerNode = 224
	bridgesShown         = 5
)

// Spanning is the command "mst". The edges need not fit in memory.
func Spanning(ctx context.Context, r *run.Run) error {
	edges, forest, err := loadForest(ctx, r)
	if err != nil {
		return err
	}
	if total := forest.Weight(); math.IsInf(total, 0) {
		r.Warn("the total weight is too large for a double, so the manifest has no objective")
	} else {
		r.Manifest.Objective = json.Number(column.FormatFloat(nil, total))
	}

	columns, found := results.NewEdgeColumns(r, edges), make([][]mst.Tolerance, r.Workers)
	brief := &spanningSummary{vital: newRanking(edgesShown), bridges: newRanking(bridgesShown)}
	err = tolerances{EdgeColumns: columns, edges: edges, swapNames: []string{"swap_edge"}, note: brief.note,
		judge: func(worker int, block *load.Block, v *verdicts) {
			found[worker] = forest.Tolerances(&block.Shard, found[worker][:0])
			for i, t := range found[worker] {
				v.List[i], v.inTree[i], v.swaps[0][i] = kernels.RangedEdge{Edge: block.Edge(i), Range: t.Range}, t.InTree, t.Swap
			}
		},
	}.write(ctx, r)
	if err == nil {
		brief.print(r, &columns, edges, forest)
	}
	return err
}

func loadForest(ctx context.Context, r *run.Run) (*load.Edges, *mst.Forest, error) {
	weight := load.Column{Synonyms: load.LengthNames}
	if r.Job.Max {
		weight.Synonyms = slices.Concat(load.CapacityNames, load.LengthNames)
	}
	if r.Job.Factors {
		weight.Allowed = load.Between(math.SmallestNonzeroFloat64, math.MaxFloat64, "is not finite and above 0, which --factors needs")
	}
	builder := mst.NewBuilder(mst.Options{Max: r.Job.Max, Workers: r.Workers})
	edges, err := load.ReadEdges(ctx, r, load.EdgeSpec{Weight: weight, BytesPerNode: spanningBytesPerNode,
		Fold: func(nodes int, shards []kernels.Shard) (load.Sieve, error) {
			if err := builder.Fold(ctx, nodes, shards...); err != nil {
				return nil, err
			}
			return builder.Sieve(), nil
		}})
	if err != nil {
		return nil, nil, err
	}
	defer r.Monitor.Start("build forests", 0).End()
	if err := builder.Fold(ctx, edges.Nodes.Len(), edges.Unfolded()...); err != nil {
		return nil, nil, err
	}
	return edges, builder.Forest(), nil
}

type spanningSummary struct {
	vital, bridges ranking
	bridgeCount    atomic.Int64
}

func (s *spanningSummary) note(v *verdicts) {
	for i, swap := range v.swaps[0] {
		switch edge := &v.List[i]; {
		case !v.inTree[i]:
		case swap < 0:
			s.bridgeCount.Add(1)
			s.bridges.offer(v, i, 0, swap)
		default:
			s.vital.offer(v, i, -min(edge.Tolerances(edge.Weight)), swap)
		}
	}
}

func (s *spanningSummary) print(r *run.Run, columns *results.EdgeColumns, edges *load.Edges, forest *mst.Forest) {
	kind, shape, change := "minimum", "tree", ">total rises by"
	if r.Job.Max {
		kind, change = "maximum", ">total falls by"
	}
	if trees := edges.Nodes.Len() - forest.Len(); trees > 1 {
		shape = "forest, of " + summary.Count(trees, "tree") + ","
	}
	fmt.Fprintf(r.Summary, "%s, %s\nThe %s spanning %s has %s and weighs %s.\n", summary.Count(edges.Nodes.Len(), "node"),
		summary.Count(edges.Len(), "edge"), kind, shape, summary.Count(forest.Len(), "edge"), summary.Number(forest.Weight()))
	s.vital.print(r, columns, "Most vital edges: those that cost most to replace", []string{change, "replaced by"},
		func(edge notable) []string { return []string{summary.Number(-edge.score), edgeName(edge.swap)} })
	title := "Bridges, which nothing can replace"
	if count := s.bridgeCount.Load(); count > bridgesShown {
		title = fmt.Sprintf("The first %d of %s, which nothing can replace", bridgesShown, summary.Count(count, "bridge"))
	}
	s.bridges.print(r, columns, title, nil, func(notable) []string { return nil })
	fmt.Fprintln(r.Summary, "\nAdd --out DIR to write the tolerances of every edge.")
}
