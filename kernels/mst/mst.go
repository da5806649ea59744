// Package mst gives the tolerances of a minimum or maximum spanning forest: for every edge, the range of weights in
// which the forest stays optimal.
//
// Call [Build], then [Forest.Tolerances]. A [Builder] is needed only for a network that does not fit in memory.
// The forest is Kruskal's, with ties going to the lower edge number. The ranges are Tarjan's.
package mst

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// Options choose the problem and how to run it.
type Options struct {
	// Max seeks the heaviest forest.
	Max bool
	// Workers is the most goroutines to use. No result depends on it.
	Workers int
}

func (o Options) order() objective.Order {
	if o.Max {
		return objective.HeaviestFirst
	}
	return objective.LightestFirst
}

// Forest is an optimal spanning forest that can give any edge's range. It takes O(n) memory, never changes, and is
// safe for concurrent use.
type Forest struct {
	order objective.Order
	line  *forest.Line
	edges []treeEdge // by rank
}

// treeEdge is an edge of the forest, with its backup: the best edge that joins the two parts without it.
type treeEdge struct{ edge, backup weighted }

type weighted struct {
	row    int64
	weight float64
}

// Tolerance is what a forest says about one edge.
type Tolerance struct {
	kernels.Range
	// Swap is the row of the edge that changes places with this one once its weight leaves the range, or -1 for a bridge
	// or a loop. Of several, the earliest enters and the latest leaves.
	Swap   int64
	InTree bool
}

// Build finds the forest of a network whose edges are all in memory, in O(m + n log n) on most networks.
func Build(ctx context.Context, network kernels.Network, options Options) (*Forest, error) {
	forests, err := forest.Build(ctx, network, options.order(), options.Workers)
	if err != nil {
		return nil, err
	}
	return newForest(forests), nil
}

// Builder finds the forest of a network that arrives in shards. It keeps at most two edges a node.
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

// Sieve is plumbing, for readers that drop edges early. Its result appends to list the indexes of a shard's edges
// that still need folding. That holds for rows later than those folded so far, and is safe for concurrent use.
func (b *Builder) Sieve() func(shard *kernels.Shard, list []int32) []int32 {
	return b.forests.Sieve().Sift
}

// Forest finishes the forest of the edges folded so far.
func (b *Builder) Forest() *Forest { return newForest(b.forests) }

func newForest(forests forest.Forests) *Forest {
	x := forests.Index(nil)
	f := &Forest{x.Order, x.Line, flat.Make[treeEdge](x.Best.Len())}
	flat.Ranges(x.Workers, x.Nodes, func(from, to int) {
		for place := from; place < to; place++ {
			if rank := x.Rank[place]; rank != forest.None {
				row, weight := x.BackupEdge(int32(place))
				f.edges[rank] = treeEdge{weighted{x.Best.Rows[rank], x.Best.Weight[rank]}, weighted{row, weight}}
			}
		}
	})
	return f
}

// Len returns the number of edges in the forest.
func (f *Forest) Len() int { return len(f.edges) }

// Weight returns the forest's total weight. The sum is compensated, so its error does not grow with the forest.
func (f *Forest) Weight() float64 {
	var sum, lost float64
	for i := range f.edges {
		weight := f.edges[i].edge.weight
		next := sum + weight
		added := next - sum
		sum, lost = next, lost+((sum-(next-added))+(weight-added))
	}
	if math.IsNaN(lost) { // the sum is infinite
		return sum
	}
	return sum + lost
}

// Tolerances appends the tolerance of each of the shard's edges, which must be among the network's, in O(1) each.
// An edge of the forest can get as bad as its backup; any other can get as good as the worst edge on its cycle.
func (f *Forest) Tolerances(shard *kernels.Shard, tolerances []Tolerance) []Tolerance {
	// Each step is a short loop of its own over a few edges, so that their cache misses overlap.
	var ranks [256]int32
	var edges [len(ranks)]treeEdge
	for start := 0; start < shard.Len(); start += len(ranks) {
		count := min(len(ranks), shard.Len()-start)
		f.line.Bottlenecks(shard.Src[start:start+count], shard.Dst[start:], ranks[:count])
		for i, rank := range ranks[:count] {
			if rank >= 0 {
				edges[i] = f.edges[rank]
			}
		}
		for i, rank := range ranks[:count] {
			best, worst, t := -f.order.Worst(), f.order.Worst(), Tolerance{Swap: forest.None}
			switch l := &edges[i]; {
			case rank < 0: // a loop
			case l.edge.row == shard.Row(start+i):
				worst, t.Swap, t.InTree = l.backup.weight, l.backup.row, true
			default:
				best, t.Swap = l.edge.weight, l.edge.row
			}
			t.Range = f.order.Range(best, worst)
			tolerances = append(tolerances, t)
		}
	}
	return tolerances
}
