package run

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// PartName is the name in a result of one of a table's files.
func PartName(tableName string, part int, format string) string {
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

func (r *Run) newPartFiles(ctx context.Context, name string, fields []column.Field) *partFiles {
	options := table.WriteOptions{Format: table.Format(r.Job.Format), RawCSV: r.Job.RawCSV, PlainParquet: r.Job.ParquetEncoding == "plain"}
	f := &partFiles{encoder: table.NewEncoder(fields, options)}
	f.name = func(part int) string { return PartName(name, part, r.Job.Format) }
	f.create = func(part int) (io.WriteCloser, error) { return r.Create(ctx, f.name(f.first+part)) }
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
func (r *Run) Create(ctx context.Context, name string) (io.WriteCloser, error) {
	file, err := r.staging.Create(ctx, name)
	if err != nil {
		return nil, err
	}
	r.Manifest.Files = append(r.Manifest.Files, name)
	if r.Manifest.Checksums != nil {
		file = summedFile{file, name, r.Manifest.Checksums}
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
