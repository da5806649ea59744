// Package shortest gives the tolerances of shortest paths, most reliable paths and shortest-path trees: for any edge,
// the range of weights in which the route or the tree stays optimal.
//
// For routes, call [Prepare] once, [Network.NewSolver] for each goroutine, and [Solver.Solve] for each pair. For a
// tree, call [NewTree].
//
// Lengths are 0 or more, and reliabilities above 0 and at most 1. A bound that no such weight can pass is infinite.
// Two lengths that differ by no more than their rounding error tie. Among tied routes, the one with the fewest edges
// is taken; then the one whose first edge has the lowest number, and so on.
//
// The ranges of routes are those of Hosseini and Baiki (2017), and those of trees are Tarjan's, with the fall of tree edges added.
package shortest

import (
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Options choose the problem and how to run it.
type Options struct {
	// Directed lets an edge be used only from Src to Dst.
	Directed bool
	// Reliable reads the weights as reliabilities and seeks the largest product.
	Reliable bool
	// Pairs, if set, are the pairs that will be solved. Each search then starts at the end that more of them
	// have, to be shared; see Group. That changes no route, and a bound only by rounding.
	Pairs []kernels.Pair
	// Workers is the most goroutines that preparing may use. No result depends on it.
	Workers int
	// SpareBytes is the most memory for tables that make many pairs quicker, with up to Workers solvers. They are made
	// only once they would pay, and no result depends on them. 0 stands for about 1 KiB an edge.
	SpareBytes int64
	// NoRivals leaves the Rivals out of answers, which saves most of the time where only failures matter.
	NoRivals bool
}

// Network is a network prepared for searching. It is safe for concurrent use.
type Network struct {
	edges    kernels.Network // with the user's weights
	lengths  []float64
	metric   metric
	graph    search.Graph
	uses     map[end]int // how many pairs have each end
	noRivals bool
	speedUps
}

// end is a node that a tree grows from or, if backward, toward.
type end struct {
	node     int32
	backward bool
}

// Prepare checks a network and lists its arcs, in O(n + m). It keeps the network's slices.
func Prepare(network kernels.Network, options Options) (*Network, error) {
	lengths, metric, err := toLengths(network, options)
	if err != nil {
		return nil, err
	}
	n := &Network{edges: network, lengths: lengths.Weight, metric: metric, graph: search.NewGraph(lengths, options.Directed, options.Workers), uses: map[end]int{},
		noRivals: options.NoRivals}
	for _, pair := range options.Pairs {
		src, dst := n.ends(pair)
		n.uses[src]++
		n.uses[dst]++
	}
	n.planSpeedUps(lengths, options)
	return n, nil
}

func (n *Network) ends(pair kernels.Pair) (src, dst end) {
	return end{pair.Src, false}, end{pair.Dst, n.graph.Directed()}
}

// root returns the end of the pair that its tree grows from: the one that more pairs have.
func (n *Network) root(pair kernels.Pair) end {
	src, dst := n.ends(pair)
	if n.uses[dst] > n.uses[src] {
		return dst
	}
	return src
}

// Group returns a number that is equal for pairs that share a search. A solver does that search once if it gets
// them one after another.
func (n *Network) Group(pair kernels.Pair) int {
	root := n.root(pair)
	if root.backward {
		return ^int(root.node)
	}
	return int(root.node)
}
