//go:build interop

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// outsideRows runs a script of testdata/interop in a folder, and returns its rows with each cell as our CSV has it.
func outsideRows(t *testing.T, folder, script string, args ...string) []map[string]string {
	t.Helper()
	script, _ = filepath.Abs(filepath.Join("../../testdata/interop", script))
	var messages bytes.Buffer
	command := exec.CommandContext(t.Context(), "node", append([]string{script}, args...)...)
	command.Dir, command.Stderr = folder, &messages
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %s: %v (make test-interop installs what it needs)\n%s", script, args, err, &messages)
	}
	var values []map[string]any
	if err := json.Unmarshal(output, &values); err != nil {
		t.Fatal(err)
	}
	rows := make([]map[string]string, len(values))
	for i, row := range values {
		rows[i] = map[string]string{}
		for name, value := range row {
			switch value {
			case nil:
				value = ""
			case "Infinity":
				value = "inf"
			case "-Infinity":
				value = "-inf"
			}
			rows[i][name] = fmt.Sprint(value)
		}
	}
	return rows
}

func duckDB(t *testing.T, folder, sql string) []map[string]string {
	t.Helper()
	return outsideRows(t, folder, "duckdb.mjs", sql)
}

// wantRowsOf compares rows with a CSV file. Numbers must be equal to the last bit, and ids to the letter.
func wantRowsOf(t *testing.T, reader string, got []map[string]string, file string) {
	t.Helper()
	want := readCSV(t, file)
	if len(got) != len(want)-1 {
		t.Fatalf("%s reads %d rows, want the %d of %s", reader, len(got), len(want)-1, file)
	}
	for i, row := range got {
		for c, name := range want[0] {
			cell, found := row[name]
			wanted := want[i+1][c]
			isID := name == "src" || name == "dst" || strings.HasSuffix(name, "_id")
			_, errInt := strconv.ParseInt(cell, 10, 64)
			isExact := isID || errInt == nil && !strings.ContainsAny(wanted, ".e")
			a, errA := strconv.ParseFloat(cell, 64)
			b, errB := strconv.ParseFloat(wanted, 64)
			if !found || len(row) != len(want[0]) || cell != wanted && (isExact || errA != nil || errB != nil || a != b) {
				t.Fatalf("%s reads row %d of %s as %q, want %s = %q", reader, i, file, row, name, wanted)
			}
		}
	}
}

// wantParquetRowsOf has Polars and arrow-rs read a Parquet file, and compares their rows with a CSV file.
func wantParquetRowsOf(t *testing.T, folder, parquet, csv string) {
	t.Helper()
	for _, reader := range []string{"polars", "arrow-rs"} {
		wantRowsOf(t, reader+", from "+parquet+",", outsideRows(t, folder, "parquet.mjs", reader, parquet), csv)
	}
}

func TestInteropOutsideReadersGetEveryValue(t *testing.T) {
	cases, _ := filepath.Abs("../../testdata/cases")
	fromCase := func(name string) []string {
		return []string{"widest", "--edges", filepath.Join(cases, name, "edges.csv"), "--pairs", filepath.Join(cases, name, "pairs.csv")}
	}
	for name, c := range map[string]struct{ network, job []string }{
		"statuses":   {job: append(fromCase("widest-statuses"), "--on-bad-row", "skip")}, // with an empty table
		"big ids":    {job: fromCase("widest-big-ids")},
		"sparse":     {[]string{"--pair-count", "100"}, widestOfStored()},
		"dense":      {[]string{"--pair-count", "2"}, widestOfStored("--layout", "dense")},
		"text, tied": {[]string{"--text-ids", "--distinct", "8"}, []string{"mst", "--edges", "net/edges"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := storedNetwork(t, 4000, c.network...)
			for _, format := range []string{"csv", "parquet", "arrow"} {
				wantExit(t, exitDone, folder, slices.Concat(c.job, []string{"--out", format, "--format", format})...)
			}
			files, _ := filepath.Glob(filepath.Join(folder, "csv/*/part-00000.csv"))
			if len(files) == 0 {
				t.Fatal("no tables were written")
			}
			for _, file := range files {
				table := filepath.Base(filepath.Dir(file))
				wantRowsOf(t, "DuckDB, from Parquet,", duckDB(t, folder, "FROM 'parquet/"+table+"/*.parquet'"), file)
				wantParquetRowsOf(t, folder, "parquet/"+table+"/part-00000.parquet", file)
				wantRowsOf(t, "apache-arrow", outsideRows(t, folder, "arrow.mjs", "arrow/"+table+"/part-00000.arrow"), file)
				if name != "big ids" { // which CSV's lack of types would turn into doubles
					wantRowsOf(t, "DuckDB, from CSV,", duckDB(t, folder, "FROM read_csv('csv/"+table+
						"/*.csv', auto_type_candidates = ['BIGINT', 'DOUBLE', 'BOOLEAN'])"), file)
				}
			}
		})
	}
}

