//go:build !lite

package icebergread

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/iceberg-go"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// plan gathers a snapshot from the entries of its manifests.
type plan struct {
	*lake.Snapshot
	table       *Table
	ranges      bool
	data        []dataFile
	deletes     deleteIndex
	deleteFiles int
}

// dataFile is a file with what deletes know it by.
type dataFile struct {
	*lake.File
	path, partition string
}

// Snapshot lists the files of a snapshot, each with its deletes.
func (t *Table) Snapshot(ctx context.Context, pin string, ranges bool) (*lake.Snapshot, error) {
	id, schemaID, _ := strings.Cut(pin, "/")
	p := &plan{table: t, ranges: ranges, deletes: newDeleteIndex(),
		Snapshot: &lake.Snapshot{Commit: lake.Commit{ID: id}, Format: "Iceberg", Name: "Iceberg snapshot " + id, TableID: strings.ToLower(t.meta.UUID)}}
	schemas := t.meta.schemas
	at := slices.IndexFunc(schemas, func(schema *iceberg.Schema) bool { return strconv.Itoa(schema.ID) == schemaID })
	if at < 0 {
		return nil, fault.Input("%s has no snapshot %.60s with the schema %.60s; edgetol inspect lists the snapshots", t.name, id, schemaID)
	}
	if err := p.readSchema(schemas[at]); err != nil || id == noSnapshot {
		return p.Snapshot, err
	}
	snapshot, err := t.snapshotNamed(id)
	if err != nil {
		return nil, err
	}
	p.Commit = commitOf(snapshot)
	if err := t.eachEntry(ctx, snapshot, p.add); err != nil {
		return nil, err
	}
	// A list that was cut between two blocks looks whole. But some writers miscount, so this is no proof.
	data, deletes := snapshot.Summary.GetInt("total-data-files", 0), snapshot.Summary.GetInt("total-delete-files", 0)
	if len(p.data) < data || p.deleteFiles < deletes {
		p.Doubt = fmt.Sprintf("%s: %s lists %d files of data and %d of deletes where its summary counts %d and %d, so rows may be missing or undeleted; check its manifest list",
			t.name, p.Name, len(p.data), p.deleteFiles, data, deletes)
	}
	slices.SortStableFunc(p.data, func(a, b dataFile) int { return strings.Compare(a.Name, b.Name) })
	for _, file := range p.data {
		if err := p.deletes.attach(file); err != nil {
			return nil, fault.Input("%s: %w", t.name, err)
		}
		p.Files = append(p.Files, file.File)
	}
	return p.Snapshot, nil
}

func (p *plan) add(entry iceberg.ManifestEntry) (err error) {
	t, about := p.table, entry.DataFile()
	if about.ContentType() != iceberg.EntryContentData {
		p.deleteFiles++
	}
	format := strings.ToUpper(string(about.FileFormat()))
	isVector := format == "PUFFIN" && about.ContentType() == iceberg.EntryContentPosDeletes
	spec := t.meta.spec(int(about.SpecID()))
	switch {
	case format != "PARQUET" && !isVector:
		return t.unsupported(fmt.Sprintf("files in the format %.20q", format))
	case len(about.KeyMetadata()) > 0:
		return t.unsupported("encryption")
	case spec == nil || (entry.SequenceNum() < 0 && t.meta.Version > 1):
		return fault.Input("%s: the manifest of %s lacks its sequence number or partition layout; restore the table's metadata",
			t.name, storage.Redact(about.FilePath()))
	}
	file := &lake.File{Size: about.FileSizeBytes(), Rows: about.Count(), Sequence: max(entry.SequenceNum(), 0)}
	file.Name, _ = t.relative(about.FilePath())
	if file.Location, err = t.locate(about.FilePath()); err != nil {
		return err
	}
	partition := p.readPartition(spec, about.Partition(), file)
	switch about.ContentType() {
	case iceberg.EntryContentData:
		if p.ranges {
			file.Range = p.rangeOf(about.LowerBoundValues(), about.UpperBoundValues())
		}
		p.data = append(p.data, dataFile{file, lake.Respell(about.FilePath()), partition})
	case iceberg.EntryContentPosDeletes:
		file.Constants = nil
		if err := p.deletes.addPositions(file, about, partition, isVector); err != nil {
			return fault.Input("%s: %w", t.name, err)
		}
	default:
		columns, err := p.placesOf(about.EqualityFieldIDs())
		if err != nil {
			return err
		}
		if file.Constants = nil; spec.IsUnpartitioned() {
			partition = everywhere
		}
		p.deletes.addEqual(file, columns, partition)
	}
	return nil
}

// readPartition gives a file its partition's values, and returns a key that is the same for all files in the partition.
func (p *plan) readPartition(spec *iceberg.PartitionSpec, values map[int]any, file *lake.File) string {
	key := strconv.Itoa(spec.ID())
	file.Constants, file.Derived = map[int]lake.Value{}, map[string]lake.Value{}
	for i := range spec.NumFields() {
		field := spec.Field(i)
		raw, present := values[field.FieldID]
		value := valueOf(raw)
		key += fmt.Sprintf(" %t%q", value.Valid, value.Text)
		switch at := p.repeatedBy(field); {
		case !present || field.Transform.String() == "void":
		case at >= 0:
			file.Constants[at] = value
		default:
			file.Derived[field.Name] = derivedValue(field.Transform.String(), value)
		}
	}
	return key
}
