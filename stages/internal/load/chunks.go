package load

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// Chunk calls each with some neighbouring batches of edges, in order. A batch is valid during the call.
// Different chunks may run at the same time.
type Chunk func(ctx context.Context, each func(*EdgeBatch) error) error

const (
	batchesPerChunk = 16
	chunksPerTask   = 64
)

// StoredEdges returns a streamed table whose nodes were numbered earlier, and whose edges come from chunks.
func StoredEdges(nodes *ids.Dictionary, id *column.Field, rows Numbering, chunks []Chunk) *Edges {
	nodes.Complete(nil)
	return &Edges{Nodes: nodes, isolated: ids.New(), ID: id, Positions: Positions{Numbering: rows}, streamed: true, stored: chunks}
}

// Chunks goes through all edges in order, from memory or by reading the table again. It also returns how many chunks
// there are. Reading fails if the table has changed since it was first read.
func (e *Edges) Chunks(ctx context.Context) (chunks iter.Seq2[Chunk, error], count int) {
	if e.streamed && e.stored == nil {
		return e.reread(ctx, e.selected, e.chunks), len(e.chunks)
	}
	list := e.listChunks()
	return eachChunk(list), len(list)
}

// Split shares the Chunks out among the tasks of a cluster.
func (e *Edges) Split(cluster *distribute.Member) distribute.Split[Chunk] {
	if e.pieces != nil {
		return e.pieces.secondPass(e)
	}
	list := e.listChunks()
	tasks := min(cluster.Tasks(len(list), chunksPerTask), distribute.MostTasksWithOutputs)
	return distribute.Split[Chunk]{Tasks: tasks, Shards: func(_ context.Context, task int) iter.Seq2[Chunk, error] {
		from, to := distribute.Share(len(list), tasks, task)
		return eachChunk(list[from:to])
	}}
}

func (e *Edges) listChunks() []Chunk {
	list := slices.Clone(e.stored)
	for batches := range slices.Chunk(e.batches, batchesPerChunk) {
		list = append(list, func(_ context.Context, each func(*EdgeBatch) error) error {
			for _, edges := range batches {
				if err := each(edges); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return list
}

func eachChunk(list []Chunk) iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		for i := 0; i < len(list) && yield(list[i], nil); i++ {
		}
	}
}

// reread goes through the table, or a piece of it, whose chunks were as the records say.
func (e *Edges) reread(ctx context.Context, tables selections, records []chunkRecord) iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		count := 0
		for chunk, err := range tables.chunks(ctx) {
			if fault.IsInput(err) || (err == nil && count == len(records)) {
				err = e.changed()
			}
			if err != nil {
				yield(nil, err)
				return
			}
			record := records[count]
			count++
			if !yield(func(ctx context.Context, each func(*EdgeBatch) error) error {
				return e.rereadChunk(ctx, chunk, record, each)
			}, nil) {
				return
			}
		}
		if count != len(records) {
			yield(nil, e.changed())
		}
	}
}

func (e *Edges) rereadChunk(ctx context.Context, chunk selectedChunk, record chunkRecord, each func(*EdgeBatch) error) error {
	var scratch scratchShard
	var eachErr error
	next := record.First
	checksum, err := chunk.from.read(ctx, chunk.Chunk, true, func(b *batch) error {
		edges := EdgeBatch{Shard: scratch.take(b.len()), IDs: b.columns[idColumn]}
		if !number(&edges.Shard, b, e.Nodes) || (edges.IDs != nil && edges.IDs.Kind == column.Text && e.ID.Kind != column.Text) {
			return e.changed()
		}
		startAt(&edges.Shard, next)
		next += int64(b.span)
		eachErr = each(&edges)
		return eachErr
	})
	// The table was good on the first pass, so a fault in it now is a change too.
	if (eachErr == nil && fault.IsInput(err)) || (err == nil && (checksum != record.Checksum || next != record.First+record.Rows)) {
		return e.changed()
	}
	return err
}

// ErrChanged is what a second pass fails with if it reads other edges than the first.
var ErrChanged = errors.New("changed between the two passes over it")

func (e *Edges) changed() error {
	return fault.Input("%s %w; run again when nothing is writing to it", e.Location, ErrChanged)
}
