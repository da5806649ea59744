package sweep

import (
	"errors"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/widest"
)

// indexBase is a Base made from a widest-path index: the network is undirected, and the routes lie in its best forest.
type indexBase struct {
	*Base
	forest.Index
	nodeAt []int32 // by position on the line
	rows   []int64
	roots  []int32 // the place of each tree's root, ascending

	pairs []indexPair
	ends  routeEnds
	sides sides
	// used marks the edges that lie on some route.
	used   bitset
	chords func() *chords
}

type indexPair struct {
	nodes, places [2]int32
	cost          uint64
}

// FromIndex prepares the routes that a widest-path index gives, in O(n + k log n). The network must be the one that
// was indexed, and the analysis Widest or Minimax as the index's was. A pair whose ends are not nodes has no route.
// It keeps the network's slices.
//
// One change then costs little more than its outcomes. Several cost O(log) for each change and for each pair that they
// may affect. Where they also take away an edge's backup, the smaller of the parts that fall apart are searched, with
// adjacency lists that are made the first time.
func FromIndex(network kernels.Network, index *widest.Index, pairs []kernels.Pair, options Options) (*Base, error) {
	b := newBase(network, len(pairs), options.Analysis)
	a := index.Arrays()
	x := &indexBase{Base: b, nodeAt: a.NodeAt, rows: options.Rows, pairs: make([]indexPair, len(pairs))}
	x.Forests = forest.Forests{Order: b.objective.Order, Nodes: len(a.Place), Best: a.Best, Second: a.Second}
	x.Tree, x.Backup = forest.Tree{Place: a.Place, Parent: a.Parent, End: a.End, Rank: a.Rank}, a.Backup
	switch edges := len(network.Src); {
	case options.Directed || b.objective.Additive:
		return nil, errors.New("an index serves only undirected Widest and Minimax; use FromAnswers")
	case network.Nodes != len(x.Place) || len(network.Dst) != edges || len(network.Weight) != edges || x.rows != nil && len(x.rows) != edges:
		return nil, errors.New("the network is not the one that was indexed")
	case x.Best.Len() > 0 && b.objective.Order.Better(x.Best.Weight[x.Best.Len()-1], x.Best.Weight[0]):
		return nil, errors.New("the index was built for the other of Widest and Minimax")
	}
	b.indexBase = x
	x.Line = x.LineOf(a.NodeAt, a.Gap)
	for root := int32(0); int(root) < network.Nodes; root = x.End[root] {
		x.roots = append(x.roots, root)
	}
	flat.Ranges(options.Workers, len(pairs), func(from, to int) {
		for i := from; i < to; i++ {
			x.route(i, pairs[i])
		}
	})
	flat.Together(options.Workers,
		func() { x.ends = x.newRouteEnds() },
		func() { x.sides = x.newSides() },
		x.markUsed)
	x.chords = sync.OnceValue(func() *chords { return x.newChords(options.Workers) })
	return b, nil
}

func (x *indexBase) route(i int, pair kernels.Pair) {
	if nodes := uint32(x.network.Nodes); uint32(pair.Src) >= nodes || uint32(pair.Dst) >= nodes || pair.Src == pair.Dst {
		return
	}
	if cost := x.Cost(pair.Src, pair.Dst); cost != noRoute {
		x.pairs[i] = indexPair{[2]int32{pair.Src, pair.Dst}, [2]int32{x.Place[pair.Src], x.Place[pair.Dst]}, cost}
		x.values[i], x.routed[i] = x.Order.Weight(cost), true
	}
}

func (x *indexBase) edgeOf(row int64) int32 {
	if x.rows == nil {
		return int32(row)
	}
	edge, _ := slices.BinarySearch(x.rows, row)
	return int32(edge)
}

// childOf returns the place below an edge of the forest, or None for any other edge.
func (x *indexBase) childOf(edge int32) int32 {
	a, b := x.Place[x.network.Src[edge]], x.Place[x.network.Dst[edge]]
	if child := max(a, b); x.Parent[child] == min(a, b) && x.edgeOf(x.Best.Rows[x.Rank[child]]) == edge {
		return child
	}
	return forest.None
}

// markUsed marks the edges that routes use: those above a subtree that holds just one end of some route.
func (x *indexBase) markUsed() {
	x.used = newBitset(len(x.network.Src))
	reach := flat.Filled(x.network.Nodes, noSpan)
	for i, pair := range x.pairs {
		if a, b := pair.places[0], pair.places[1]; x.routed[i] {
			reach[a], reach[b] = reach[a].with(span{b, b}), reach[b].with(span{a, a})
		}
	}
	for place := int32(len(reach)) - 1; place >= 0; place-- {
		if reach[place].leaves(x.Subtree(place)) {
			reach[x.Parent[place]] = reach[x.Parent[place]].with(reach[place])
			x.used.add(x.edgeOf(x.Best.Rows[x.Rank[place]]))
		}
	}
}
