// Package index builds the widest-path index of a network, on one machine or a cluster. It also saves one as Arrow
// files, in the format of docs/index.md, opens it again, and answers queries from it.
package index

import (
	"context"
	"fmt"
	"runtime"

	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// The memory that the kernel and the tables of the main job need at their peak.
const (
	bytesPerNode = 256
	bytesPerPair = 256
)

// Bytes returns the most memory that the main job needs beside the edges.
func Bytes(nodes, pairs int) int64 { return bytesPerNode*int64(nodes) + bytesPerPair*int64(pairs) }

// Indexed is an edge table with its index.
type Indexed struct {
	Edges *load.Edges
	Index *widest.Index
}

// indexed joins the two, and records how many components the index shows.
func indexed(edges *load.Edges, index *widest.Index) Indexed {
	edges.Record.Components = index.Components()
	return Indexed{edges, index}
}

// Needs returns what Build needs of the edge table, beside so many pairs.
func Needs(env *analysis.Env, pairs int) load.EdgeSpec {
	return foldingInto(env, newBuilder(env.Run), pairs)
}

// Build reads --edges and indexes them, or reuses what an earlier run built. If they do not fit in memory beside so
// many pairs, it folds them as they come, and keeps only the index.
func Build(ctx context.Context, env *analysis.Env, pairs int) (Indexed, error) {
	// Merging parallel edges needs them all in one place.
	if env.Cluster.Active() && env.Job.MergeParallel == "" {
		return buildOnCluster(ctx, env, pairs)
	}
	builder := newBuilder(env.Run)
	edges, err := load.ReadEdges(ctx, env.Run, foldingInto(env, builder, pairs))
	if err != nil {
		return Indexed{}, err
	}
	return finish(ctx, env.Run, edges, builder)
}

func foldingInto(env *analysis.Env, builder *widest.Builder, pairs int) load.EdgeSpec {
	spec := env.EdgeSpec()
	spec.BytesPerNode, spec.Bytes, spec.Folder = bytesPerNode, Bytes(0, pairs), builder
	return spec
}

// Of indexes edges that are all in memory, or reuses the index that an earlier run built of them.
func Of(ctx context.Context, r *run.Run, edges *load.Edges) (Indexed, error) {
	return finish(ctx, r, edges, newBuilder(r))
}

func newBuilder(r *run.Run) *widest.Builder {
	return widest.NewBuilder(widest.Options{Minimax: r.Job.Minimax, Workers: r.Workers})
}

// finish folds the edges that the builder has not seen, and makes the index.
func finish(ctx context.Context, r *run.Run, edges *load.Edges, builder *widest.Builder) (Indexed, error) {
	return run.Shared(r, fmt.Sprintf("widest %p %v", edges, r.Job.Minimax), func() (Indexed, error) {
		phase := r.Monitor.Start("build forests", 0)
		Recycle(edges)
		err := builder.Fold(ctx, edges.Nodes.Len(), edges.Unfolded()...)
		phase.End()
		if err != nil {
			return Indexed{}, err
		}
		defer r.Monitor.Start("build index", 0).End()
		Recycle(edges)
		defer Recycle(edges)
		return indexed(edges, builder.Index()), nil
	})
}

// Recycle frees a phase's scratch arrays for the next phase. On a large network that is much quicker than the page
// faults of new memory, since flat arrays give the collector nothing to scan.
func Recycle(edges *load.Edges) {
	if edges.Nodes.Len() >= 1<<18 {
		runtime.GC()
	}
}
