//go:build interop

package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// The Parquet encoder picks a form for each page. Readers must take every form, and any mixture of them in one column.
func TestInteropEveryFormOfPage(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	shapes := []func(i int64) int64{
		func(int64) int64 { return random.Int64() >> 1 },
		func(int64) int64 { return random.Int64N(9) << 58 },
		func(int64) int64 { return 7 },
		func(int64) int64 { return random.Int64N(1<<31) - 1<<30 },
		func(i int64) int64 { return 5 - 3*i },
		func(i int64) int64 { return i / 400 << 40 },
		func(int64) int64 { return random.Int64N(200) << 33 },
		func(i int64) int64 { return i / 3 << 33 },
		func(i int64) int64 { return math.MinInt64 + i%400 },
		func(int64) int64 { return 9e17 + random.Int64N(1<<26) },
	}
	var fields []column.Field
	for i := range 8 {
		fields = append(fields, column.Field{Name: fmt.Sprint("c", i), Kind: column.Kind(i % 4), Nullable: i >= 4})
	}
	var blocks [][]column.Vector
	total := 0
	// First come pages that share a dictionary, tied or not, then one that ends it, then every shape, large and small.
	for b, block := range [][2]int{
		{1, 20000}, {2, 3000}, {4, 130}, {1, 50}, {6, 20000}, {8, 300}, {1, 20000}, {0, 12000},
		{2, 70000}, {1, 20000}, {3, 10000}, {4, 10000}, {5, 10000}, {6, 10000}, {7, 10000}, {9, 10000},
		{8, 3000}, {0, 1}, {1, 2}, {2, 129}, {9, 130}, {9, 129}, {4, 3000}, {5, 3000}, {6, 3000}, {7, 3000}, {9, 1}, {9, 2},
	} {
		shape, rows := shapes[block[0]], block[1]
		columns := make([]column.Vector, len(fields))
		nullShare := []float64{0, 0.3, 0.001, 1, 0}[b%5]
		for i := range int64(rows) {
			word, null := shape(i), random.Float64() < nullShare
			for c, field := range fields {
				v := &columns[c]
				switch v.Kind = field.Kind; {
				case field.Nullable && null:
					v.AppendNull()
				case v.Kind == column.Int:
					v.AppendInt(word)
				case v.Kind == column.Float && word == 7:
					v.AppendFloat(math.Inf(1))
				case v.Kind == column.Float:
					v.AppendFloat(float64(word) / 3)
				case v.Kind == column.Text:
					v.AppendString(fmt.Sprint(word))
				default:
					v.AppendBool(word&1 == 1)
				}
			}
		}
		blocks, total = append(blocks, columns), total+rows
	}
	folder := t.TempDir()
	for name, options := range map[string]table.WriteOptions{
		"compact.parquet": {}, "plain.parquet": {PlainParquet: true}, "pages.csv": {Format: table.CSV},
	} {
		encoder := table.NewEncoder(fields, options)
		writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return os.Create(filepath.Join(folder, name)) })
		for _, columns := range blocks {
			block, err := encoder.Encode(columns)
			if err = errors.Join(err, writer.Write(block)); err != nil {
				t.Fatal(err)
			}
		}
		if err := writer.Close(); err != nil {
			t.Fatal(err)
		}
	}
	for name, encodings := range map[string]string{
		"compact.parquet": "PLAIN, DELTA_BINARY_PACKED, RLE_DICTIONARY, RLE", "plain.parquet": "PLAIN, RLE",
	} {
		got := duckDB(t, folder, `
			SELECT count(*) AS n, count(*) FILTER (p IS DISTINCT FROM c) AS wrong,
				(SELECT any_value(encodings) FROM parquet_metadata('`+name+`') WHERE path_in_schema = 'c0') AS encodings
			FROM '`+name+`' AS p POSITIONAL JOIN read_csv('pages.csv',
				types = ['BIGINT', 'DOUBLE', 'VARCHAR', 'BOOLEAN', 'BIGINT', 'DOUBLE', 'VARCHAR', 'BOOLEAN']) AS c`)
		if fmt.Sprint(got) != fmt.Sprintf("[map[encodings:%s n:%d wrong:0]]", encodings, total) {
			t.Errorf("in %s, DuckDB finds %v", name, got)
		}
		wantParquetRowsOf(t, folder, name, filepath.Join(folder, "pages.csv"))
	}
}
