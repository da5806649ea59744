// Package parquetwrite encodes tables as Parquet.
//
// Blocks of rows become finished pages in parallel, and a file only puts those pages in order and adds the footer.
// parquet-go supplies the metadata types and the encodings. Its own writer is not used, because it cannot take
// finished pages or skip compression page by page.
//
// Files have version 1 data pages with checksums. Compact ones use zstd and the encodings PLAIN, RLE_DICTIONARY and
// DELTA_BINARY_PACKED. Plain ones use Snappy and PLAIN, since the readers that lack deltas often lack zstd too.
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
	fields    []column.Field
	metadata  map[string]string
	onlyPlain bool
	buffers   encoded.Buffers
}

// Block is the pages of some rows.
type Block struct {
	rows    int
	data    []byte
	columns [][]page
}

// New returns an encoder whose files carry the metadata in their footer. With onlyPlain, the files are plain.
func New(fields []column.Field, metadata map[string]string, onlyPlain bool) *Encoder {
	return &Encoder{fields: fields, metadata: metadata, onlyPlain: onlyPlain}
}

var pageEncoders = sync.Pool{New: func() any { return new(pageEncoder) }}

// Encode turns each column into pages.
func (e *Encoder) Encode(columns []column.Vector) (Block, error) {
	if cpu.IsBigEndian {
		return Block{}, errors.New("writing Parquet needs a little-endian processor; use Arrow or CSV")
	}
	encoder := pageEncoders.Get().(*pageEncoder)
	defer pageEncoders.Put(encoder)
	encoder.onlyPlain = e.onlyPlain
	block := Block{rows: columns[0].Len(), data: e.buffers.Get(), columns: make([][]page, len(columns))}
	for c, field := range e.fields {
		for from := 0; from < block.rows; from += maxPageRows {
			data, page, err := encoder.appendPage(block.data, field, &columns[c], from, min(from+maxPageRows, block.rows))
			if err != nil {
				return Block{}, err
			}
			block.data, block.columns[c] = data, append(block.columns[c], page)
		}
	}
	block.data = e.buffers.Fit(block.data)
	return block, nil
}
