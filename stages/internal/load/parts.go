package load

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Part calls each with some neighbouring blocks of edges, in order. A block is valid during the call.
// Different parts may run at the same time.
type Part func(ctx context.Context, each func(*Block) error) error

const (
	blocksPerPart = 16
	partsPerTask  = 64
)

// StoredEdges returns a streamed table whose nodes were numbered earlier, and whose edges come from parts.
func StoredEdges(nodes *ids.Dictionary, id *column.Field, rows Numbering, parts []Part) *Edges {
	return &Edges{Nodes: nodes, ID: id, Positions: Positions{Numbering: rows}, streamed: true, stored: parts}
}

// Parts goes through all edges in order, from memory or by reading the table again. It also returns how many parts
// there are. Reading fails if the table has changed since it was first read.
func (e *Edges) Parts(ctx context.Context) (parts iter.Seq2[Part, error], count int) {
	if e.streamed && e.stored == nil {
		return e.reread(ctx, e.Table, e.chunks), len(e.chunks)
	}
	list := e.listParts()
	return eachPart(list), len(list)
}

// Split shares the Parts out among the tasks of a cluster.
func (e *Edges) Split(r *run.Run) run.Split[Part] {
	if e.pieces != nil {
		return e.pieces.secondPass(e)
	}
	list := e.listParts()
	tasks := min(r.Tasks(len(list), partsPerTask), run.MostGathered)
	return run.Split[Part]{Tasks: tasks, Shards: func(_ context.Context, task int) iter.Seq2[Part, error] {
		from, to := run.Share(len(list), tasks, task)
		return eachPart(list[from:to])
	}}
}

func (e *Edges) listParts() []Part {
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
	return list
}

func eachPart(list []Part) iter.Seq2[Part, error] {
	return func(yield func(Part, error) bool) {
		for i := 0; i < len(list) && yield(list[i], nil); i++ {
		}
	}
}

// reread goes through the table, or a piece of it, whose chunks were as the records say.
func (e *Edges) reread(ctx context.Context, t *table.Table, records []chunkRecord) iter.Seq2[Part, error] {
	return func(yield func(Part, error) bool) {
		count := 0
		for chunk, err := range t.Chunks(ctx, e.selected.wants) {
			if fault.IsInput(err) || (err == nil && count == len(records)) {
				err = e.changed()
			}
			if err != nil {
				yield(nil, err)
				return
			}
			record := records[count]
			count++
			if !yield(func(ctx context.Context, each func(*Block) error) error {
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

func (e *Edges) rereadChunk(ctx context.Context, chunk table.Chunk, record chunkRecord, each func(*Block) error) error {
	var scratch scratchShard
	var eachErr error
	next := record.First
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
