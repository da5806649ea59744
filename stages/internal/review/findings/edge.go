package findings

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/top"
)

// Level is how critical an edge is. It picks a colour.
type Level uint8

// The levels.
const (
	Idle     Level = iota // outside the solution
	Safe                  // in it, and easily replaced
	Risky                 // its failure does harm, or it is close to being replaced
	Critical              // nothing can replace it
)

// String is the level's class in the style sheet.
func (l Level) String() string { return [...]string{"idle", "safe", "risky", "critical"}[l] }

// edge is an edge with what a result says about it.
type edge struct {
	row                          int64
	id, src, dst                 string
	weight, lower, upper, margin float64
	level                        Level

	routes, degrades, cuts int64
	// load is the demand at risk, the flow, or the like. A higher one draws a thicker line.
	load float64
	// swap is the row of the edge that would take its place, or -1.
	swap int64
}

// edgeColumns come first in a scan of edges.
func edgeColumns(more ...stored.Column) []stored.Column {
	return append([]stored.Column{stored.Int("edge"), stored.Text("edge_id").IfPresent(), stored.Text("src"), stored.Text("dst"),
		stored.Float("weight")}, more...)
}

const edgeColumnCount = 5

// readEdge leaves out the names, which few edges need.
func readEdge(b *stored.Batch, i int, lower, upper float64) edge {
	weight := b.Columns[4].Floats[i]
	return edge{row: b.Columns[0].Ints[i], weight: weight, lower: lower, upper: upper, margin: analysis.Margin(lower, upper, weight), swap: -1}
}

func (e edge) named(b *stored.Batch, i int) edge {
	e.id, e.src, e.dst = textAt(b.Columns[1], i), b.Columns[2].String(i), b.Columns[3].String(i)
	return e
}

func textAt(v *column.Vector, i int) string {
	if v == nil {
		return ""
	}
	return v.String(i)
}

func rowAt(v *column.Vector, i int) int64 {
	if v == nil || v.IsNull(i) {
		return -1
	}
	return v.Ints[i]
}

// ranking keeps the first edges in some order. It is safe for concurrent use.
type ranking struct{ *top.List[edge] }

func newRanking(size int, compare func(a, b edge) int) ranking {
	return ranking{top.New(size, compare)}
}

func (r ranking) offer(e *edge, b *stored.Batch, i int) {
	if r.Wants(*e) {
		r.Offer(e.named(b, i))
	}
}

func byRow(a, b edge) int { return cmp.Compare(a.row, b.row) }

func byMargin(a, b edge) int {
	if a.margin != b.margin {
		return cmp.Compare(a.margin, b.margin)
	}
	return byRow(a, b)
}

// sample gathers the edges of a result for the drawing, unless they are too many.
type sample struct {
	// inUse counts the edges in the solution. The others are kept only if the whole network can be drawn.
	inUse    atomic.Int64
	keepIdle bool
	// partial is set if the result does not list every edge.
	partial bool
	// omitted, if set, says why there is nothing to draw.
	omitted string
	// kept, if set, says which edges were kept of too many, in place of all those in use.
	kept     string
	byWorker [][]edge
}

func newSample(a *source, workers int) *sample {
	edges, _ := a.Network().Edges()
	return &sample{keepIdle: edges <= MostDrawn, byWorker: make([][]edge, workers)}
}

func (s *sample) offer(worker int, e *edge, b *stored.Batch, i int) {
	if s.tooMany() || len(s.byWorker[worker]) > MostDrawn || (e.level == Idle && !s.keepIdle) {
		return
	}
	if e.level != Idle {
		s.inUse.Add(1)
	}
	s.byWorker[worker] = append(s.byWorker[worker], e.named(b, i))
}

func (s *sample) tooMany() bool { return s.inUse.Load() > MostDrawn }

func (s *sample) edges() []edge {
	return slices.SortedFunc(slices.Values(slices.Concat(s.byWorker...)), byRow)
}

// marginBands are the bars of the chart of margins. Each takes the margins below its limit that no earlier one takes.
var marginBands = [...]struct {
	below float64
	label string
}{
	{math.SmallestNonzeroFloat64, "none (a tie)"}, {0.001, "under 0.1%"}, {0.01, "0.1 to 1%"}, {0.05, "1 to 5%"}, {tightMargin, "5 to 10%"},
	{0.25, "10 to 25%"}, {0.5, "25 to 50%"}, {1, "50 to 100%"}, {math.Inf(1), "100% or more"}, {math.Inf(1), "no limit"},
}

const tightMargin = 0.1

// census counts edges.
type census struct {
	levels [Critical + 1]int64
	// margins counts by band, first those in the solution and then the others.
	margins [2][len(marginBands)]int64
}

func (c *census) add(e *edge) {
	band, side := 0, 0
	for band < len(marginBands)-1 && e.margin >= marginBands[band].below {
		band++
	}
	if e.level == Idle {
		side = 1
	}
	c.levels[e.level]++
	c.margins[side][band]++
}

func (c *census) inUse() int64 { return c.levels[Safe] + c.levels[Risky] + c.levels[Critical] }

// tight counts the edges in the solution whose margin is under tightMargin.
func (c *census) tight() (n int64) {
	for band, edges := range c.margins[0] {
		if marginBands[band].below <= tightMargin {
			n += edges
		}
	}
	return n
}

func sumOf(parts []census) (total census) {
	for _, part := range parts {
		for l, n := range part.levels {
			total.levels[l] += n
		}
		for side := range part.margins {
			for band, n := range part.margins[side] {
				total.margins[side][band] += n
			}
		}
	}
	return total
}
