package trees

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/shortest"
	"github.com/edgetol/edgetol/stages/internal/ids"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/routes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// The memory that the kernel needs at its peak.
const (
	pathsBytesPerNode = 128
	pathsBytesPerEdge = 160
)

// pathTree is a network with its shortest-path tree.
type pathTree struct {
	*shortest.Tree
	run     *run.Run
	network *load.Network
	fragile ranking
}

// Paths is the command "spt".
func Paths(ctx context.Context, r *run.Run) error {
	t, err := loadTree(ctx, r)
	if err != nil {
		return err
	}
	columns := results.NewEdgeColumns(r, t.network.Table)
	err = tolerances{EdgeColumns: columns, edges: t.network.Table, swapNames: []string{"lower_swap_edge", "upper_swap_edge"},
		judge: t.judge, note: t.note}.write(ctx, r)
	if err != nil {
		return err
	}
	if r.Writes() {
		return t.writeNodes(ctx)
	}
	t.summarize(&columns)
	return nil
}

func loadTree(ctx context.Context, r *run.Run) (*pathTree, error) {
	if r.Job.From == "" {
		return nil, fault.Input("spt needs the root of the tree: give --from NODE")
	}
	network, err := load.ReadNetwork(ctx, r, load.EdgeSpec{Weight: routes.Shortest.Weight(r),
		BytesPerNode: pathsBytesPerNode, BytesPerEdge: pathsBytesPerEdge})
	if err != nil {
		return nil, err
	}
	root := network.Table.Nodes.Number(r.Job.From)
	if root == ids.Unknown {
		return nil, fault.Input("--from: node %.60q is not in the network; name it as the edge table does, such as %.60q",
			r.Job.From, network.Table.Nodes.Names().String(0))
	}
	defer r.Monitor.Start("grow tree", 0).End()
	tree, err := shortest.NewTree(ctx, network.Network, root, shortest.Options{Directed: r.Job.Directed, Workers: r.Workers})
	if err != nil && ctx.Err() == nil {
		err = fault.Input("%s: %w", network.Table.Location, err)
	}
	return &pathTree{tree, r, network, newRanking(edgesShown)}, err
}

// row returns the row number of an edge, or -1 for none.
func (t *pathTree) row(edge int32) int64 {
	if edge < 0 {
		return -1
	}
	return t.network.Table.Row(int(edge))
}

func (t *pathTree) judge(_ int, block *load.Block, v *verdicts) {
	if block.Len() == 0 {
		return
	}
	first, _ := t.network.Table.Find(block.Row(0))
	for i := range v.List {
		edge := t.Edge(int32(first + i))
		v.List[i], v.inTree[i] = kernels.RangedEdge{Edge: block.Edge(i), Range: edge.Range}, edge.InTree
		v.swaps[0][i], v.swaps[1][i] = t.row(edge.LowerSwap), t.row(edge.UpperSwap)
	}
}

func (t *pathTree) writeNodes(ctx context.Context) error {
	names := t.network.Table.Nodes.Names()
	fields := slices.Concat([]column.Field{{Name: "node", Kind: names.Kind}}, results.Floats("distance"),
		results.Nullable(results.Ints("parent_edge")))
	return run.WriteRows(ctx, t.run, "nodes", fields, names.Len(), func(_, from, to int, columns []column.Vector) {
		for node := from; node < to; node++ {
			columns[0].AppendFrom(names, node)
			columns[1].AppendFloat(t.Distance(int32(node)))
			results.AppendRow(&columns[2], t.row(t.ParentEdge(int32(node))))
		}
	})
}

// note ranks the tree's edges by their smaller tolerance, as a share of the weight.
func (t *pathTree) note(v *verdicts) {
	for i := range v.List {
		edge := &v.List[i]
		lower, upper := edge.Tolerances(edge.Weight)
		margin, swap := upper, v.swaps[1][i]
		if lower < upper {
			margin, swap = lower, v.swaps[0][i]
		}
		if margin > 0 {
			margin /= edge.Weight
		}
		if v.inTree[i] && swap >= 0 {
			t.fragile.offer(v, i, margin, swap)
		}
	}
}

func (t *pathTree) summarize(columns *results.EdgeColumns) {
	w, names := t.run.Summary, t.network.Table.Nodes.Names()
	reached, furthest, distance := 0, 0, -1.0
	for node := range t.network.Nodes {
		if d := t.Distance(int32(node)); !math.IsInf(d, 1) {
			if reached++; d > distance {
				furthest, distance = node, d
			}
		}
	}
	fmt.Fprintf(w, "%s, %s\n", summary.Count(t.network.Nodes, "node"), summary.Count(len(t.network.Src), "edge"))
	fmt.Fprintln(w, summary.Printable(fmt.Sprintf("The tree from %s has %s; the furthest is %s, at %s.", t.run.Job.From,
		summary.Count(reached, "node"), names.String(furthest), summary.Number(distance))))
	if reached < t.network.Nodes {
		fmt.Fprintf(w, "%s cannot be reached.\n", summary.Count(t.network.Nodes-reached, "node"))
	}
	t.fragile.print(t.run, columns, "Most fragile edges of the tree, and how far each can move before the tree changes",
		[]string{">can fall", ">can rise", "first to enter"}, func(edge notable) []string {
			lower, upper := edge.Tolerances(edge.Weight)
			return []string{summary.Number(lower), summary.Number(upper), edgeName(edge.swap)}
		})
	fmt.Fprintln(w, "\nAdd --out DIR to write every node's distance and every edge's tolerances.")
}
