// Package parquetread decodes the flat columns of a Parquet file straight into vectors.
//
// It takes the file's structures and bit unpacking from parquet-go but walks the pages itself. That library decodes
// a whole page into a buffer of its own and trusts the sizes that a file claims; here values are decoded once, a
// batch at a time, and a damaged file cannot make the reader ask for more memory than the limits below.
package parquetread

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	maxFooter     = 256 << 20
	maxPage       = 512 << 20
	maxPageHeader = 16 << 20
	footerGuess   = 64 << 10
)

// Source is a Parquet file whose footer has been read.
type Source struct {
	file   *scan.File
	fields []field
	groups []rowGroup
	rows   int64
}

type rowGroup struct {
	first, rows int64
	chunks      []columnChunk // by field
}

type columnChunk struct {
	start, size int64
	unpacked    int64
	codec       format.CompressionCodec
}

// Open reads the file's footer.
func Open(ctx context.Context, file *scan.File) (_ *Source, err error) {
	defer file.Explain("Parquet", &err)
	meta, err := readMetadata(ctx, file)
	if err != nil {
		return nil, err
	}
	s := &Source{file: file}
	if s.fields, err = topFields(meta.Schema); err != nil {
		return nil, err
	}
	for i := range meta.RowGroups {
		if err := s.addGroup(&meta.RowGroups[i]); err != nil {
			return nil, err
		}
	}
	if s.rows != meta.NumRows {
		return nil, fmt.Errorf("its footer counts %d rows, but its row groups count %d", meta.NumRows, s.rows)
	}
	return s, nil
}

func readMetadata(ctx context.Context, file *scan.File) (*format.FileMetaData, error) {
	footer, err := readFooter(ctx, file)
	if err != nil {
		return nil, err
	}
	meta := new(format.FileMetaData)
	if _, err = structSize(footer); err == nil {
		err = decodeStruct(footer, meta)
	}
	if err != nil {
		return nil, fmt.Errorf("footer: %w", err)
	}
	return meta, nil
}

func readFooter(ctx context.Context, file *scan.File) ([]byte, error) {
	n := min(file.Size, footerGuess)
	tail, err := file.Bytes(ctx, file.Size-n, n)
	switch {
	case err != nil:
		return nil, err
	case n >= 12 && string(tail[n-4:]) == "PARE":
		return nil, file.Errorf("this Parquet file is encrypted; write a copy without encryption")
	case n < 12 || string(tail[n-4:]) != "PAR1":
		return nil, errors.New("its footer is missing")
	}
	size := int64(binary.LittleEndian.Uint32(tail[n-8:]))
	switch {
	case size > file.Size-12:
		return nil, errors.New("its footer is longer than the file")
	case size > maxFooter:
		return nil, file.Errorf("its footer is over the limit of %d MiB; write it as several files", maxFooter>>20)
	case size <= n-8:
		return tail[n-8-size : n-8], nil
	}
	return file.Bytes(ctx, file.Size-8-size, size)
}

func (s *Source) addGroup(meta *format.RowGroup) error {
	if meta.NumRows == 0 {
		return nil
	}
	if meta.NumRows < 0 || s.rows+meta.NumRows < 0 {
		return errors.New("a row group has an impossible number of rows")
	}
	group := rowGroup{first: s.rows, rows: meta.NumRows, chunks: make([]columnChunk, len(s.fields))}
	for i := range s.fields {
		f := &s.fields[i]
		if f.Meaning == scan.Refused && f.tick == 0 {
			continue
		}
		if f.leaf >= len(meta.Columns) {
			return fmt.Errorf("a row group lacks column %q", f.Name)
		}
		chunk := &meta.Columns[f.leaf]
		m := &chunk.MetaData
		start := startOf(m)
		switch {
		case chunk.CryptoMetadata.Value != nil:
			f.refuse("encrypted values")
		case chunk.FilePath != "":
			f.refuse("references to other files")
		case m.NumValues != meta.NumRows || m.Type != f.physical:
			return fmt.Errorf("column %q does not match its row group", f.Name)
		case start < 0 || m.TotalCompressedSize < 0 || m.TotalCompressedSize > s.file.Size-start:
			return fmt.Errorf("column %q lies outside the file", f.Name)
		default:
			group.chunks[i] = columnChunk{start, m.TotalCompressedSize, m.TotalUncompressedSize, m.Codec}
		}
	}
	s.rows += meta.NumRows
	s.groups = append(s.groups, group)
	return nil
}

func startOf(m *format.ColumnMetaData) int64 {
	// Some writers give 0 for a dictionary that is absent, or that the data offset points to.
	if m.DictionaryPageOffset > 0 && m.DictionaryPageOffset < m.DataPageOffset {
		return m.DictionaryPageOffset
	}
	return m.DataPageOffset
}

// Columns returns the names of the top-level columns.
func (s *Source) Columns() []string {
	names := make([]string, len(s.fields))
	for i := range s.fields {
		names[i] = s.fields[i].Name
	}
	return names
}

// Rows returns the number of rows in the footer.
func (s *Source) Rows() (int64, bool) { return s.rows, true }
