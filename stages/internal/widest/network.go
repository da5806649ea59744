// Package widest runs the main job: widest-path tolerances on an undirected network, for its default routes.
package widest

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// The memory that the kernel and this stage need at their peak.
const (
	bytesPerNode = 256
	bytesPerPair = 224
)

// Bytes returns the most memory that the analysis needs beside the edges.
func Bytes(nodes, pairs int) int64 { return bytesPerNode*int64(nodes) + bytesPerPair*int64(pairs) }

// Weight describes the weight column of every widest-path analysis.
func Weight(r *run.Run) load.Column {
	weight := load.Column{Synonyms: load.CapacityNames,
		Allowed: load.Between(-math.MaxFloat64, math.Inf(1), "is not a capacity, which is finite or inf")}
	if r.Job.Minimax {
		weight.Synonyms = slices.Concat(load.LengthNames, load.CapacityNames)
	}
	if r.Job.Factors {
		weight.Allowed = load.Between(math.SmallestNonzeroFloat64, math.Inf(1), "is not above 0, which --factors needs")
	}
	return weight
}

// Network is an edge table with its index.
type Network struct {
	Edges *load.Edges
	Index *widest.Index
}

// Load reads --edges and indexes them, or reuses what an earlier run built. If they do not fit in memory beside so
// many pairs, it folds them as they come, and keeps only the index.
func Load(ctx context.Context, r *run.Run, pairs int) (Network, error) {
	// Merging parallel edges needs them all in one place.
	if r.Spreads() && r.Job.MergeParallel == "" {
		return loadTogether(ctx, r, pairs)
	}
	builder := newBuilder(r)
	edges, err := load.ReadEdges(ctx, r, foldingInto(ctx, r, builder, pairs))
	if err != nil {
		return Network{}, err
	}
	return index(ctx, r, edges, builder)
}

func foldingInto(ctx context.Context, r *run.Run, builder *widest.Builder, pairs int) load.EdgeSpec {
	return load.EdgeSpec{
		Weight: Weight(r), BytesPerNode: bytesPerNode, Bytes: Bytes(0, pairs),
		Fold: func(nodes int, shards []kernels.Shard) (load.Sieve, error) {
			if err := builder.Fold(ctx, nodes, shards...); err != nil {
				return nil, err
			}
			return builder.Sieve(), nil
		},
	}
}

// IndexOf indexes edges that are all in memory, or reuses the index that an earlier run built of them.
func IndexOf(ctx context.Context, r *run.Run, edges *load.Edges) (Network, error) {
	return index(ctx, r, edges, newBuilder(r))
}

func newBuilder(r *run.Run) *widest.Builder {
	return widest.NewBuilder(widest.Options{Minimax: r.Job.Minimax, Workers: r.Workers})
}

func index(ctx context.Context, r *run.Run, edges *load.Edges, builder *widest.Builder) (Network, error) {
	return run.Shared(r, fmt.Sprintf("widest %p %v", edges, r.Job.Minimax), func() (Network, error) {
		phase := r.Monitor.Start("build forests", 0)
		err := builder.Fold(ctx, edges.Nodes.Len(), edges.Unfolded()...)
		phase.End()
		if err != nil {
			return Network{}, err
		}
		defer r.Monitor.Start("build index", 0).End()
		recycle(edges)
		defer recycle(edges)
		return Network{edges, builder.Index()}, nil
	})
}

// recycle frees a phase's scratch arrays for the next phase. On a large network that is much quicker than the page
// faults of new memory, since flat arrays give the collector nothing to scan.
func recycle(edges *load.Edges) {
	if edges.Nodes.Len() >= 1<<18 {
		runtime.GC()
	}
}
