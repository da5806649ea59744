// Package parquetwrite encodes tables as Parquet.
//
// Blocks of rows become finished pages in parallel, and a file only puts those pages in order and adds the footer.
// parquet-go supplies the metadata types and the encodings. Its own writer is not used, because it cannot take
// finished pages or skip compression page by page.
//
// Files use only what the common engines read: version 1 data pages, zstd, PLAIN, and DELTA_BINARY_PACKED integers.
package parquetwrite

import (
	"errors"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/encoded"
	"golang.org/x/sys/cpu"
)

// maxPageRows splits unusually large blocks, since readers hold a page in memory at once.
const maxPageRows = 1 << 16

// Encoder is the [encoded.Format] of Parquet.
type Encoder struct {
	fields   []column.Field
	metadata map[string]string
	buffers  encoded.Buffers
}

// Block is the finished pages of some rows.
type Block struct {
	rows    int
	pages   []byte
	columns []span
}

// span is one column's part of a block.
type span struct {
	start, end int // in Block.pages
	summary
}

// New returns an encoder whose files carry the metadata in their footer.
func New(fields []column.Field, metadata map[string]string) *Encoder {
	return &Encoder{fields: fields, metadata: metadata}
}

var pageEncoders = sync.Pool{New: func() any { return new(pageEncoder) }}

// Encode turns each column into pages.
func (e *Encoder) Encode(columns []column.Vector) (Block, error) {
	if cpu.IsBigEndian {
		return Block{}, errors.New("writing Parquet needs a little-endian processor; use Arrow or CSV")
	}
	encoder := pageEncoders.Get().(*pageEncoder)
	defer pageEncoders.Put(encoder)
	block := Block{rows: columns[0].Len(), pages: e.buffers.Get(), columns: make([]span, len(columns))}
	for c, field := range e.fields {
		span := &block.columns[c]
		span.start = len(block.pages)
		for from := 0; from < block.rows; from += maxPageRows {
			pages, page, err := encoder.appendPage(block.pages, field, &columns[c], from, min(from+maxPageRows, block.rows))
			if err != nil {
				return Block{}, err
			}
			block.pages = pages
			span.add(page)
		}
		span.end = len(block.pages)
	}
	block.pages = e.buffers.Fit(block.pages)
	return block, nil
}
