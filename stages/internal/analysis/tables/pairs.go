package tables

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// Status returns the status of pair i, whose route has some hops, 0 meaning that it has none.
func Status(pairs *load.Pairs, i, hops int) string {
	ends := pairs.Ends[i]
	switch _, misnamed := pairs.Misnamed(i); {
	case misnamed:
		return result.UnknownNode
	case ends.Src == ends.Dst && (ends.Src != ids.Unknown || pairs.Src.String(i) == pairs.Dst.String(i)):
		return result.SameNode
	case hops == 0:
		return result.Unreachable
	}
	return result.OK
}

// Routes lays out the three tables of an analysis of routes.
type Routes struct {
	EdgeColumns
	// WithBackup adds backup_edge to the edges table.
	WithBackup                bool
	withBottleneck, withZeros bool

	env   *analysis.Env
	edges *load.Edges
	pairs *load.Pairs
}

// NewRoutes returns the tables for resolved pairs on a network.
func NewRoutes(env *analysis.Env, edges *load.Edges, pairs *load.Pairs) *Routes {
	return &Routes{EdgeColumns: NewEdgeColumns(env, edges), withBottleneck: env.Problem.Objective.Combine == analysis.Bottleneck,
		env: env, edges: edges, pairs: pairs}
}

// Outcome is a pair's route in brief. Hops is 0 if there is none. Bottleneck is a row number.
type Outcome struct {
	Value      float64
	Hops       int
	Bottleneck int64
	// Zeroed is set if some failure may leave it a route, but none of positive width.
	Zeroed bool
	Worst  Failure
}

// Failure is the one edge failure that hurts a pair most: the edge's row, or -1 if none hurts, and the
// Value that is left unless it Cuts the pair.
type Failure struct {
	Row   int64
	Value float64
	Cuts  bool
}

// PairFields are pair and, if the input has it, pair_id.
func PairFields(pairs *load.Pairs) []column.Field {
	if pairs.IDs == nil {
		return result.Ints("pair")
	}
	return append(result.Ints("pair"), column.Field{Name: "pair_id", Kind: pairs.IDs.Kind})
}

// AppendPair fills the PairFields with n copies of pair i.
func AppendPair(columns []column.Vector, pairs *load.Pairs, i, n int) []column.Vector {
	flat.Fill(extend(&columns[0].Ints, n), pairs.Row(i))
	if pairs.IDs == nil {
		return columns[1:]
	}
	for range n {
		columns[1].AppendFrom(pairs.IDs, i)
	}
	return columns[2:]
}

// WritePairs writes the pairs table, if the layout has it. outcome is called from many goroutines.
func (p *Routes) WritePairs(ctx context.Context, outcome func(i int) Outcome) error {
	for i := 0; i < p.pairs.Len() && p.withBottleneck; i++ {
		if o := outcome(i); o.Hops > 0 && (o.Value <= 0 || o.Zeroed) {
			p.NoteZeros()
			break
		}
	}
	if p.env.Out.Census = (listedCensus{p.pairs, outcome}); p.env.Job.Layout == analysis.EdgesLayout {
		p.RecordPairs()
		return nil
	}
	list := slices.Concat(PairFields(p.pairs), result.Fields(p.pairs.Src.Kind, "src", "dst"),
		result.Texts("status"), result.Nullable(result.Floats("value")), result.Nullable(result.Ints("hops")))
	if p.withBottleneck {
		list = append(list, result.Nullable(result.Ints("bottleneck_edge"))...)
	}
	list = slices.Concat(list, result.Nullable(result.Floats("value_after_failure")), result.Nullable(result.Ints("worst_edge")))
	return result.WriteRows(ctx, p.env.Out, "pairs", list, p.pairs.Len(), func(_, from, to int, columns []column.Vector) {
		for i := from; i < to; i++ {
			o, rest := outcome(i), AppendPair(columns, p.pairs, i, 1)
			rest[0].AppendFrom(p.pairs.Src, i)
			rest[1].AppendFrom(p.pairs.Dst, i)
			rest[2].AppendString(Status(p.pairs, i, o.Hops))
			if rest = rest[3:]; o.Hops == 0 {
				for c := range rest {
					rest[c].AppendNull()
				}
				continue
			}
			rest[0].AppendFloat(o.Value + 0)
			rest[1].AppendInt(int64(o.Hops))
			if p.withBottleneck {
				rest[2].AppendInt(o.Bottleneck)
			}
			o.Worst.appendTo(&rest[len(rest)-2], &rest[len(rest)-1])
		}
	})
}

func (f Failure) appendTo(value, edge *column.Vector) {
	if f.Cuts {
		value.AppendNull()
	} else {
		value.AppendFloat(f.Value + 0)
	}
	if f.Row < 0 {
		edge.AppendNull()
	} else {
		edge.AppendInt(f.Row)
	}
}
