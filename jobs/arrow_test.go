package jobs_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
)

func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// readerOf makes one record of each list of JSON rows.
func readerOf(fields []arrow.Field, batches ...string) array.RecordReader {
	schema := arrow.NewSchema(fields, nil)
	var records []arrow.Record
	for _, rows := range batches {
		record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows))
		records = append(records, succeed(record, err))
	}
	return succeed(array.NewRecordReader(schema, records))
}

// rowsOf lists a reader's columns and rows, and releases it.
func rowsOf(t *testing.T, reader array.RecordReader) string {
	t.Helper()
	defer reader.Release()
	var text strings.Builder
	for _, field := range reader.Schema().Fields() {
		fmt.Fprint(&text, field.Name, ":", field.Type, " ")
	}
	for reader.Next() {
		for row := range int(reader.Record().NumRows()) {
			text.WriteString("\n")
			for _, values := range reader.Record().Columns() {
				fmt.Fprintf(&text, "%q ", values.ValueStr(row))
			}
		}
	}
	if err := reader.Err(); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func allRowsOf(t *testing.T, output *jobs.Output) map[string]string {
	t.Helper()
	tables := map[string]string{}
	for name := range output.Rows {
		tables[name] = rowsOf(t, succeed(output.Table(t.Context(), name)))
	}
	return tables
}

// awkwardInputs have ids that CSV must quote, guard, or could take for something else. Each batch has its own dictionary.
func awkwardInputs() jobs.Inputs {
	names := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}
	ends := []arrow.Field{{Name: "src", Type: names}, {Name: "dst", Type: arrow.BinaryTypes.LargeString}}
	return jobs.Inputs{
		"edges": readerOf(append(ends[:2:2], arrow.Field{Name: "weight", Type: arrow.PrimitiveTypes.Float32}, arrow.Field{Name: "edge_id", Type: arrow.BinaryTypes.String}),
			`[{"src":"=1+1","dst":"007","weight":10,"edge_id":"1"},{"src":"007","dst":"a,\"b\"\nc","weight":7,"edge_id":"2"}]`, `[]`,
			`[{"src":"a,\"b\"\nc","dst":"=1+1","weight":2.5,"edge_id":"3"},{"src":"NULL","dst":"007","weight":4,"edge_id":"4"},{"src":"#x","dst":"'y","weight":4,"edge_id":"5"}]`),
		"pairs": readerOf(ends, `[{"src":"=1+1","dst":"a,\"b\"\nc"},{"src":"NULL","dst":"=1+1"},{"src":"#x","dst":"007"}]`),
	}
}

func TestArrowTouchesNoFile(t *testing.T) {
	empty := t.TempDir()
	t.Chdir(empty)
	t.Setenv("TMPDIR", filepath.Join(empty, "absent"))
	job := jobs.Job{Command: "widest", Reporting: jobs.Reporting{Alerts: []string{"width < 5"}, Report: true}}
	output := succeed(jobs.RunArrow(t.Context(), job, awkwardInputs()))
	pairs := allRowsOf(t, output)["pairs"]
	if !strings.Contains(pairs, `"1" "NULL" "=1+1" "ok" "4" "2" "3"`) || len(output.Alerts) != 1 || output.Read["edges"] != 5 {
		t.Errorf("%+v\n%s", output.Result, pairs)
	}
	if files, _ := os.ReadDir(empty); len(files) > 0 {
		t.Errorf("it made %v", files)
	}
}

func TestEveryWayGivesTheSameTables(t *testing.T) {
	for _, job := range []jobs.Job{{Command: "widest"}, {Command: "shortest", Layout: "dense"},
		{Command: "sweep", Sweeping: jobs.Sweeping{EachEdge: "fail"}}, {Command: "mst", Reading: jobs.Reading{OnBadRow: "skip"}}} {
		run := func(job jobs.Job) *jobs.Output {
			inputs := awkwardInputs()
			if job.Command == "mst" {
				delete(inputs, "pairs")
			}
			return succeed(jobs.RunArrow(t.Context(), job, inputs))
		}
		want := allRowsOf(t, run(job))
		for _, format := range []string{"parquet", "csv"} {
			stored := job
			stored.Format, stored.Out = format, filepath.Join(t.TempDir(), "result")
			run(stored)
			for name, got := range allRowsOf(t, succeed(jobs.Open(t.Context(), stored.Out))) {
				if got != want[name] {
					t.Errorf("%s, %s as %s:\n%s\nin memory:\n%s", job.Command, name, format, got, want[name])
				}
			}
		}
	}
}

