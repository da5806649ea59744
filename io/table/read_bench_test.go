package table_test

import (
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

type builtFile struct{ strings.Builder }

func (*builtFile) Close() error { return nil }

// encodeColumns returns a file of src, dst and weight, to which add appends each row.
func encodeColumns(t testing.TB, format table.Format, ids column.Kind, rows int, add func(i int, to []column.Vector)) string {
	t.Helper()
	fields := []column.Field{{Name: "src", Kind: ids}, {Name: "dst", Kind: ids}, {Name: "weight", Kind: column.Float}}
	encoder, file := table.NewEncoder(fields, table.WriteOptions{Format: format}), new(builtFile)
	writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return file, nil })
	for start := 0; start < rows; start += 1 << 16 {
		vectors := []column.Vector{{Kind: ids}, {Kind: ids}, {Kind: column.Float}}
		for i := start; i < min(start+1<<16, rows); i++ {
			add(i, vectors)
		}
		block, err := encoder.Encode(vectors)
		if err == nil {
			err = writer.Write(block)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// BenchmarkReadEdges reads a million random edges on one goroutine.
func BenchmarkReadEdges(b *testing.B) {
	const rows = 1 << 20
	for _, format := range []table.Format{table.Parquet, table.Arrow, table.CSV} {
		for name, ids := range map[string]column.Kind{"integers": column.Int, "text": column.Text} {
			b.Run(string(format)+"/"+name, func(b *testing.B) {
				random := rand.New(rand.NewPCG(1, 2))
				path := layFile(b, encodeColumns(b, format, ids, rows, func(_ int, to []column.Vector) {
					for end := range 2 {
						if id := random.IntN(rows); ids == column.Int {
							to[end].AppendInt(int64(id))
						} else {
							to[end].AppendString("n" + strconv.Itoa(id))
						}
					}
					to[2].AppendFloat(random.Float64())
				}))
				b.ReportAllocs()
				for b.Loop() {
					if got := countRows(b, path); got != rows {
						b.Fatalf("got %d rows", got)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/rows, "ns/row")
			})
		}
	}
}

func countRows(t testing.TB, location string) (rows int) {
	from, err := table.Open(t.Context(), location, table.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer from.Close()
	for chunk, err := range from.Chunks(t.Context(), edgeWants()) {
		if err == nil {
			err = chunk.Read(t.Context(), func(b *table.Batch) error { rows += b.Rows; return nil })
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return rows
}
