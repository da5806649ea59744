//go:build !lite

package jobs_test

import (
	"encoding/binary"
	"os"
	"testing"

	"github.com/apache/iceberg-go"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/testdata/deltalog"
	"github.com/edgetol/edgetol/testdata/iceberglog"
)

// icebergTwin adds an "iceberg" table to twinTables. Its snapshot 2 deletes the wide edges: by position in the zone z0,
// and by value in z1. Only z0's files can therefore be skipped.
func icebergTwin(t *testing.T, rows int) (lake, *iceberglog.Table) {
	l, d, files := twinTables(t, rows)
	kinds := iceberg.PrimitiveTypes
	schema := iceberg.NewSchema(0, iceberg.NestedField{ID: 1, Name: "src", Type: kinds.Int64}, iceberg.NestedField{ID: 3, Name: "dst", Type: kinds.Int64},
		iceberg.NestedField{ID: 4, Name: "weight", Type: kinds.Float64}, iceberg.NestedField{ID: 5, Name: "kv", Type: kinds.Int64},
		iceberg.NestedField{ID: 2, Name: "zone", Type: kinds.String})
	w := &iceberglog.Table{Table: deltalog.Table{Dir: l.path("iceberg")}, Version: 2, Schema: schema,
		Extra: deltalog.Object{"properties": deltalog.Object{"schema.name-mapping.default": deltalog.JSON(schema.NameMapping())}}}
	take := func(content iceberg.ManifestEntryContent, zone string, file deltalog.File) *iceberg.DataFileBuilder {
		data, err := os.ReadFile(l.path("delta/" + file.Path))
		if err != nil {
			t.Fatal(err)
		}
		return w.File(content, iceberg.ParquetFile, file.Path, zone, int64(file.Stats["numRecords"].(int)), data)
	}
	bound := func(kv int) map[int][]byte {
		return map[int][]byte{5: binary.LittleEndian.AppendUint64(nil, uint64(kv))}
	}
	var data []*iceberg.DataFileBuilder
	positions := []column.Vector{{Kind: column.Text}, {Kind: column.Int}}
	for i, file := range files {
		data = append(data, take(iceberg.EntryContentData, file.Partitions["zone"], file).LowerBoundValues(bound(100*i)).UpperBoundValues(bound(100*i+9)))
		for row := range rows {
			if i < 2 && isDead(i, row) {
				positions[0].AppendString(iceberglog.Home + "data/" + file.Path)
				positions[1].AppendInt(int64(row))
			}
		}
	}
	w.Commit(data...)
	w.Commit(take(iceberg.EntryContentPosDeletes, "z0", d.Parquet("positions", "file_path pos", positions)),
		take(iceberg.EntryContentEqDeletes, "z1", d.Parquet("values", "kv", []column.Vector{{Kind: column.Int, Ints: []int64{204, 304}}})).EqualityFieldIDs([]int{5}))
	return l, w
}

func TestAnIcebergTableGivesTheResultOfItsLiveRows(t *testing.T) {
	l, w := icebergTwin(t, 300)
	for more, skipped := range map[string]int{"": 0, "; partition: zone=z1": 0, "; where: zone = z1": 2, "; where: kv > 9": 1, "; where: kv < 200": 0} {
		l.expectPlainRows(l.here, "iceberg", more, skipped)
	}
	want, _, _ := l.rowsAfter(l.here, widestOf+"plain")
	if got, _, _ := l.rowsAfter(l.here, widestOf+"iceberg; snapshot: 1"); got == want {
		t.Error("the deletes make no difference")
	}

	// A writer deletes a whole file's rows as soon as the workers start.
	c := newCrew(t)
	c.before = func(string, stages.Step) {
		if len(w.Snapshots) == 2 {
			file := w.Parquet("more", "kv", []column.Vector{{Kind: column.Int, Ints: []int64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}})
			data, _ := os.ReadFile(l.path("iceberg/" + file.Path))
			w.Commit(w.File(iceberg.EntryContentEqDeletes, iceberg.ParquetFile, "more", "", 10, data).EqualityFieldIDs([]int{5}))
		}
		c.workers = []*stages.Worker{c.hire()}
	}
	got, _, _ := l.rowsAfter(func(file jobs.File) ([]jobs.Result, error) { return c.run(file, 4) }, widestOf+"iceberg")
	if got != want || c.tasks["fold edges"] < 2 {
		t.Errorf("workers did not share snapshot 2: %v", c.tasks)
	}
	if got, _, again := l.rowsAfter(l.here, widestOf+"iceberg; skip-unchanged: true"); again.Unchanged || got == want {
		t.Error("a new snapshot was up to date")
	}
}

func TestAnIcebergTableIsReadTwiceUnderAMemoryLimit(t *testing.T) {
	l, _ := icebergTwin(t, tooManyRows)
	l.expectTwoPasses("iceberg")
}