// withoutColumns makes a result like those of the releases that did not record their columns.
func withoutColumns(t *testing.T, dir string) {
	var manifest map[string]any
	path := filepath.Join(dir, "_manifest.json")
	if err := json.Unmarshal(succeed(os.ReadFile(path)), &manifest); err != nil {
		t.Fatal(err)
	}
	delete(manifest, "columns")
	if err := os.WriteFile(path, succeed(json.Marshal(manifest)), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestOpenFindsTheTypesOfEarlierResults(t *testing.T) {
	network := filepath.Join(t.TempDir(), "net")
	succeed(jobs.Run(t.Context(), jobs.Job{Command: "gen", Out: network, Generating: jobs.Generating{NodeCount: 12, Distinct: 3}}))
	for weight, edges := range map[string]string{"weight": filepath.Join(network, "edges"), "capacity": "../testdata/demo/links.csv"} {
		for _, format := range []string{"csv", "parquet", "arrow"} {
			job := jobs.Job{Command: "mst", Edges: edges, Reading: jobs.Reading{WeightCol: weight}, Format: format, Out: filepath.Join(t.TempDir(), "result")}
			want := allRowsOf(t, succeed(jobs.RunArrow(t.Context(), job, nil)))["tolerances"]
			withoutColumns(t, job.Out)
			if got := allRowsOf(t, succeed(jobs.Open(t.Context(), job.Out)))["tolerances"]; got != want {
				t.Errorf("%s:\n%.300s\nwant:\n%.300s", format, got, want)
			}
		}
	}
}

func TestALargeRecordIsReadInOrder(t *testing.T) {
	const edges = 1<<17 + 5
	schema := arrow.NewSchema([]arrow.Field{{Name: "src", Type: arrow.BinaryTypes.String}, {Name: "dst", Type: arrow.BinaryTypes.String},
		{Name: "weight", Type: arrow.PrimitiveTypes.Int64}}, nil)
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	for i := range edges {
		builder.Field(0).(*array.StringBuilder).Append(fmt.Sprint("n", i))
		builder.Field(1).(*array.StringBuilder).Append(fmt.Sprint("n", i+1))
		builder.Field(2).(*array.Int64Builder).Append(int64(i))
	}
	reader := succeed(array.NewRecordReader(schema, []arrow.Record{builder.NewRecord()}))
	output := succeed(jobs.RunArrow(t.Context(), jobs.Job{Command: "mst"}, jobs.Inputs{"edges": reader}))

	table, row := succeed(output.Table(t.Context(), "tolerances")), 0
	defer table.Release()
	for table.Next() {
		src, weight := table.Record().Column(1).(*array.String), table.Record().Column(3).(*array.Float64)
		for i := range src.Len() {
			if src.Value(i) != fmt.Sprint("n", row) || weight.Value(i) != float64(row) {
				t.Fatalf("row %d has %s, %v", row, src.Value(i), weight.Value(i))
			}
			row++
		}
	}
	if row != edges || table.Err() != nil {
		t.Errorf("%d rows: %v", row, table.Err())
	}

	ctx, cancel := context.WithCancel(t.Context())
	stopped := succeed(output.Table(ctx, "tolerances"))
	defer stopped.Release()
	cancel()
	for stopped.Next() {
	}
	if !errors.Is(stopped.Err(), context.Canceled) {
		t.Errorf("a cancelled read ends with %v", stopped.Err())
	}
	succeed(output.Table(t.Context(), "tolerances")).Release() // unread, it must not block
}

type brokenReader struct{ array.RecordReader }

func (brokenReader) Err() error { return errors.New("the connection broke") }

func TestArrowRefusals(t *testing.T) {
	weights := []arrow.Field{{Name: "src", Type: arrow.PrimitiveTypes.Int8}, {Name: "dst", Type: arrow.PrimitiveTypes.Int8},
		{Name: "weight", Type: arrow.PrimitiveTypes.Int8, Nullable: true}}
	for want, c := range map[string]struct {
		job    jobs.Job
		inputs jobs.Inputs
	}{
		`mst reads no table "pairs"`:     {inputs: awkwardInputs()},
		"both as a reader and by a path": {jobs.Job{Edges: "links.csv"}, jobs.Inputs{"edges": links()}},
		"its reader is nil":              {inputs: jobs.Inputs{"edges": nil}},
		"the connection broke":           {inputs: jobs.Inputs{"edges": brokenReader{links()}}},
		"memory://edges, row 2":          {inputs: jobs.Inputs{"edges": readerOf(weights, `[{"src":1,"dst":2,"weight":3}]`, `[{"src":1,"dst":3}]`)}},
		"memory://edges has no":          {inputs: jobs.Inputs{"edges": readerOf(weights)}},
	} {
		c.job.Command = "mst"
		if _, err := jobs.RunArrow(t.Context(), c.job, c.inputs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	output := succeed(jobs.RunArrow(t.Context(), jobs.Job{Command: "mst"}, jobs.Inputs{"edges": links()}))
	if _, err := output.Table(t.Context(), "pairs"); !fault.IsInput(err) || !strings.Contains(err.Error(), "it has tolerances") {
		t.Errorf("a missing table: %v", err)
	}
	if _, err := jobs.Open(t.Context(), t.TempDir()); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty directory: %v", err)
	}
}

func TestStdoutIsAnArrowStream(t *testing.T) {
	for _, out := range []string{"", filepath.Join(t.TempDir(), "result")} {
		job := jobs.Job{Command: "widest", Edges: "../testdata/demo/links.csv", Pairs: "../testdata/demo/pairs.csv", Format: "arrow"}
		want := allRowsOf(t, succeed(jobs.RunArrow(t.Context(), job, nil)))["tolerances"]
		var stream bytes.Buffer
		job.Out, job.StdoutTable, job.Stdout = out, "tolerances", &stream
		succeed(jobs.Run(t.Context(), job))
		if got := rowsOf(t, succeed(ipc.NewReader(&stream))); got != want || stream.Len() > 0 {
			t.Errorf("with out %q:\n%s\nwant:\n%s", out, got, want)
		}
	}
}
