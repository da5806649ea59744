package parquetwrite

import (
	"encoding/binary"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/internal/release"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/encoded"
)

const (
	magic = "PAR1"
	// A row group is held in memory until it reaches one of these limits.
	maxGroupRows   = 1 << 20
	maxGroupBytes  = 16 << 20
	maxGroupBlocks = 1 << 12
)

var types = [...]format.Type{
	column.Int: format.Int64, column.Float: format.Double, column.Text: format.ByteArray, column.Bool: format.Boolean,
}

type file struct {
	encoder *Encoder
	out     io.Writer
	offset  int64
	footer  format.FileMetaData
	// The row group being gathered.
	blocks      []Block
	rows, bytes int
	// The chunk being written.
	pages      []chunkPage
	dictionary chunkDictionary
}

// NewFile starts a file.
func (e *Encoder) NewFile(out io.Writer) (encoded.File[Block], error) {
	f := &file{encoder: e, out: out, footer: e.emptyFooter()}
	return f, f.write([]byte(magic))
}

func (e *Encoder) emptyFooter() format.FileMetaData {
	footer := format.FileMetaData{
		Version: 1,
		// parquet-mr ignores the statistics of text if this has any other form.
		CreatedBy: "edgetol version " + release.Name() + " (build " + release.Build() + ")",
		Schema:    []format.SchemaElement{{Name: "schema", NumChildren: thrift.New(int32(len(e.fields)))}},
		RowGroups: []format.RowGroup{},
	}
	for _, field := range e.fields {
		element := format.SchemaElement{
			Name: field.Name, Type: thrift.New(types[field.Kind]), RepetitionType: thrift.New(format.Required),
		}
		if field.Nullable {
			element.RepetitionType.Set(format.Optional)
		}
		if field.Kind == column.Text {
			element.ConvertedType.Set(deprecated.UTF8)
			element.LogicalType.Value = &format.StringType{}
		}
		footer.Schema = append(footer.Schema, element)
		// Without an order, readers ignore the statistics.
		footer.ColumnOrders = append(footer.ColumnOrders, format.ColumnOrder{Value: &format.TypeDefinedOrder{}})
	}
	for _, key := range slices.Sorted(maps.Keys(e.metadata)) {
		footer.KeyValueMetadata = append(footer.KeyValueMetadata, format.KeyValue{Key: key, Value: e.metadata[key]})
	}
	return footer
}

func (f *file) Write(block Block) error {
	if f.rows+block.rows > maxGroupRows || f.bytes+len(block.data) > maxGroupBytes || len(f.blocks) == maxGroupBlocks {
		if err := f.writeGroup(); err != nil {
			return err
		}
	}
	f.blocks = append(f.blocks, block)
	f.rows += block.rows
	f.bytes += len(block.data)
	return nil
}

// writeGroup writes the gathered blocks a column at a time.
func (f *file) writeGroup() error {
	if f.rows == 0 {
		return nil
	}
	// Only encryption uses the ordinal, and a stream may have more groups than it can count.
	ordinal := int16(min(len(f.footer.RowGroups), math.MaxInt16))
	group := format.RowGroup{NumRows: int64(f.rows), FileOffset: f.offset, Ordinal: ordinal}
	for c := range f.encoder.fields {
		chunk, err := f.writeChunk(c)
		if err != nil {
			return err
		}
		group.TotalByteSize += chunk.TotalUncompressedSize
		group.TotalCompressedSize += chunk.TotalCompressedSize
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: chunk})
	}
	f.footer.RowGroups = append(f.footer.RowGroups, group)
	f.footer.NumRows += group.NumRows
	for _, block := range f.blocks {
		f.encoder.buffers.Put(block.data)
	}
	clear(f.blocks)
	f.blocks, f.rows, f.bytes = f.blocks[:0], 0, 0
	return nil
}

// writeChunk writes one column of the gathered blocks.
func (f *file) writeChunk(c int) (format.ColumnMetaData, error) {
	field, start := f.encoder.fields[c], f.offset
	chunk := format.ColumnMetaData{
		Type: types[field.Kind], PathInSchema: []string{field.Name}, Codec: format.Zstd, NumValues: int64(f.rows),
	}
	if f.encoder.onlyPlain {
		chunk.Codec = format.Snappy
	}
	defer func() { clear(f.pages) }()
	f.pages = f.pages[:0]
	for _, block := range f.blocks {
		for _, page := range block.columns[c] {
			f.pages = append(f.pages, page.in(block))
		}
	}
	indexed, err := f.dictionary.gather(f.pages)
	if err != nil {
		return chunk, err
	}
	var total summary
	if indexed > 0 {
		chunk.DictionaryPageOffset = start
		if err := f.writeMade(f.dictionary.page(&total)); err != nil {
			return chunk, err
		}
	}
	chunk.DataPageOffset = f.offset
	for i := range f.pages {
		page := &f.pages[i]
		switch {
		case i < indexed:
			err = f.writeMade(f.dictionary.finish(page, &total))
		case page.dictionary != nil:
			err = f.writeMade(f.dictionary.leave(page, &total))
		default:
			err = f.write(page.data)
		}
		if err != nil {
			return chunk, err
		}
		total.add(page.summary)
	}
	chunk.Encoding, chunk.Statistics = total.encodings(), total.statistics(field.Kind)
	chunk.TotalUncompressedSize, chunk.TotalCompressedSize = total.uncompressed, f.offset-start
	return chunk, nil
}

func (f *file) Finish() error {
	if err := f.writeGroup(); err != nil {
		return err
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &f.footer)
	return f.writeMade(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), magic...), err)
}

// writeMade writes data, unless making it failed.
func (f *file) writeMade(data []byte, err error) error {
	if err != nil {
		return err
	}
	return f.write(data)
}

func (f *file) write(data []byte) error {
	n, err := f.out.Write(data)
	f.offset += int64(n)
	return err
}
