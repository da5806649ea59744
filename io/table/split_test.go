package table_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

func TestSplitKeepsTheRowsInOrder(t *testing.T) {
	dir, rows := t.TempDir(), int64(0)
	// The Arrow file has several chunks, so it can be cut.
	for i, format := range []table.Format{table.CSV, table.Arrow, table.Parquet, table.CSV} {
		encoder := table.NewEncoder([]column.Field{{Name: "n"}}, table.WriteOptions{Format: format})
		writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return os.Create(filepath.Join(dir, fmt.Sprint(i, ".", format))) })
		for range map[bool]int{true: 48, false: 1}[format == table.Arrow] {
			var values column.Vector
			for range 1 << 15 {
				values.AppendInt(rows)
				rows++
			}
			block, err := encoder.Encode([]column.Vector{values})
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
	}
	whole, err := table.Open(t.Context(), dir, table.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer whole.Close()

	wants := []table.Want{{Name: "n", As: table.AsID}}
	for size, counts := range map[int64][]int{0: {7, 8}, 5 << 20: {3, 4}, 1 << 40: {1}} {
		pieces, err := whole.Split(t.Context(), wants, size)
		if err != nil || !slices.Contains(counts, len(pieces)) {
			t.Fatalf("size %d: got %d pieces and %v, want one of %v", size, len(pieces), err, counts)
		}
		next := int64(0)
		for _, piece := range pieces {
			for chunk, err := range piece.Chunks(t.Context(), wants) {
				if err == nil {
					err = chunk.Read(t.Context(), func(b *table.Batch) error {
						if first := b.Columns[0].Ints[0]; first != next {
							return fmt.Errorf("row %d follows row %d", first, next-1)
						}
						next += int64(b.Rows)
						return nil
					})
				}
				if err != nil {
					t.Fatalf("size %d: %v", size, err)
				}
			}
		}
		if next != rows {
			t.Errorf("size %d: got %d rows, want %d", size, next, rows)
		}
	}
	if _, err := whole.Split(t.Context(), []table.Want{{Name: "absent"}}, 1); err == nil {
		t.Error("a missing column went unnoticed")
	}
}
