package load

import (
	"context"
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// EdgeSpec says what a command needs of the edge table.
type EdgeSpec struct {
	// Weight needs only its Synonyms and Allowed, and a Name if that is not "weight".
	Weight Column
	Extra  []Column
	// Directed is set if the edges are arcs. Otherwise TwinAdvice names the flags for a table that lists each both ways.
	Directed   bool
	TwinAdvice string
	// Ways is set if the command can use what a table says of directions, and nodes that no route may pass.
	// Otherwise those get a warning.
	Ways bool
	// BytesPerNode and BytesPerEdge are the memory that the command needs beside the table, and Bytes any more.
	BytesPerNode, BytesPerEdge, Bytes int64
	// Folder, if set, lets the table be larger than memory.
	Folder Folder
}

// Folder keeps what it needs of edges that are then dropped, as the builder of a spanning forest can.
type Folder interface {
	// Fold gets the edges held so far, whenever they fill the memory.
	Fold(ctx context.Context, nodes int, shards ...kernels.Shard) error
	// Sieve returns a function that lists the later edges that the folder still wants to see.
	Sieve() sieve
}

// sieve appends to list the indexes of some of a shard's edges.
type sieve = func(shard *kernels.Shard, list []int32) []int32

// Edges is an edge table whose nodes have numbers. It is in memory, unless it was too large and a command folded it.
type Edges struct {
	Source
	Positions
	Nodes *ids.Dictionary
	// ID describes the edge_id column, or is nil if there is none.
	ID *column.Field

	// Record says what the network turned out to be.
	Record run.NetworkRecord

	selected  selections
	units     sightings
	noTransit []int32
	isolated  *ids.Dictionary // and some nodes that turned out to have edges
	input     *run.Input
	batches   []*EdgeBatch // all of them or, if streamed, those not folded yet
	streamed  bool
	chunks    []chunkRecord
	stored    []Chunk
	network   *Network
	pieces    *Pieces // set if a cluster made the first pass
}

// ReadEdges reads --edges, or reuses what an earlier run read in the same way.
func ReadEdges(ctx context.Context, r *run.Run, spec EdgeSpec) (*Edges, error) {
	job := &r.Job
	selected, err := selectEdges(ctx, r, spec)
	if err != nil {
		return nil, err
	}
	selected.warn(r)
	fresh := false
	read := func() (*Edges, error) {
		fresh = true
		return readEdges(ctx, r, selected, spec)
	}
	// Analyses allow different weights. They share a table unless that could change which rows are left in it.
	allowed, meaning := selected[0].columns[weightColumn].Allowed, job.Meaning
	meaning.DemandCol = ""
	key := fmt.Sprintf("edges %v %d %q %v", spec.Directed, len(spec.Extra), meaning, spec.Ways && job.NoTransit != "")
	for _, s := range selected {
		key += fmt.Sprintf(" %p %q %q", s.Table, s.names, s.honoured)
	}
	if selected[0].skip || job.MergeParallel != "" || job.Unlimited != "" {
		key += fmt.Sprint(selected[0].skip, job.MergeParallel, allowed.Min, allowed.Max)
	}
	edges, err := run.Shared(r, key, read)
	if err == nil && !fresh && (edges.streamed || !edges.allows(allowed)) {
		r.Forget(edges.input)
		edges, err = read()
	}
	return edges, err
}

func (e *Edges) allows(allowed Allowed) bool {
	weights := Column{As: table.AsNumber, Allowed: allowed}
	return !slices.ContainsFunc(e.batches, func(b *EdgeBatch) bool { return !weights.isClean(&column.Vector{Floats: b.Weight}) })
}

// Streamed reports whether the table is too large for memory, so that Chunks reads it again.
func (e *Edges) Streamed() bool { return e.streamed }

// Unfolded returns the edges that EdgeSpec.Folder has not seen, which is all of them unless the table is streamed.
// In that case they are dropped.
func (e *Edges) Unfolded() []kernels.Shard {
	shards := make([]kernels.Shard, len(e.batches))
	for i, b := range e.batches {
		shards[i] = b.Shard
	}
	if e.streamed {
		e.batches = nil
	}
	return shards
}

// Bytes returns the memory that the table takes.
func (e *Edges) Bytes() int64 {
	size := e.Nodes.Bytes() + e.isolated.Bytes() + 8*int64(len(e.Missing))
	for _, b := range e.batches {
		size += b.bytes()
	}
	return size
}
