// Package bottleneck gives the tolerances of widest paths where the route is not the spanning forest's: in a directed
// network, for a given route, or for the widest route with the fewest edges. Package widest is much quicker where its
// route will do.
//
// Among widest routes, the one with the fewest edges is taken; then the one whose first edge has the lowest number,
// and so on. The ranges are those of Hosseini (2017).
package bottleneck

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/forest"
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
}

// Network is a network prepared for searching. It never changes and is safe for concurrent use.
type Network struct {
	edges kernels.Network
	order forest.Order
	graph search.Graph
	index *index // nil if directed

	forestRoutes bool
}

// A level is a weight's key in the network's order: the wider, the less. noRoute is above every level.
const noRoute = math.MaxUint64

// Prepare checks a network and lists its arcs. If it is undirected, it also builds the spanning forests that answer
// most questions without a search. Weights may be infinite. It keeps the network's slices.
func Prepare(ctx context.Context, network kernels.Network, options Options) (*Network, error) {
	if err := network.Validate(); err != nil {
		return nil, err
	}
	n := &Network{edges: network, order: forest.HeaviestFirst}
	if options.Minimax {
		n.order = forest.LightestFirst
	}
	n.graph = search.NewGraph(network, options.Directed, options.Workers)
	if options.Directed {
		return n, nil
	}
	forests, err := forest.Forests{Order: n.order}.Fold(ctx, options.Workers, network.Nodes, network.Shard())
	if err != nil {
		return nil, err
	}
	n.index, n.forestRoutes = newIndex(forests, options.Workers), options.ForestRoutes
	return n, nil
}

// Backup returns the narrowest edge of the widest way round an edge of an undirected network, in O(1).
// It is -1 for a bridge or a loop, and in a directed network.
func (n *Network) Backup(edge int32) int32 {
	if n.index == nil {
		return search.None
	}
	return n.index.backupOf(edge, n.edges.Src[edge], n.edges.Dst[edge])
}

func (n *Network) level(edge int32) uint64 { return n.order.Key(n.edges.Weight[edge]) }

// unbeatable is the level that no weight is wider than.
func (n *Network) unbeatable() uint64 { return n.order.Key(-n.order.Worst()) }

// width returns the weight of the narrowest of some edges, or NaN if one does not exist.
func (n *Network) width(edges []int32) float64 {
	width := -n.order.Worst()
	for _, edge := range edges {
		if uint32(edge) >= uint32(len(n.edges.Weight)) {
			return math.NaN()
		}
		width = n.order.Worse(width, n.edges.Weight[edge])
	}
	return width
}

// span returns the range from the narrowest to the widest of two levels. noRoute stands for no limit.
func (n *Network) span(narrowest, widest uint64) kernels.Range {
	low, high := n.order.Worst(), -n.order.Worst()
	if narrowest != noRoute {
		low = n.order.Weight(narrowest)
	}
	if widest != noRoute {
		high = n.order.Weight(widest)
	}
	if n.order == forest.LightestFirst {
		low, high = high, low
	}
	return kernels.Range{Min: low, Max: high}
}
