// Package gen writes seeded synthetic networks and pairs.
package gen

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/spec"
)

// shape is a kind of network: its size, and the ends of each edge.
type shape struct {
	nodes, edges int
	ends         func(e int, random *rand.Rand) (src, dst int)
}

func shapeOf(g spec.Generating) (shape, error) {
	n := cmp.Or(g.NodeCount, 1000)
	m := cmp.Or(g.EdgeCount, 10*n)
	switch {
	case n < 2 || (g.Shape == "grid" && n < 4):
		return shape{}, fault.Input("--node-count %d is too small for a %s network; raise it", n, g.Shape)
	case g.EdgeCount != 0 && g.Shape != "random" && g.Shape != "power-law":
		return shape{}, fault.Input("the edges of a %s follow from its nodes; leave out --edge-count", g.Shape)
	case m < n:
		return shape{}, fault.Input("--edge-count %d is too small to connect %d nodes; give at least as many edges as nodes", m, n)
	}
	switch g.Shape {
	case "grid":
		return grid(int(math.Sqrt(float64(n)))), nil
	case "chain":
		return shape{n, n - 1, func(e int, _ *rand.Rand) (int, int) { return e, e + 1 }}, nil
	case "star":
		return shape{n, n - 1, func(e int, _ *rand.Rand) (int, int) { return 0, e + 1 }}, nil
	case "power-law":
		return powerLaw(n, m), nil
	}
	return cycleWithChords(n, m), nil
}

// cycleWithChords is the generator of Kaymakov and Malyshev (2024): a cycle through all nodes, then random edges.
func cycleWithChords(n, m int) shape {
	return shape{n, m, func(e int, random *rand.Rand) (int, int) {
		if e < n {
			return e, (e + 1) % n
		}
		return twoOf(n, random)
	}}
}

func twoOf(n int, random *rand.Rand) (a, b int) {
	a = random.IntN(n)
	return a, (a + 1 + random.IntN(n-1)) % n
}

func grid(side int) shape {
	across := side * (side - 1)
	return shape{side * side, 2 * across, func(e int, _ *rand.Rand) (int, int) {
		if e < across {
			node := e + e/(side-1)
			return node, node + 1
		}
		return e - across, e - across + side
	}}
}

// powerLaw joins each node to earlier ones, choosing node i in proportion to 1/sqrt(i). Degrees then follow a
// power law with exponent 3, as under preferential attachment.
func powerLaw(n, m int) shape {
	return shape{n, m, func(e int, random *rand.Rand) (int, int) {
		node, draw := 1+e%(n-1), random.Float64()
		return node, int(draw * draw * float64(node))
	}}
}

// Command declares the command "gen".
var Command = analysis.Analysis{
	Name:    "gen",
	Summary: "write a seeded synthetic network and pairs",
	Details: `Writes the tables DIR/edges and DIR/pairs. The shape "random" is a cycle through all nodes, then random edges.

Examples:
  edgetol gen random --node-count 100000 --pair-count 100 --out net
  edgetol widest --edges net/edges --pairs net/pairs
  edgetol gen grid --node-count 10000 --distinct 8 --format csv --out grid`,
	Options: slices.Concat(analysis.OutputOptions, analysis.MachineOptions, analysis.SchedulingOptions,
		[]string{"shape", "node-count", "edge-count", "pair-count", "distinct", "sorted", "both-ways", "text-ids", "seed"}),
	Argument: "shape",
	Prepare: func(_ context.Context, env *analysis.Env) (analysis.Work, error) {
		network, err := shapeOf(env.Job.Generating)
		if err == nil && env.Job.Out == "" && env.Job.StdoutTable == "" {
			err = fault.Input("gen needs a place for the network: give --out DIR, or --stdout edges")
		}
		return analysis.Work{Run: func(ctx context.Context) (*load.Edges, error) {
			return nil, write(ctx, env.Out, env.Job.Generating, network)
		}}, err
	},
}

// write writes the tables edges and pairs, which depend only on the options.
func write(ctx context.Context, out *result.Writer, g spec.Generating, network shape) error {
	ends := []column.Field{{Name: "src"}, {Name: "dst"}}
	if g.TextIDs {
		ends[0].Kind, ends[1].Kind = column.Text, column.Text
	}
	arcs := 1
	if g.BothWays {
		arcs = 2
	}
	// Each batch of rows has a stream of its own, so blocks can be made in any order.
	stream := func(table, from int) *rand.Rand {
		return rand.New(rand.NewPCG(uint64(g.Seed), (2*uint64(from)+uint64(table))*0x9e3779b97f4a7c15))
	}

	rows := arcs * network.edges
	err := result.WriteRows(ctx, out, "edges", append(ends[:2:2], column.Field{Name: "weight", Kind: column.Float}), rows,
		func(_, from, to int, columns []column.Vector) {
			random, src, dst := stream(0, from), 0, 0
			for row := from; row < to; row++ {
				if src, dst = dst, src; row%arcs == 0 {
					src, dst = network.ends(row/arcs, random)
				}
				appendEnds(columns, src, dst)
				columns[2].AppendFloat(weight(g, float64(row), float64(rows), random))
			}
		})
	if err != nil {
		return err
	}
	return result.WriteRows(ctx, out, "pairs", ends, cmp.Or(g.PairCount, 10), func(_, from, to int, columns []column.Vector) {
		random := stream(1, from)
		for range to - from {
			src, dst := twoOf(network.nodes, random)
			appendEnds(columns, src, dst)
		}
	})
}

func appendEnds(columns []column.Vector, ends ...int) {
	for c, node := range ends {
		if columns[c].Kind == column.Text {
			var name [32]byte
			columns[c].AppendText(strconv.AppendInt(append(name[:0], "node-"...), int64(node), 10))
		} else {
			columns[c].AppendInt(int64(node))
		}
	}
}

func weight(g spec.Generating, row, rows float64, random *rand.Rand) float64 {
	share := 1 - random.Float64() // never 0, so that it can be a reliability too
	if g.Sorted {
		share = (row + share) / rows
	}
	if g.Distinct > 0 {
		return math.Ceil(share * float64(g.Distinct))
	}
	return share
}
