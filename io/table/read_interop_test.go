//go:build interop

package table_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/table"
)

func runInDuckDB(t *testing.T, sql string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "node", "../../testdata/interop/duckdb.mjs", sql).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

func TestInteropReadsWhatDuckDBWrites(t *testing.T) {
	ids := []string{
		"(i % 200 - 100)::tinyint", "(i % 256)::utinyint", "(i - 9000)::smallint", "(i + 40000)::usmallint", "(i * -7919)::integer",
		"(4294967295 - i)::uinteger", "(hash(i) >> 1)::bigint", "hash(i)", "(i::hugeint * 10000000000000000000000)::decimal(38,0)",
		"md5(i::varchar)::uuid", "'é, \"' || i", "'k' || i % 5", "date '2026-01-01' + i::integer",
	}
	numbers := []string{
		"i / 7", "(i / 4)::float", "(i % 999 / 10)::decimal(4,1)", "(-i / 7)::decimal(9,3)", "(i * 1e6 / 7)::decimal(18,7)", "(-i / 7)::decimal(38,20)",
	}
	var stored, asText []string
	var wants []table.Want
	for i, value := range append(ids, numbers...) {
		want := table.Want{Name: fmt.Sprint("c", i)}
		if i >= len(ids) {
			want.As = table.AsNumber
		}
		stored = append(stored, fmt.Sprintf("case when i %% 101 = %d then null else %s end as %s", i, value, want.Name))
		asText, wants = append(asText, fmt.Sprintf("%s::varchar as %[1]s", want.Name)), append(wants, want)
	}
	dir := t.TempDir()
	sql := fmt.Sprintf("create table t as select [i] as list, {'a': i} as nested, i // 3000 as day, %s from range(6000) r(i); "+
		"copy (select %s from t) to '%s/text' (format parquet);", strings.Join(stored, ", "), strings.Join(asText, ", "), dir)
	ways := []string{
		"format parquet", "format parquet, compression zstd, parquet_version v2", "format parquet, compression gzip, row_group_size 2048",
		"format parquet, compression brotli, dictionary_size_limit 1, parquet_version v2", "format parquet, compression lz4",
		"format parquet, partition_by (day)", "format csv", "format csv, delimiter '\t', compression zstd", "format csv, partition_by (day), force_quote *",
	}
	for i, way := range ways {
		sql += fmt.Sprintf("copy t to '%s/%d' (%s);", dir, i, way)
	}
	runInDuckDB(t, sql)
	want := mustLoad(t, filepath.Join(dir, "text"), wants...)
	if len(want.cells[0]) != 6000 || want.cells[0][1] != "-99" || want.cells[0][0] != nullCell {
		t.Fatalf("the values as text start with %q", want.cells[0][:2])
	}
	for i, way := range ways {
		got := mustLoad(t, filepath.Join(dir, fmt.Sprint(i)), wants...)
		for c := range wants {
			expectCells(t, way+": "+stored[c], got.cells[c], want.cells[c])
		}
		expectCells(t, way+": problems and warnings", append(got.problems, got.warnings...), nil)
	}
}
