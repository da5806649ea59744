// Package trees runs the analyses whose solution is a tree: mst and spt.
package trees

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// verdicts is what a tree says about a block of edges.
type verdicts struct {
	results.Edges
	inTree []bool
	swaps  [][]int64 // for each swap column, a row number or -1
}

// reset makes room for a block's edges, which the caller must fill in.
func (v *verdicts) reset(block *load.Block, swapColumns int) {
	n := block.Len()
	v.List, v.inTree, v.swaps = resized(v.List, n), resized(v.inTree, n), resized(v.swaps, swapColumns)
	for c := range v.swaps {
		v.swaps[c] = resized(v.swaps[c], n)
	}
	if block.IDs != nil {
		v.IDs = *block.IDs
	}
}

func resized[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }

// tolerances is the table with a row for each edge.
type tolerances struct {
	results.EdgeColumns
	edges     *load.Edges
	swapNames []string
	// judge fills in the verdicts on a block. Calls with the same worker number never overlap.
	judge func(worker int, block *load.Block, v *verdicts)
	// note takes what the summary needs from them, in place of writing. It is called from many goroutines.
	note func(v *verdicts)
}

func (t tolerances) write(ctx context.Context, r *run.Run) error {
	if r.Writes() && r.Job.Layout == "none" {
		return nil
	}
	parts, count := t.edges.Parts(ctx)
	byWorker := make([]verdicts, r.Workers)
	return run.Write(ctx, r, run.Table[load.Part]{
		Name: "tolerances", Shards: parts, Total: count,
		Fields: slices.Concat(t.EdgeFields(), t.RangeFields(), []column.Field{{Name: "in_tree", Kind: column.Bool}},
			results.Nullable(results.Ints(t.swapNames...))),
		Fill: func(ctx context.Context, worker int, part load.Part, rows *run.Rows) error {
			v := &byWorker[worker]
			return part(ctx, func(block *load.Block) error {
				v.reset(block, len(t.swapNames))
				t.judge(worker, block, v)
				if !r.Writes() {
					t.note(v)
					return nil
				}
				return rows.AppendMany(block.Len(), func(from, to int) { t.appendRows(rows.Columns, v, from, to) })
			})
		},
	})
}

func (t tolerances) appendRows(columns []column.Vector, v *verdicts, from, to int) {
	rest := t.AppendRanges(t.AppendEdges(columns, &v.Edges, from, to), v.List[from:to])
	rest[0].Bools = append(rest[0].Bools, v.inTree[from:to]...)
	for c, swaps := range v.swaps {
		vector := &rest[1+c]
		vector.Ints = append(vector.Ints, swaps[from:to]...)
		for _, swap := range swaps[from:to] {
			vector.Nulls = append(vector.Nulls, swap < 0)
		}
	}
}

const edgesShown = 10

// notable is an edge that a summary may show. The least score comes first.
type notable struct {
	kernels.RangedEdge
	score  float64
	swap   int64
	inTree bool
	id     string
}

// ranking keeps the most notable edges. It is safe for concurrent use.
type ranking struct{ *summary.Top[notable] }

func newRanking(size int) ranking {
	return ranking{summary.NewTop(size, func(a, b notable) int {
		return cmp.Or(cmp.Compare(a.score, b.score), cmp.Compare(a.Row, b.Row))
	})}
}

func (k ranking) offer(v *verdicts, i int, score float64, swap int64) {
	if edge := (notable{v.List[i], score, swap, v.inTree[i], ""}); k.Wants(edge) {
		if v.IDs.Len() > 0 {
			edge.id = v.IDs.String(i)
		}
		k.Offer(edge)
	}
}

// print shows the edges, if there are any: each one's number, ends and weight, and then the given cells.
func (k ranking) print(r *run.Run, columns *results.EdgeColumns, title string, header []string, cells func(notable) []string) {
	var rows [][]string
	for _, edge := range k.Items() {
		name := strings.TrimSpace(strconv.FormatInt(edge.Row, 10) + " " + edge.id)
		rows = append(rows, append([]string{name, columns.Link(edge.Edge, r.Job.Directed), summary.Number(edge.Weight)}, cells(edge)...))
	}
	if len(rows) > 0 {
		summary.Table(r.Summary, title, append([]string{"edge", "link", ">weight"}, header...), rows)
	}
}

func edgeName(row int64) string { return "edge " + strconv.FormatInt(row, 10) }
