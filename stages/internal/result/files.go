package result

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// partName is the name in a result of one of a table's files.
func partName(tableName string, part int, format table.Format) string {
	return fmt.Sprintf("%s/part-%05d.%s", tableName, part, format)
}

// partFiles are the files of one table.
type partFiles struct {
	encoder *table.Encoder
	name    func(part int) string
	create  func(part int) (io.WriteCloser, error)
	writer  *table.Writer
	first   int // the writer's first part
	rows    int64
}

func (w *Writer) newPartFiles(ctx context.Context, name string, fields []column.Field) *partFiles {
	f := &partFiles{encoder: table.NewEncoder(fields, w.options)}
	f.name = func(part int) string { return partName(name, part, w.options.Format) }
	f.create = func(part int) (io.WriteCloser, error) { return w.Create(ctx, f.name(f.first+part)) }
	f.writer = f.encoder.NewWriter(f.create)
	return f
}

func (f *partFiles) write(block table.Block) error {
	f.rows += int64(block.Rows())
	return f.writer.Write(block)
}

// advance finishes the parts before the given one. Each must be small enough for one file.
func (f *partFiles) advance(part int) error {
	for ; f.first < part; f.first++ {
		if err := f.writer.Close(); err != nil {
			return err
		}
		f.writer = f.encoder.NewWriter(f.create)
	}
	return nil
}

// Create adds a file to the result.
func (w *Writer) Create(ctx context.Context, name string) (io.WriteCloser, error) {
	file, err := w.staging.Create(ctx, name)
	if err != nil {
		return nil, err
	}
	w.Manifest.Files = append(w.Manifest.Files, name)
	if w.Manifest.Checksums != nil {
		file = summedFile{file, name, w.Manifest.Checksums}
	}
	return file, nil
}

// Castagnoli is the table of the checksums in a manifest.
var Castagnoli = crc32.MakeTable(crc32.Castagnoli)

type summedFile struct {
	io.WriteCloser
	name string
	sums map[string]uint32
}

func (f summedFile) Write(data []byte) (int, error) {
	f.sums[f.name] = crc32.Update(f.sums[f.name], Castagnoli, data)
	return f.WriteCloser.Write(data)
}
