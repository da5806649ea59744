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

// The Parquet encoder picks a form for each page. DuckDB must read every form, and any mixture of them in one column.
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
	}
	var fields []column.Field
	for i := range 8 {
		fields = append(fields, column.Field{Name: fmt.Sprint("c", i), Kind: column.Kind(i % 4), Nullable: i >= 4})
	}
	var blocks [][]column.Vector
	for b, rows := range []int{20000, 20000, 70000, 20000, 20000, 20000, 20000, 20000, 3000, 1, 2, 129, 130, 3000, 3000, 3000, 3000} {
		columns := make([]column.Vector, len(fields))
		nullShare := []float64{0, 0.3, 0.001, 1, 0}[b%5]
		for i := range int64(rows) {
			word, null := shapes[b%len(shapes)](i), random.Float64() < nullShare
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
		blocks = append(blocks, columns)
	}
	folder := t.TempDir()
	for _, format := range []table.Format{table.Parquet, table.CSV} {
		encoder := table.NewEncoder(fields, table.WriteOptions{Format: format})
		writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return os.Create(filepath.Join(folder, "pages."+string(format))) })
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
	got := duckDB(t, folder, `
		SELECT count(*) AS n, count(*) FILTER (p IS DISTINCT FROM c) AS wrong,
			(SELECT any_value(encodings) FROM parquet_metadata('pages.parquet') WHERE path_in_schema = 'c0') AS encodings
		FROM 'pages.parquet' AS p POSITIONAL JOIN read_csv('pages.csv',
			types = ['BIGINT', 'DOUBLE', 'VARCHAR', 'BOOLEAN', 'BIGINT', 'DOUBLE', 'VARCHAR', 'BOOLEAN']) AS c`)
	if fmt.Sprint(got) != "[map[encodings:PLAIN, DELTA_BINARY_PACKED, RLE_DICTIONARY, RLE n:225262 wrong:0]]" {
		t.Errorf("DuckDB finds %v", got)
	}
}
