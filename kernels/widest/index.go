// Package widest gives the tolerances of widest (bottleneck) paths in an undirected network: for a pair of nodes and
// any edge, the range of weights in which the pair's route stays widest.
//
// A pair's route is its path in the spanning forest that prefers the better weight, then the earlier row. The index
// takes O(n) memory, and answers for one pair and one edge in O(1). The method is that of Kaymakov and Malyshev
// (2024), extended to be exact when weights tie.
package widest

import (
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// Options choose the problem and how to run it.
type Options struct {
	// Minimax seeks the route whose largest weight is least. "Wider" then means "lighter" throughout.
	Minimax bool
	// Workers is the most goroutines to use. No result depends on it.
	Workers int
}

func (o Options) order() forest.Order {
	if o.Minimax {
		return forest.LightestFirst
	}
	return forest.HeaviestFirst
}

// Index answers questions about the routes of one network. It never changes and is safe for concurrent use.
type Index struct {
	workers int
	forests forest.Forests
	line    *forest.Line
	tree    *forest.Tree
	backup  []int32 // by place: a rank in the second forest
	links   []link  // by place
}

// link is a tree edge, stored by place so that walking a route reads neighbouring memory.
type link struct {
	kernels.Edge
	fallback float64 // the weight of its backup, or the worst weight
}

// Build indexes a network whose edges are all in memory. Weights may be infinite.
func Build(ctx context.Context, network kernels.Network, options Options) (*Index, error) {
	if err := network.Validate(); err != nil {
		return nil, err
	}
	builder := NewBuilder(options)
	if err := builder.Fold(ctx, network.Nodes, network.Shard()); err != nil {
		return nil, err
	}
	return builder.Index(), nil
}

// Builder indexes a network that arrives in shards. It keeps at most two edges a node.
type Builder struct {
	workers int
	forests forest.Forests
}

// NewBuilder returns a builder without edges.
func NewBuilder(options Options) *Builder {
	return &Builder{max(options.Workers, 1), forest.Forests{Order: options.order()}}
}

// Fold adds shards, in any order, and keeps no reference to them. Their ends must be below nodes, their rows
// distinct, and no weight NaN.
func (b *Builder) Fold(ctx context.Context, nodes int, shards ...kernels.Shard) error {
	forests, err := b.forests.Fold(ctx, b.workers, nodes, shards...)
	if err == nil {
		b.forests = forests
	}
	return err
}

// Kept returns the edges that still matter. Folding them into another builder merges the two.
func (b *Builder) Kept() []kernels.Shard { return []kernels.Shard{b.forests.Best, b.forests.Second} }

// Sieve returns a function that appends to list the indexes of a shard's edges that may still matter; the others
// need not be folded. It holds for rows later than those folded so far, and is safe for concurrent use.
func (b *Builder) Sieve() func(shard *kernels.Shard, list []int32) []int32 {
	return b.forests.Sieve(b.workers).Sift
}

// Index finishes the index of the edges folded so far.
func (b *Builder) Index() *Index {
	x := &Index{workers: b.workers, forests: b.forests}
	flat.Together(x.workers, func() { x.tree = x.forests.Tree(x.workers) }, func() { x.line = x.forests.Line() })
	flat.Together(x.workers, func() { x.backup = x.tree.Cover(x.forests.Second.Src, x.forests.Second.Dst) }, x.gatherLinks)
	x.gatherFallbacks()
	return x
}

func (x *Index) gatherLinks() {
	x.links = flat.Make[link](x.forests.Nodes)
	best, place := &x.forests.Best, x.tree.Place
	flat.Ranges(x.workers, best.Len(), func(from, to int) {
		for rank := from; rank < to; rank++ {
			x.links[max(place[best.Src[rank]], place[best.Dst[rank]])].Edge = best.Edge(rank)
		}
	})
}

func (x *Index) gatherFallbacks() {
	worst := x.forests.Order.Worst()
	flat.Ranges(x.workers, len(x.links), func(from, to int) {
		for place := from; place < to; place++ {
			x.links[place].fallback = worst
			if backup := x.backup[place]; backup != forest.None {
				x.links[place].fallback = x.forests.Second.Weight[backup]
			} else if x.tree.Parent[place] == forest.None {
				x.links[place].Row = forest.None
			}
		}
	})
}
