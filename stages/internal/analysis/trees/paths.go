package trees

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/shortest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/spec"
)

// The memory that the kernel needs at its peak.
const (
	pathsBytesPerNode = 128
	pathsBytesPerEdge = 160
)

// pathTree is a network with its shortest-path tree.
type pathTree struct {
	*shortest.Tree
	env     *analysis.Env
	network *load.Network
	arcs    *load.Arcs
}

// Paths declares the command "spt".
var Paths = analysis.Analysis{
	Name:    "spt",
	Summary: "tolerances of a shortest-path tree",
	Details: `Finds the shortest route from one node to every other. Then gives, for each edge, how far its length can fall
or rise before any of those routes stops being the shortest, and which edge it would swap with.

Examples:
  edgetol spt --edges roads.csv --from London
  edgetol spt --directed --edges rome.gr --from 1 --out result`,
	Options: treeOptions("from", "directed"),
	Problem: func(job *spec.Job) analysis.Problem {
		p := analysis.Shortest(job)
		p.Words = treeWords("Shortest-path tree", "a route in the tree stops being the shortest")
		p.Tables = analysis.SolutionTables(stored.Bool("in_tree"), "nodes")
		p.Tables.Distances = true
		return p
	},
	Variants: []string{"directed"},
	Alerts:   []string{analysis.OnMargin},
	Prepare:  preparePaths,
}

func preparePaths(_ context.Context, env *analysis.Env) (analysis.Work, error) {
	if env.Job.From == "" {
		return analysis.Work{}, fault.Input("spt needs the root of the tree: give --from NODE")
	}
	needs := env.EdgeSpec()
	needs.BytesPerNode, needs.BytesPerEdge = pathsBytesPerNode, pathsBytesPerEdge
	needs = env.WithArcs(needs)
	return analysis.Work{Edges: needs, Run: func(ctx context.Context) (*load.Edges, error) {
		t, err := growTree(ctx, env, needs)
		if err != nil {
			return nil, err
		}
		return t.network.Table, t.write(ctx)
	}}, nil
}

func (t *pathTree) write(ctx context.Context) error {
	env := t.env
	columns := tables.NewEdgeColumns(env, t.network.Table)
	err := tolerances{EdgeColumns: columns, edges: t.network.Table, swapNames: []string{"lower_swap_edge", "upper_swap_edge"},
		findRanges: t.findRanges, essential: t.essential()}.write(ctx, env)
	if err != nil {
		return err
	}
	return t.writeNodes(ctx)
}

// essential tells the edges without which the root cannot reach some node. It is nil for an undirected network, where
// those are just the edges in the tree with no upper limit. An arc's limit may come from the nodes beyond it alone.
func (t *pathTree) essential() func(row int64) bool {
	if !t.arcs.Directed {
		return nil
	}
	only := sync.OnceValue(func() []int32 { return onlyWaysIn(t.arcs.Network, t.network.Table.Nodes.Number(t.env.Job.From)) })
	return func(row int64) bool {
		edge, _ := t.network.Table.Find(row)
		first, end := t.arcs.Of(int32(edge))
		return only()[t.arcs.Dst[first]] == first || only()[t.arcs.Dst[end-1]] == end-1
	}
}

func growTree(ctx context.Context, env *analysis.Env, needs load.EdgeSpec) (*pathTree, error) {
	network, err := env.ReadNetwork(ctx, needs)
	if err != nil {
		return nil, err
	}
	root := network.Table.Nodes.Number(env.Job.From)
	if root == ids.Unknown {
		return nil, fault.Input("--from: %s", network.Table.Lacks(env.Job.From))
	}
	defer env.Monitor.Start("grow tree", 0).End()
	arcs := network.ArcsFrom(root)
	tree, err := shortest.NewTree(ctx, arcs.Network, root, shortest.Options{Directed: arcs.Directed, Workers: env.Workers})
	if err != nil && ctx.Err() == nil {
		err = fault.Input("%s: %w", network.Table.Location, err)
	}
	for node := int32(0); err == nil && int(node) < network.Nodes; node++ {
		if math.IsInf(tree.Distance(node), 1) {
			network.CountComponents()
			break
		}
	}
	return &pathTree{tree, env, network, arcs}, err
}

// row returns the row number of an arc's edge, or -1 for none.
func (t *pathTree) row(arc int32) int64 {
	if arc < 0 {
		return -1
	}
	return t.network.Table.Row(int(t.arcs.Edge(arc)))
}

// edge returns what the tree says of an edge. Of two arcs, the one in the tree decides, since the other leads back
// toward the root. If neither is in it, only the one that leads away from the root can have a limit.
func (t *pathTree) edge(edge int32) shortest.TreeEdge {
	from, to := t.arcs.Of(edge)
	said := t.Edge(from)
	if to-from > 1 && !said.InTree {
		if other := t.Edge(from + 1); other.InTree || other.Min > said.Min {
			return other
		}
	}
	return said
}

func (t *pathTree) findRanges(_ int, batch *load.EdgeBatch, v *ranged) {
	if batch.Len() == 0 {
		return
	}
	first, _ := t.network.Table.Find(batch.Row(0))
	for i := range v.List {
		edge := t.edge(int32(first + i))
		v.List[i], v.inTree[i] = kernels.RangedEdge{Edge: batch.Edge(i), Range: edge.Range}, edge.InTree
		v.swaps[0][i], v.swaps[1][i] = t.row(edge.LowerSwap), t.row(edge.UpperSwap)
	}
}

func (t *pathTree) writeNodes(ctx context.Context) error {
	names := t.network.Table.Nodes.Names()
	fields := slices.Concat([]column.Field{{Name: "node", Kind: names.Kind}}, result.Floats("distance"),
		result.Nullable(result.Ints("parent_edge")))
	return result.WriteRows(ctx, t.env.Out, "nodes", fields, names.Len(), func(_, from, to int, columns []column.Vector) {
		for node := from; node < to; node++ {
			columns[0].AppendFrom(names, node)
			columns[1].AppendFloat(t.Distance(int32(node)))
			result.AppendRow(&columns[2], t.row(t.ParentEdge(int32(node))))
		}
	})
}
