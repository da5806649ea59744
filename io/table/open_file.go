package table

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/edgetol/edgetol/io/internal/arrowread"
	"github.com/edgetol/edgetol/io/internal/docread"
	"github.com/edgetol/edgetol/io/internal/parquetread"
	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/internal/textread"
	"github.com/edgetol/edgetol/io/storage"
)

// part is one file of a table.
type part struct {
	object     storage.Object
	file       *scan.File
	partitions partitions
	source     scan.Source
	columns    []string // none if the file is empty
	headerless bool
	format     string // for people
	unread     bool   // it is skipped, and its rows are null
	unit       string // what a row's place is counted in
}

// signatures are the first bytes of formats that are read, or that users may well bring.
var signatures = []struct{ start, format, refusal string }{
	{"ARROW1\x00", "arrow", ""},
	{"\xff\xff\xff\xff", "arrow", ""},
	{"FEA1", "", "a Feather file of version 1; write it as version 2"},
	{"\xd0\xcf\x11\xe0", "", "an old (.xls) or encrypted Excel workbook; save it as .xlsx without a password, or as CSV"},
	{"7z\xbc\xaf", "", "a 7-Zip archive; unpack it"},
	{"Rar!\x1a", "", "a RAR archive; unpack it"},
	{"%PDF-", "", "a PDF document; export the table as CSV"},
	{"\x89HDF", "", "an HDF5 or netCDF file; export the table as CSV or Parquet"},
	{"CDF\x01", "", "a netCDF file; export the table as CSV or Parquet"},
	{"CDF\x02", "", "a netCDF file; export the table as CSV or Parquet"},
	{"MATLAB 5.0 MAT", "", "a MATLAB data file; write a MATPOWER case as .m with savecase, or the table as CSV"},
	{"MATLAB 7.3 MAT", "", "a MATLAB data file; write a MATPOWER case as .m with savecase, or the table as CSV"},
	{"\x93NUMPY", "", "a NumPy array; write it as text with savetxt"},
	{"\x80\x04\x95", "", "a Python pickle; " + docread.Export},
	{"\x80\x05\x95", "", "a Python pickle; " + docread.Export},
	{"\x00\x00\x27\x0a\x00\x00\x00\x00", "", "a shapefile; export its attributes, with the two nodes of each line, as CSV"},
	{"\x00\x00\x00\x0d\x0a\x09OSMHeader", "", "an OpenStreetMap PBF file; " + docread.Export},
	{"\x00\x00\x00\x0e\x0a\x09OSMHeader", "", "an OpenStreetMap PBF file; " + docread.Export},
	{"\xfd7zXZ", "", "compressed with xz; unpack it, or pipe it in through xz -dc"},
	{"\x04\x22\x4d\x18", "", "compressed with lz4; unpack it, or pipe it in through lz4 -dc"},
	{"Obj\x01", "", "an Avro file; write it as Parquet"},
	{"ORC\x00", "", "an ORC file; write it as Parquet"},
	{"SQLite format 3", "", "a SQLite database or a GeoPackage; export the table as CSV"},
	{"version https://git-lfs", "", "a Git LFS pointer, not the data; run git lfs pull"},
}

func (t *Table) newPart(object storage.Object) *part {
	return &part{file: &scan.File{
		Path: object.Path, Size: object.Size, Remote: isRemote(object.Path), Warn: t.warnings.add,
		Connect: func(ctx context.Context) (scan.Handle, error) { return storage.Open(ctx, object) },
	}}
}

// isRemote reports whether a location is in an object store.
func isRemote(location string) bool {
	scheme, _, isURL := strings.Cut(location, "://")
	return isURL && len(scheme) > 1 && scheme != "memory" && !strings.ContainsAny(scheme, `/\`)
}

func (p *part) open(ctx context.Context, settings readSettings) (err error) {
	if p.file.Size == 0 {
		return nil
	}
	format := settings.format
	if format == "" {
		if format, err = p.detectFormat(ctx); err != nil {
			return err
		}
	}
	p.unit = "row"
	switch format {
	case "parquet":
		p.format = "Parquet"
		p.source, err = parquetread.Open(ctx, p.file)
	case "arrow":
		p.format = "Arrow"
		p.source, err = arrowread.Open(ctx, p.file)
	default:
		p.source, err = textread.Open(ctx, p.file, settings.text)
		p.unit = "line"
		if text, ok := p.source.(*textread.Source); ok && err == nil {
			p.file.Path, p.unit = text.Place()
			p.headerless = text.Headerless()
		}
	}
	if err != nil {
		return err
	}
	for _, name := range p.source.Columns() {
		p.columns = append(p.columns, string(scan.TrimSpace([]byte(name))))
	}
	return nil
}

func (p *part) detectFormat(ctx context.Context) (string, error) {
	head, err := p.file.Bytes(ctx, 0, min(p.file.Size, 64))
	if err != nil {
		return "", err
	}
	// A header may start with the same letters, as PARENT does, but no control character follows them there.
	isText := len(head) > 4 && !bytes.ContainsFunc(head, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' })
	if (bytes.HasPrefix(head, []byte("PAR1")) || bytes.HasPrefix(head, []byte("PARE"))) && !isText {
		return "parquet", nil
	}
	for _, known := range signatures {
		if bytes.HasPrefix(head, []byte(known.start)) {
			if known.refusal != "" {
				return "", p.file.Errorf("this is %s", known.refusal)
			}
			return known.format, nil
		}
	}
	return "text", nil
}

// spoolPart copies a stream to a temporary file, since a table may be read twice and in any order.
func (t *Table) spoolPart(ctx context.Context, from io.Reader, path string) (*part, error) {
	spool, err := os.CreateTemp("", "edgetol-input-")
	if err != nil {
		return nil, fmt.Errorf("copying %s: %w", displayName(path), err)
	}
	t.spool = spool
	_ = os.Remove(spool.Name()) // so that even a kill leaves nothing; Windows refuses, and Close tries again
	// A read from a terminal or an idle pipe cannot be interrupted, so it is left behind on cancellation.
	copied := make(chan error, 1)
	var size int64
	go func() {
		n, err := io.Copy(spool, struct{ io.Reader }{from})
		size = n
		copied <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-copied:
		if err != nil {
			return nil, fmt.Errorf("copying %s: %w", displayName(path), err)
		}
	}
	t.objects = []storage.Object{{Path: path, Name: path, Size: size}}
	return &part{file: &scan.File{
		Path: displayName(path), Size: size, Warn: t.warnings.add,
		Connect: func(context.Context) (scan.Handle, error) { return keptOpen{spool}, nil },
	}}, nil
}

type keptOpen struct{ io.ReaderAt }

func (keptOpen) Close() error { return nil }

func displayName(location string) string {
	if location == "-" {
		return "standard input"
	}
	return storage.Redact(location)
}
