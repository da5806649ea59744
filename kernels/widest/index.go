// Package widest gives the tolerances of widest (bottleneck) paths in an undirected network: for a pair of nodes and
// any edge, the range of weights in which the pair's route stays widest.
//
// A pair's route is its path in the spanning forest that prefers the better weight, then the earlier row. The index
// takes O(n) memory, and answers for one pair and one edge in O(1). The method is that of Kaymakov and Malyshev
// (2024), extended to be exact when weights tie.
//
// Most programs need only [Build], then [Index.Solve] for a pair's whole answer, or [Index.Route] and [Index.Ranges]
// for one edge. [Index.Uses] sums up many routes, and [Index.AllPairs] all of them.
// A [Builder] takes a network that does not fit in memory.
// These are only plumbing: [Gates], [Crossing], [Arrays], [Restore], [Builder.Kept] and [Builder.Sieve].
package widest

import (
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// Options choose the problem and how to run it.
type Options struct {
	// Minimax seeks the route whose largest weight is least. "Wider" then means "lighter" throughout.
	Minimax bool
	// Workers is the most goroutines to use. No result depends on it.
	Workers int
}

func (o Options) order() objective.Order {
	if o.Minimax {
		return objective.LightestFirst
	}
	return objective.HeaviestFirst
}

// Index answers questions about the routes of one network. It never changes and is safe for concurrent use.
type Index struct {
	base  forest.Index
	edges []treeEdge // by place
}

// treeEdge is an edge of the best forest, stored by place so that walking a route reads neighbouring memory.
type treeEdge struct {
	kernels.Edge
	backupWeight float64 // the weight of its backup, or the worst weight
}

// Build indexes a network whose edges are all in memory, in O(m + n log n) on most networks. Weights may be infinite.
// The error is that of [kernels.Network.Validate], or the context's.
func Build(ctx context.Context, network kernels.Network, options Options) (*Index, error) {
	forests, err := forest.Build(ctx, network, options.order(), options.Workers)
	if err != nil {
		return nil, err
	}
	return newIndex(forests), nil
}

// Builder indexes a network that arrives in shards. It keeps at most two edges a node.
type Builder struct{ forests forest.Forests }

// NewBuilder returns a builder without edges.
func NewBuilder(options Options) *Builder {
	return &Builder{forest.Forests{Order: options.order(), Workers: options.Workers}}
}

// Fold adds shards, in any order, and keeps no reference to them. Their ends must be below nodes, their rows
// distinct, and no weight NaN.
func (b *Builder) Fold(ctx context.Context, nodes int, shards ...kernels.Shard) error {
	return b.forests.Fold(ctx, nodes, shards...)
}

// Kept is plumbing. It returns the edges that still matter: folding them into another builder merges the two.
func (b *Builder) Kept() []kernels.Shard { return []kernels.Shard{b.forests.Best, b.forests.Second} }

// Sieve is plumbing, for readers that drop edges early. Its result appends to list the indexes of a shard's edges
// that still need folding. That holds for rows later than those folded so far, and is safe for concurrent use.
func (b *Builder) Sieve() func(shard *kernels.Shard, list []int32) []int32 {
	return b.forests.Sieve().Sift
}

// Index finishes the index of the edges folded so far.
func (b *Builder) Index() *Index { return newIndex(b.forests) }

func newIndex(forests forest.Forests) *Index {
	x := new(Index)
	x.base = forests.Index(func(tree *forest.Tree) { x.edges = edgesByPlace(&forests, tree) })
	x.addBackupWeights()
	return x
}

// Components returns the number of connected components. A node without edges is one.
func (x *Index) Components() int { return x.base.Nodes - x.base.Best.Len() }

func edgesByPlace(forests *forest.Forests, tree *forest.Tree) []treeEdge {
	edges, best := flat.Make[treeEdge](forests.Nodes), &forests.Best
	flat.Ranges(forests.Workers, best.Len(), func(from, to int) {
		for rank := from; rank < to; rank++ {
			edges[tree.Child(best.Src[rank], best.Dst[rank])].Edge = best.Edge(rank)
		}
	})
	return edges
}

func (x *Index) addBackupWeights() {
	flat.Ranges(x.base.Workers, len(x.edges), func(from, to int) {
		for place := from; place < to; place++ {
			_, x.edges[place].backupWeight = x.base.BackupEdge(int32(place))
			if x.base.Parent[place] == forest.None {
				x.edges[place].Row = forest.None // a root has no edge
			}
		}
	})
}
