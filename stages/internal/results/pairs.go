package results

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/ids"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// The statuses of a pair.
const (
	OK          = "ok"
	Unreachable = "unreachable"
	SameNode    = "same_node"
	UnknownNode = "unknown_node"
)

// Status returns the status of a pair whose route has some hops, 0 meaning that it has none.
func Status(ends kernels.Pair, hops int) string {
	switch {
	case ends.Src == ids.Unknown || ends.Dst == ids.Unknown:
		return UnknownNode
	case ends.Src == ends.Dst:
		return SameNode
	case hops == 0:
		return Unreachable
	}
	return OK
}

// Paths lays out the three tables of a path analysis, and its summary.
type Paths struct {
	EdgeColumns
	// ValueName is what the summary calls a route's value, such as "width".
	ValueName string
	// WithBottleneck adds bottleneck_edge to the pairs table, and WithBackup adds backup_edge to the edges table.
	WithBottleneck, WithBackup bool

	run     *run.Run
	edges   *load.Edges
	pairs   *load.Pairs
	fragile *summary.Top[fragileEdge]
}

// NewPaths returns the layout for resolved pairs on a network.
func NewPaths(r *run.Run, edges *load.Edges, pairs *load.Pairs, valueName string) *Paths {
	return &Paths{EdgeColumns: NewEdgeColumns(r, edges), ValueName: valueName, run: r, edges: edges, pairs: pairs,
		fragile: summary.NewTop(fragileShown, moreFragile)}
}

// Outcome is a pair's route in brief. Hops is 0 if there is none. Bottleneck is a row number.
type Outcome struct {
	Value      float64
	Hops       int
	Bottleneck int64
}

// PairFields are pair and, if the input has it, pair_id.
func PairFields(pairs *load.Pairs) []column.Field {
	if pairs.IDs == nil {
		return Ints("pair")
	}
	return append(Ints("pair"), column.Field{Name: "pair_id", Kind: pairs.IDs.Kind})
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

// WritePairs writes the pairs table. outcome is called from many goroutines.
func (p *Paths) WritePairs(ctx context.Context, outcome func(i int) Outcome) error {
	if !p.run.Writes() {
		return nil
	}
	list := slices.Concat(PairFields(p.pairs), fields(p.pairs.Src.Kind, []string{"src", "dst"}),
		fields(column.Text, []string{"status"}), Nullable(Floats("value")), Nullable(Ints("hops")))
	if p.WithBottleneck {
		list = append(list, Nullable(Ints("bottleneck_edge"))...)
	}
	return run.WriteRows(ctx, p.run, "pairs", list, p.pairs.Len(), func(_, from, to int, columns []column.Vector) {
		for i := from; i < to; i++ {
			o, rest := outcome(i), AppendPair(columns, p.pairs, i, 1)
			rest[0].AppendFrom(p.pairs.Src, i)
			rest[1].AppendFrom(p.pairs.Dst, i)
			rest[2].AppendString(Status(p.pairs.Ends[i], o.Hops))
			if rest = rest[3:]; o.Hops == 0 {
				for c := range rest {
					rest[c].AppendNull()
				}
				continue
			}
			rest[0].AppendFloat(o.Value + 0)
			rest[1].AppendInt(int64(o.Hops))
			if p.WithBottleneck {
				rest[2].AppendInt(o.Bottleneck)
			}
		}
	})
}
