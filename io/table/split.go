package table

import (
	"context"
	"iter"
	"maps"

	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/internal/textread"
)

// Split cuts the table into tables of about size bytes each, for different processes to read. There is at least one,
// and their chunks, one after another, are this table's. It decodes no rows, so a text file is never cut.
// The pieces share this table's files and warnings, and last until it is closed.
func (t *Table) Split(ctx context.Context, wants []Want, size int64) ([]*Table, error) {
	var pieces []*Table
	var filled int64
	// place counts a chunk, and returns the piece that it belongs to.
	place := func(bytes int64) *Table {
		if len(pieces) == 0 || (filled > 0 && filled+bytes/2 > size) {
			pieces = append(pieces, &Table{objects: t.objects, columns: t.columns, headerless: t.headerless, warnings: t.warnings,
				description: t.description, snapshot: t.snapshot})
			filled = 0
		}
		filled += bytes
		return pieces[len(pieces)-1]
	}
	place(0)
	for _, p := range t.parts {
		binding, err := t.bind(p, wants)
		if err != nil {
			return nil, err
		}
		if _, isText := p.source.(*textread.Source); isText {
			piece := place(p.file.Size)
			piece.parts = append(piece.parts, p)
			continue
		}
		var last *Table
		span := new(chunkSpan)
		for chunk, err := range p.source.Chunks(ctx, binding.stored) {
			if err != nil {
				return nil, err
			}
			if piece := place(chunk.Bytes); piece != last {
				some := *p
				last, span = piece, &chunkSpan{p.source, span.to, span.to}
				some.source = span
				piece.parts = append(piece.parts, &some)
			}
			span.to++
		}
	}
	return pieces, nil
}

// WarningsByTopic returns the [Table.Warnings] under their topics. Of the warnings that several readers of a table
// have on one topic, the least is the one that a single reader would have.
func (t *Table) WarningsByTopic() map[string]string {
	t.warnings.lock.Lock()
	defer t.warnings.lock.Unlock()
	return maps.Clone(t.warnings.messages)
}

// chunkSpan is the chunks from to to-1 of a file.
type chunkSpan struct {
	scan.Source
	from, to int
}

func (s *chunkSpan) Rows() (int64, bool) { return 0, false }

func (s *chunkSpan) Chunks(ctx context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	return func(yield func(scan.Chunk, error) bool) {
		at := 0
		for chunk, err := range s.Source.Chunks(ctx, wants) {
			if (err != nil || at >= s.from) && !yield(chunk, err) {
				return
			}
			if at++; at == s.to {
				return
			}
		}
	}
}
