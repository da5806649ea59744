package index

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// files are those of a saved index. Each is checked against the manifest before it is read.
type files struct {
	location string
	manifest result.Manifest
}

func (f files) damaged(format string, args ...any) error {
	return fault.Input("the index %s is damaged (%s); build it again with edgetol index", storage.Redact(f.location), fmt.Sprintf(format, args...))
}

func (f files) of(tableName string) []string {
	return slices.DeleteFunc(slices.Clone(f.manifest.Files), func(name string) bool { return !strings.HasPrefix(name, tableName+"/") })
}

func (f files) rows(tableName string) int64 {
	for _, t := range f.manifest.Tables {
		if t.Name == tableName {
			return t.Rows
		}
	}
	return 0
}

// checkPresent notices a lost file at once, even one that no query would read.
func (f files) checkPresent(ctx context.Context) ([]storage.Object, error) {
	objects, err := storage.List(ctx, f.location)
	if err != nil {
		return nil, err
	}
	for _, name := range f.manifest.Files {
		if _, found := slices.BinarySearchFunc(objects, name, func(o storage.Object, name string) int { return strings.Compare(o.Name, name) }); !found {
			return nil, f.damaged("%s is missing", name)
		}
	}
	return objects, nil
}

func (f files) checkSum(ctx context.Context, name string) error {
	objects, err := storage.List(ctx, storage.Join(f.location, name))
	if errors.Is(err, fs.ErrNotExist) {
		return f.damaged("%s is missing", name)
	} else if err != nil {
		return err
	}
	file, err := storage.Open(ctx, objects[0])
	if err != nil {
		return err
	}
	defer file.Close()
	sum, size := crc32.New(result.Castagnoli), objects[0].Size
	if _, err := io.CopyBuffer(sum, io.NewSectionReader(file, 0, size), make([]byte, min(size+1, 4<<20))); err != nil {
		return err
	}
	if sum.Sum32() != f.manifest.Checksums[name] {
		return f.damaged("%s does not match its checksum", name)
	}
	return nil
}

// read calls each with all columns of the named files, a batch at a time.
func (f files) read(ctx context.Context, names []string, each func(columns []column.Vector) error) error {
	for _, name := range names {
		if err := f.checkSum(ctx, name); err != nil {
			return err
		}
		if err := readFile(ctx, storage.Join(f.location, name), each); err != nil {
			return err
		}
	}
	return nil
}

func readFile(ctx context.Context, location string, each func(columns []column.Vector) error) error {
	t, err := table.Open(ctx, location, table.ReadOptions{})
	if err != nil {
		return err
	}
	defer t.Close()
	var wants []table.Want
	for _, name := range t.Columns() {
		wants = append(wants, table.Want{Name: name, As: table.AsStored})
	}
	for chunk, err := range t.Chunks(ctx, wants) {
		if err == nil {
			err = chunk.Read(ctx, func(b *table.Batch) error { return each(b.Columns) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}
