package load

import (
	"context"
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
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

	selected *selection
	input    *run.Input
	batches  []*EdgeBatch // all of them or, if streamed, those not folded yet
	streamed bool
	chunks   []chunkRecord
	stored   []Chunk
	network  *Network
	pieces   *Pieces // set if a cluster made the first pass
}

// ReadEdges reads --edges, or reuses what an earlier run read in the same way.
func ReadEdges(ctx context.Context, r *run.Run, spec EdgeSpec) (*Edges, error) {
	job := &r.Job
	selected, err := selectEdges(ctx, r, spec)
	if err != nil {
		return nil, err
	}
	fresh := false
	read := func() (*Edges, error) {
		fresh = true
		return readEdges(ctx, r, selected, spec)
	}
	// Analyses allow different weights. They share a table unless that could change which rows are left in it.
	allowed := selected.columns[weightColumn].Allowed
	key := fmt.Sprintf("edges %p %q %v", selected.Table, selected.names, spec.Directed)
	if selected.skip || job.MergeParallel != "" {
		key += fmt.Sprint(selected.skip, job.MergeParallel, allowed.Min, allowed.Max)
	}
	edges, err := run.Shared(r, key, read)
	if err == nil && !fresh && (edges.streamed || !edges.allows(allowed)) {
		r.Forget(edges.input)
		edges, err = read()
	}
	return edges, err
}

func selectEdges(ctx context.Context, r *run.Run, spec EdgeSpec) (*selection, error) {
	job := &r.Job
	if job.Edges == "" {
		return nil, fault.Input("%s needs the network: give --edges TABLE", job.Command)
	}
	source, err := Open(ctx, r, "edges", job.Edges)
	if err != nil {
		return nil, err
	}
	weight := spec.Weight
	weight.Flag, weight.Chosen, weight.As = "weight-col", job.WeightCol, table.AsNumber
	if weight.Name == "" {
		weight.Name = "weight"
	}
	return source.selecting(r, slices.Concat([]Column{
		{Name: "src", Synonyms: srcNames, Flag: "src-col", Chosen: job.SrcCol, As: table.AsID},
		{Name: "dst", Synonyms: dstNames, Flag: "dst-col", Chosen: job.DstCol, As: table.AsID},
		weight,
		{Name: "edge_id", Flag: "id-col", Chosen: job.IDCol, As: table.AsID, Optional: true},
	}, spec.Extra))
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
	size := e.Nodes.Bytes() + 8*int64(len(e.Missing))
	for _, b := range e.batches {
		size += b.bytes()
	}
	return size
}
