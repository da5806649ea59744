//go:build !lite

// Package iceberglog writes small Iceberg tables for tests.
package iceberglog

import (
	"bytes"
	"fmt"
	"maps"
	"time"

	"github.com/apache/iceberg-go"

	"github.com/edgetol/edgetol/testdata/deltalog"
)

// Home is where the tables were written, by their metadata.
const Home = "s3a://first/home/"

// Layouts are none, and one by the column zone, whose id is 2.
var Layouts = []iceberg.PartitionSpec{iceberg.NewPartitionSpecID(0),
	iceberg.NewPartitionSpecID(1, iceberg.PartitionField{SourceIDs: []int{2}, FieldID: 1000, Name: "zone", Transform: iceberg.IdentityTransform{}})}

// Table is a table that is being written. Its methods panic if they fail.
type Table struct {
	deltalog.Table
	Version int
	// Schema is that of every snapshot, and has the id 0. Extra overrules fields of the metadata.
	Schema    *iceberg.Schema
	Extra     deltalog.Object
	Snapshots []deltalog.Object

	manifests []iceberg.ManifestFile
	log       []deltalog.Object
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// File stores a file in a zone, or for "" in the unpartitioned layout.
func (t *Table) File(content iceberg.ManifestEntryContent, format iceberg.FileFormat, name, zone string, rows int64, data []byte) *iceberg.DataFileBuilder {
	t.Write("data/"+name, data)
	spec, values := Layouts[0], map[int]any{}
	if zone != "" {
		spec, values[1000] = Layouts[1], zone
	}
	file, err := iceberg.NewDataFileBuilder(spec, content, Home+"data/"+name, format, values, nil, nil, rows, int64(len(data)))
	must(err)
	return file
}

// Commit adds a snapshot, whose id and sequence number count from 1. Its time is so many hours after [deltalog.Start].
func (t *Table) Commit(files ...*iceberg.DataFileBuilder) {
	id := int64(len(t.Snapshots) + 1)
	for _, builder := range files {
		file, name, content := builder.Build(), fmt.Sprintf("metadata/m%d.avro", len(t.manifests)), iceberg.ManifestContentData
		if file.ContentType() != iceberg.EntryContentData {
			content = iceberg.ManifestContentDeletes
		}
		var data bytes.Buffer
		writer, err := iceberg.NewManifestWriter(t.Version, &data, Layouts[file.SpecID()], t.Schema, id, iceberg.WithManifestWriterContent(content))
		must(err)
		must(writer.Add(iceberg.NewManifestEntry(iceberg.EntryStatusADDED, &id, nil, nil, file)))
		must(writer.Close())
		t.Write(name, data.Bytes())
		t.manifests = append(t.manifests, iceberg.NewManifestFile(t.Version, Home+name, int64(data.Len()), file.SpecID(), id).
			Content(content).SequenceNum(id, id).AddedFiles(1).AddedRows(file.Count()).Build())
	}
	var list bytes.Buffer
	must(iceberg.WriteManifestList(t.Version, &list, id, nil, &id, 0, t.manifests))
	t.Write(fmt.Sprintf("metadata/snap-%d.avro", id), list.Bytes())
	at := deltalog.Start.Add(time.Duration(id) * time.Hour).UnixMilli()
	snapshot := deltalog.Object{"snapshot-id": id, "sequence-number": id, "timestamp-ms": at, "schema-id": 0,
		"summary": deltalog.Object{"operation": "append"}, "manifest-list": fmt.Sprintf("%smetadata/snap-%d.avro", Home, id)}
	switch t.Version {
	case 1:
		delete(snapshot, "sequence-number")
	case 3:
		snapshot["first-row-id"], snapshot["added-rows"] = 0, 0
	}
	t.Snapshots, t.log = append(t.Snapshots, snapshot), append(t.log, deltalog.Object{"snapshot-id": id, "timestamp-ms": at})
	t.Write(fmt.Sprintf("metadata/v%d.metadata.json", id), t.Metadata())
}

// Metadata returns the content of a metadata file for the last commit.
func (t *Table) Metadata() []byte {
	all := deltalog.Object{"format-version": t.Version, "table-uuid": "5f1c3c0e-7a52-4b0c-9d53-0e6f1d2a4b77", "location": Home,
		"last-updated-ms": t.log[len(t.log)-1]["timestamp-ms"], "last-column-id": 99, "schemas": []any{t.Schema}, "current-schema-id": 0,
		"partition-specs": Layouts, "default-spec-id": 1, "last-partition-id": 1000, "default-sort-order-id": 0,
		"sort-orders":         []any{deltalog.Object{"order-id": 0, "fields": []any{}}},
		"current-snapshot-id": len(t.Snapshots), "snapshots": t.Snapshots, "snapshot-log": t.log}
	if t.Version > 1 {
		all["last-sequence-number"] = len(t.Snapshots)
	}
	if t.Version == 3 {
		all["next-row-id"] = 0
	}
	maps.Copy(all, t.Extra)
	return []byte(deltalog.JSON(all))
}
