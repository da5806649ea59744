//go:build interop

package main

import (
	"fmt"
	"strings"
	"testing"
)

// Each input is the same network as DuckDB writes it in another way, so each must give the same result.
func TestInteropDuckDBAsWriter(t *testing.T) {
	t.Parallel()
	const all = "FROM edges"
	typed := func(id, weight string) string {
		return fmt.Sprintf("SELECT src::%s AS src, dst::%[1]s AS dst, weight::%s AS weight FROM edges", id, weight)
	}
	type input struct{ name, query, options string }
	inputs := []input{
		{"clean.csv", all, "HEADER"},
		{"v2.parquet", all, "PARQUET_VERSION V2, ROW_GROUP_SIZE 2048"},
		{"v2-plain.parquet", all, "PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 1"},
		{"v2-text.parquet", typed("VARCHAR", "FLOAT"), "PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 1"},
		{"tiny.parquet", typed("TINYINT", "FLOAT"), "FORMAT parquet"},
		{"unsigned.parquet", typed("UTINYINT", "DECIMAL(4,2)"), "FORMAT parquet"},
		{"unsigned32.parquet", typed("UINTEGER", "DECIMAL(18,3)"), "FORMAT parquet"},
		{"unsigned64.parquet", typed("UBIGINT", "DECIMAL(38,10)"), "FORMAT parquet"},
		{"float-ids.parquet", typed("DOUBLE", "DOUBLE"), "FORMAT parquet"},
		{"binary.parquet", typed("VARCHAR::BLOB", "DOUBLE"), "FORMAT parquet"},
		{"nested.parquet", "SELECT [src, dst] AS ends, {'weight': 1} AS extra, weight AS Capacity, dst AS Target, " +
			"now() AS seen, src AS Source FROM edges", "FORMAT parquet"},
		{"tabs.tsv.gz", all, `FORMAT csv, DELIMITER '\t', COMPRESSION gzip`},
		{"quoted.csv.zst", all, "FORMAT csv, DELIMITER ';', FORCE_QUOTE *, COMPRESSION zstd"},
		{"lines.jsonl", all, "FORMAT json"},
	}
	for _, codec := range []string{"uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"} {
		inputs = append(inputs, input{codec + ".parquet", all, "COMPRESSION " + codec})
	}
	// DuckDB reorders rows as it partitions them, so a partitioned table is compared with what DuckDB reads from it.
	sql := `CREATE TABLE edges AS SELECT (hash(i) % 120)::BIGINT AS src, (hash(i, 1) % 120)::BIGINT AS dst,
			(hash(i, 2) % 390)::DOUBLE / 4 AS weight FROM range(5000) AS t(i);
		COPY (SELECT i AS src, 119 - i AS dst FROM range(30) AS t(i)) TO 'pairs.parquet';
		CREATE VIEW parted AS SELECT *, rowid % 2 AS day, rowid % 3 AS zone FROM edges;
		COPY parted TO 'hive-parquet' (FORMAT parquet, PARTITION_BY (day, zone));
		COPY parted TO 'hive-csv' (FORMAT csv, PARTITION_BY (day, zone));`
	for _, format := range []string{"parquet", "csv"} {
		sql += fmt.Sprintf(`COPY (FROM 'hive-%s/*/*/*.%[1]s') TO 'all-%[1]s.csv';
			COPY (FROM 'hive-%[1]s/*/*/*.%[1]s' WHERE day = 1) TO 'day-%[1]s.csv';`, format)
	}
	for _, input := range inputs {
		sql += fmt.Sprintf("COPY (%s) TO '%s' (%s);\n", input.query, input.name, input.options)
	}
	folder := t.TempDir()
	duckDB(t, folder, sql)

	result := func(edges ...string) map[string]string {
		return filesBelow(t, runIn(t, folder, append([]string{"widest", "--pairs", "pairs.parquet", "--edges"}, edges...)...))
	}
	want := result("clean.csv")
	if rows := strings.Count(want["tolerances/part-00000.csv"], "\n"); rows < 100 {
		t.Fatalf("the result has only %d rows", rows)
	}
	for _, input := range inputs[1:] {
		if !sameResult(result(input.name), want) {
			t.Errorf("%s gives another result", input.name)
		}
	}
	for _, format := range []string{"parquet", "csv"} {
		if !sameResult(result("hive-"+format), result("all-"+format+".csv")) ||
			!sameResult(result("hive-"+format, "--partition", "day=1"), result("day-"+format+".csv")) {
			t.Errorf("partitioned %s gives another result", format)
		}
	}
}

func TestInteropIDsComeBackUnchanged(t *testing.T) {
	t.Parallel()
	for _, id := range []string{
		"(18446744073709551615 - %s)::UBIGINT",
		"(-9223372036854775808 + %s)::BIGINT",
		"('123e4567-e89b-12d3-a456-42661417400' || %s)::UUID",
		"'00' || %s",
		"'Zürich, \"Süd\" ' || %s",
	} {
		folder := t.TempDir()
		duckDB(t, folder, fmt.Sprintf("COPY (SELECT %s AS src, %s AS dst, i AS weight FROM range(5) AS t(i)) TO 'edges.parquet'",
			fmt.Sprintf(id, "i"), fmt.Sprintf(id, "(i + 1)")))
		wantExit(t, exitDone, folder, "mst", "--edges", "edges.parquet", "--out", "out")
		const ids = "SELECT src::VARCHAR AS src, dst::VARCHAR AS dst FROM '%s'"
		got := duckDB(t, folder, "SELECT count(*) AS same FROM ("+
			fmt.Sprintf(ids, "edges.parquet")+" INTERSECT "+fmt.Sprintf(ids, "out/tolerances/*.parquet")+")")
		if got[0]["same"] != "5" {
			t.Errorf("%s: %s of 5 rows came back", id, got[0]["same"])
		}
	}
}
