package load

import (
	"context"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/ids"
)

// Part calls each with some neighbouring blocks of edges, in order. A block is valid during the call.
// Different parts may run at the same time.
type Part func(ctx context.Context, each func(*Block) error) error

const blocksPerPart = 16

// StoredEdges returns a streamed table whose nodes were numbered earlier, and whose edges come from parts.
func StoredEdges(nodes *ids.Dictionary, id *column.Field, rows Numbering, parts []Part) *Edges {
	return &Edges{Nodes: nodes, ID: id, Positions: Positions{Numbering: rows}, streamed: true, stored: parts}
}

// Parts goes through all edges in order, from memory or by reading the table again. It also returns how many parts
// there are. Reading fails if the table has changed since it was first read.
func (e *Edges) Parts(ctx context.Context) (parts iter.Seq2[Part, error], count int) {
	if e.streamed && e.stored == nil {
		return e.reread(ctx), len(e.chunks)
	}
	list := slices.Clone(e.stored)
	for blocks := range slices.Chunk(e.blocks, blocksPerPart) {
		list = append(list, func(_ context.Context, each func(*Block) error) error {
			for _, block := range blocks {
				if err := each(block); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return func(yield func(Part, error) bool) {
		for i := 0; i < len(list) && yield(list[i], nil); i++ {
		}
	}, len(list)
}

func (e *Edges) reread(ctx context.Context) iter.Seq2[Part, error] {
	return func(yield func(Part, error) bool) {
		count := 0
		for chunk, err := range e.Table.Chunks(ctx, e.selected.wants) {
			if fault.IsInput(err) || (err == nil && count == len(e.chunks)) {
				err = e.changed()
			}
			if err != nil {
				yield(nil, err)
				return
			}
			record := e.chunks[count]
			count++
			if !yield(func(ctx context.Context, each func(*Block) error) error {
				return e.rereadChunk(ctx, chunk, record, each)
			}, nil) {
				return
			}
		}
		if count != len(e.chunks) {
			yield(nil, e.changed())
		}
	}
}

func (e *Edges) rereadChunk(ctx context.Context, chunk table.Chunk, record chunkRecord, each func(*Block) error) error {
	var scratch scratchShard
	var eachErr error
	next := record.first
	checksum, err := e.selected.read(ctx, chunk, true, func(b *batch) error {
		block := Block{Shard: scratch.take(b.len()), IDs: b.columns[idColumn]}
		if !number(&block.Shard, b, e.Nodes) || (block.IDs != nil && block.IDs.Kind == column.Text && e.ID.Kind != column.Text) {
			return e.changed()
		}
		startAt(&block.Shard, next)
		next += int64(b.span)
		eachErr = each(&block)
		return eachErr
	})
	// The table was good on the first pass, so a fault in it now is a change too.
	if (eachErr == nil && fault.IsInput(err)) || (err == nil && (checksum != record.checksum || next != record.first+record.rows)) {
		return e.changed()
	}
	return err
}

func (e *Edges) changed() error {
	return fault.Input("%s changed between the two passes over it; run again when nothing is writing to it", e.Location)
}
