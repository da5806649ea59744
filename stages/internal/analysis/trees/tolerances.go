// Package trees declares the analyses whose solution is a tree: mst and spt.
package trees

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/top"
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

func resized[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }

// tolerances is the table with a row for each edge.
type tolerances struct {
	tables.EdgeColumns
	edges     *load.Edges
	swapNames []string
	// findRanges fills in the ranged edges of a batch. Calls with the same worker number never overlap.
	findRanges func(worker int, batch *load.EdgeBatch, v *ranged)
	// note takes what the summary needs from them, in place of writing. It is called from many goroutines.
	note func(v *ranged)
}

func (t tolerances) write(ctx context.Context, env *analysis.Env) error {
	if env.Out.Writes() && env.Job.Layout == "none" {
		return nil
	}
	chunks, count := t.edges.Chunks(ctx)
	byWorker := make([]ranged, env.Workers)
	return result.Write(ctx, env.Out, result.Table[load.Chunk]{
		Name: "tolerances", Shards: chunks, Total: count,
		Fields: slices.Concat(t.EdgeFields(), t.RangeFields(), []column.Field{{Name: "in_tree", Kind: column.Bool}},
			result.Nullable(result.Ints(t.swapNames...))),
		Fill: func(ctx context.Context, worker int, chunk load.Chunk, rows *result.Rows) error {
			v := &byWorker[worker]
			return chunk(ctx, func(batch *load.EdgeBatch) error {
				v.reset(batch, len(t.swapNames))
				t.findRanges(worker, batch, v)
				if !env.Out.Writes() {
					t.note(v)
					return nil
				}
				return rows.AppendMany(batch.Len(), func(from, to int) { t.appendRows(rows.Columns, v, from, to) })
			})
		},
	})
}

func (t tolerances) appendRows(columns []column.Vector, v *ranged, from, to int) {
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
type ranking struct{ *top.List[notable] }

func newRanking(size int) ranking {
	return ranking{top.New(size, func(a, b notable) int {
		return cmp.Or(cmp.Compare(a.score, b.score), cmp.Compare(a.Row, b.Row))
	})}
}

func (k ranking) offer(v *ranged, i int, score float64, swap int64) {
	if edge := (notable{v.List[i], score, swap, v.inTree[i], ""}); k.Wants(edge) {
		if v.IDs.Len() > 0 {
			edge.id = v.IDs.String(i)
		}
		k.Offer(edge)
	}
}

// print shows the edges, if there are any: each one's number, ends and weight, and then the given cells.
func (k ranking) print(w io.Writer, columns *tables.EdgeColumns, title string, header []string, cells func(notable) []string) {
	var rows [][]string
	for _, edge := range k.Items() {
		name := strings.TrimSpace(strconv.FormatInt(edge.Row, 10) + " " + edge.id)
		rows = append(rows, append([]string{name, columns.Link(edge.Edge), words.Number(edge.Weight)}, cells(edge)...))
	}
	if len(rows) > 0 {
		words.Table(w, title, append([]string{"edge", "link", ">weight"}, header...), rows)
	}
}

func edgeName(row int64) string { return "edge " + strconv.FormatInt(row, 10) }
