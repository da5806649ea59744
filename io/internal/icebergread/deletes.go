//go:build !lite

package icebergread

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/apache/iceberg-go"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/storage"
)

const (
	// everywhere is the partition of equality deletes that apply to all partitions.
	everywhere = "*"
	// The reserved ids of the columns of position deletes.
	pathField, positionField = 2147483546, 2147483545
)

// deleteIndex finds the deletes of a data file, by its path or its partition.
type deleteIndex struct {
	vectors             map[string][]vector
	byPath, byPartition map[string][]*positionDeletes
	equal               map[string][]*lake.EqualityDeletes
}

func newDeleteIndex() deleteIndex {
	return deleteIndex{map[string][]vector{}, map[string][]*positionDeletes{}, map[string][]*positionDeletes{}, map[string][]*lake.EqualityDeletes{}}
}

// vector is a deletion vector in a Puffin file. Its size includes its length and checksum.
type vector struct {
	*lake.File
	offset, size int64
}

func (x deleteIndex) addPositions(file *lake.File, about iceberg.DataFile, partition string, isVector bool) error {
	target := ""
	if path := about.ReferencedDataFile(); path != nil {
		target = lake.Respell(*path)
	}
	// A bound that was cut short differs from the other, so equal ones are a whole path.
	if low := string(about.LowerBoundValues()[pathField]); target == "" && low == string(about.UpperBoundValues()[pathField]) {
		target = lake.Respell(low)
	}
	switch offset, size := about.ContentOffset(), about.ContentSizeInBytes(); {
	case isVector && (target == "" || offset == nil || size == nil):
		return fmt.Errorf("the manifest does not place the deletion vector in %s; restore the table's metadata", storage.Redact(file.Name))
	case isVector:
		x.vectors[target] = append(x.vectors[target], vector{file, *offset, *size})
	case target != "":
		x.byPath[target] = append(x.byPath[target], &positionDeletes{File: file})
	default:
		x.byPartition[partition] = append(x.byPartition[partition], &positionDeletes{File: file})
	}
	return nil
}

func (x deleteIndex) addEqual(file *lake.File, columns []int, partition string) {
	at := slices.IndexFunc(x.equal[partition], func(d *lake.EqualityDeletes) bool { return slices.Equal(d.Columns, columns) })
	if at < 0 {
		at, x.equal[partition] = len(x.equal[partition]), append(x.equal[partition], &lake.EqualityDeletes{Columns: columns})
	}
	x.equal[partition][at].Files = append(x.equal[partition][at].Files, file)
}

// attach gives a data file its deletes. Those by position apply from its own commit on, and those by value from the next.
func (x deleteIndex) attach(data dataFile) error {
	for _, deletes := range slices.Concat(x.equal[data.partition], x.equal[everywhere]) {
		if slices.ContainsFunc(deletes.Files, func(file *lake.File) bool { return file.Sequence > data.Sequence }) {
			data.Equal = append(data.Equal, deletes)
		}
	}
	vectors := slices.DeleteFunc(slices.Clone(x.vectors[data.path]), func(v vector) bool { return v.Sequence < data.Sequence })
	if len(vectors) > 1 {
		return fmt.Errorf("the snapshot has several deletion vectors for %s; read an earlier one", storage.Redact(data.Name))
	}
	if len(vectors) == 1 { // which holds all that files of position deletes have for the file
		v := vectors[0]
		data.DeleteFiles = []string{v.Location}
		data.Deleted = func(ctx context.Context) (*roaring.Bitmap, error) {
			return lake.ReadVector(ctx, v.Location, v.offset, v.size-8, v.Rows)
		}
		return nil
	}
	files := slices.DeleteFunc(slices.Concat(x.byPath[data.path], x.byPartition[data.partition]),
		func(d *positionDeletes) bool { return d.Sequence < data.Sequence })
	for _, file := range files {
		data.DeleteFiles = append(data.DeleteFiles, file.Location)
	}
	data.Deleted = func(ctx context.Context) (*roaring.Bitmap, error) {
		deleted := roaring.New()
		for _, file := range files {
			if file.once.Do(func() { file.err = file.load(ctx) }); file.err != nil {
				return nil, file.err
			}
			if rows := file.rows[data.path]; rows != nil {
				deleted.AddMany(rows.ToArray())
			}
		}
		return deleted, nil
	}
	return nil
}

// positionDeletes is a file that lists deleted rows. It is read once, whatever number of data files it concerns.
type positionDeletes struct {
	*lake.File
	once sync.Once
	err  error
	rows map[string]*roaring.Bitmap // by the data file's path
}

var positionSchema = lake.Schema{ByID: true, Visible: 2, Columns: []lake.Column{
	{Field: scan.Field{Name: "file_path", Kind: column.Text}, ID: pathField, Names: []string{"file_path"}},
	{Field: scan.Field{Name: "pos", Kind: column.Int}, ID: positionField, Names: []string{"pos"}},
}}

func (d *positionDeletes) load(ctx context.Context) error {
	d.rows = map[string]*roaring.Bitmap{}
	var path string
	var rows *roaring.Bitmap
	return positionSchema.Scan(ctx, d.File, []scan.Want{{Column: 0, As: scan.Text}, {Column: 1, As: scan.ID}}, func(b *scan.Batch) error {
		paths, positions := &b.Columns[0], &b.Columns[1]
		for row := range b.Rows {
			if positions.Kind != column.Int || paths.IsNull(row) || positions.IsNull(row) || uint64(positions.Ints[row]) > math.MaxUint32 {
				return fault.Input("%s, row %d: this is not the position of a row in a file; restore the file", storage.Redact(d.Location), b.First+int64(row))
			}
			if rows == nil || string(paths.Text(row)) != path {
				path = string(paths.Text(row))
				if rows = d.rows[lake.Respell(path)]; rows == nil {
					rows = roaring.New()
					d.rows[lake.Respell(path)] = rows
				}
			}
			rows.Add(uint32(positions.Ints[row]))
		}
		return nil
	})
}