func TestInteropResultsOfManyPages(t *testing.T) {
	for name, network := range map[string][]string{"untied": nil, "tied": {"--distinct", "1000"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := storedNetwork(t, 30000, append(network, "--pair-count", "500")...)
			wantExit(t, exitDone, folder, widestOfStored("--out", "csv", "--format", "csv")...)
			for _, encoding := range []string{"compact", "plain"} {
				wantExit(t, exitDone, folder, widestOfStored("--out", encoding, "--parquet-encoding", encoding)...)
				parquet, csv := encoding+"/tolerances/part-00000.parquet", filepath.Join(folder, "csv/tolerances/part-00000.csv")
				rows := duckDB(t, folder, "FROM '"+parquet+"'")
				if len(rows) <= 1<<16 {
					t.Errorf("%d rows may fit in one page", len(rows))
				}
				wantRowsOf(t, "DuckDB, from "+parquet+",", rows, csv)
				wantParquetRowsOf(t, folder, parquet, csv)
			}
			got := duckDB(t, folder, "SELECT DISTINCT encodings, compression FROM parquet_metadata('plain/*/*.parquet')")
			if fmt.Sprint(got) != "[map[compression:SNAPPY encodings:PLAIN, RLE]]" {
				t.Errorf("the plain result has %v", got)
			}
		})
	}
}

func TestInteropTypesAndStatistics(t *testing.T) {
	t.Parallel()
	folder := storedNetwork(t, 4000, "--pair-count", "100", "--text-ids")
	wantExit(t, exitDone, folder, widestOfStored("--out", "sparse")...)
	var types []string
	for _, row := range duckDB(t, folder, "DESCRIBE FROM 'sparse/tolerances/*.parquet'") {
		types = append(types, row["column_name"]+" "+row["column_type"])
	}
	if got := strings.Join(types, ", "); got != "pair BIGINT, edge BIGINT, src VARCHAR, dst VARCHAR, weight DOUBLE, "+
		"step BIGINT, lower DOUBLE, upper DOUBLE, min_weight DOUBLE, max_weight DOUBLE" {
		t.Errorf("the columns are %s", got)
	}
	wantExit(t, exitDone, folder, widestOfStored("--out", "dense", "--layout", "dense")...)
	got := duckDB(t, folder, `
		SELECT count(*) >= 4 AS several, count(*) FILTER (7 BETWEEN stats_min_value::INT AND stats_max_value::INT) AS hit,
			(SELECT count(*) FROM 'dense/tolerances/*.parquet' WHERE pair = 7) AS found
		FROM parquet_metadata('dense/tolerances/*.parquet') WHERE path_in_schema = 'pair'`)
	if fmt.Sprint(got) != "[map[found:40000 hit:1 several:true]]" {
		t.Errorf("for pair 7: %v", got)
	}
}

func TestInteropExamplesInTheDocs(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../docs/using-results.md")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	// A to C goes through B, at width 8. The direct edge is the backup, and D hangs on one edge.
	for name, content := range map[string]string{
		"edges.csv": "src,dst,weight\nA,B,10\nB,C,8\nA,C,7\nC,D,5\n",
		"pairs.csv": "src,dst,demand\nA,C,3\nC,D,2\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	wantExit(t, exitDone, folder, "widest", "--edges", "edges.csv", "--pairs", "pairs.csv", "--out", "result")
	want := []string{
		"[map[cuts:0 demand_at_risk:3 dst:B edge:0 src:A weight:10] map[cuts:0 demand_at_risk:3 dst:C edge:1 src:B weight:8] " +
			"map[cuts:1 demand_at_risk:2 dst:D edge:3 src:C weight:5]]",
		"[map[dst:B max_weight:inf min_weight:7 src:A step:0 weight:10] map[dst:C max_weight:inf min_weight:7 src:B step:1 weight:8]]",
		"[map[dst:C margin:0.125 pair:0 src:A]]",
		"[map[lower:1 pair:0 upper:inf] map[lower:inf pair:1 upper:inf]]",
		"[map[name:edges rows:4] map[name:pairs rows:2] map[name:tolerances rows:4]]",
	}
	examples := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllSubmatch(page, -1)
	if len(examples) != len(want) {
		t.Fatalf("the page has %d examples, and this test knows %d", len(examples), len(want))
	}
	for i, example := range examples {
		if got := fmt.Sprint(duckDB(t, folder, string(example[1]))); got != want[i] {
			t.Errorf("%s gives\n%s, want\n%s", example[1], got, want[i])
		}
	}
}
