// Package bottleneck gives the tolerances of widest paths where the route is not the spanning forest's: in a directed
// network, for a given route, or for the widest route with the fewest edges. Package widest is much quicker where its
// route will do.
//
// Call [Prepare] once, [Network.NewSolver] for each goroutine, and [Solver.Solve] for each pair.
// Among widest routes, the one with the fewest edges is taken; then the one whose first edge has the lowest number,
// and so on. The ranges are those of Hosseini (2017).
package bottleneck

import (
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Options choose the problem and how to run it.
type Options struct {
	// Directed lets an edge be used only from Src to Dst.
	Directed bool
	// Minimax seeks the route whose largest weight is least. "Wider" then means "lighter" throughout.
	Minimax bool
	// ForestRoutes takes the routes of package widest, in an undirected network, and not those with the fewest edges.
	ForestRoutes bool
	// Workers is the most goroutines that preparing may use. No result depends on it.
	Workers int
	// SpareBytes is the most memory for tables that make many pairs quicker, with up to Workers solvers. They are made
	// only once they would pay, and no result depends on them. 0 stands for about 1 KiB an edge.
	SpareBytes int64
}

// Network is a network prepared for searching. It is safe for concurrent use.
type Network struct {
	edges kernels.Network
	order objective.Order
	graph search.Graph
	index *forest.Index // nil if directed

	forestRoutes bool
	speedUps
}

// Widths are compared as costs: a weight's key in the network's order. The wider, the less.
const noRoute = objective.NoRoute

// Prepare checks a network and lists its arcs. If it is undirected, it also builds the spanning forests that answer
// most questions without a search. Weights may be infinite. It keeps the network's slices.
func Prepare(ctx context.Context, network kernels.Network, options Options) (*Network, error) {
	if err := network.Validate(); err != nil {
		return nil, err
	}
	n := &Network{edges: network, order: objective.HeaviestFirst}
	if options.Minimax {
		n.order = objective.LightestFirst
	}
	n.graph = search.NewGraph(network, options.Directed, options.Workers)
	n.planSpeedUps(options)
	if options.Directed {
		return n, nil
	}
	forests := forest.Forests{Order: n.order, Workers: options.Workers}
	if err := forests.Fold(ctx, network.Nodes, network.Shard()); err != nil {
		return nil, err
	}
	n.index, n.forestRoutes = new(forests.Index(nil)), options.ForestRoutes
	return n, nil
}

// Backup returns the narrowest edge of the widest way round an edge of an undirected network, in O(1).
// It is -1 for a bridge or a loop, and in a directed network.
func (n *Network) Backup(edge int32) int32 {
	x := n.index
	if x == nil || n.edges.Src[edge] == n.edges.Dst[edge] {
		return forest.None
	}
	src, dst := n.edges.Src[edge], n.edges.Dst[edge]
	backup := x.Best.Rows[x.Line.Bottleneck(src, dst)]
	if backup == int64(edge) { // the edge is in the best forest
		backup, _ = x.BackupEdge(x.Child(src, dst))
	}
	return int32(backup)
}

func (n *Network) cost(edge int32) uint64 { return n.order.Key(n.edges.Weight[edge]) }

// leastCost is the cost of an infinitely wide edge, which nothing can beat.
func (n *Network) leastCost() uint64 { return n.order.Key(n.order.Best()) }

// rangeOf returns the range between the widths that have these costs. noRoute stands for no limit.
func (n *Network) rangeOf(narrowest, widest uint64) kernels.Range {
	best, worst := n.order.Best(), n.order.Worst()
	if widest != noRoute {
		best = n.order.Weight(widest)
	}
	if narrowest != noRoute {
		worst = n.order.Weight(narrowest)
	}
	return n.order.Range(best, worst)
}
