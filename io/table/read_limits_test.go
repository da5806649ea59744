package table_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/edgetol/edgetol/io/table"
)

func TestTableBelowALongPreamble(t *testing.T) {
	for _, lines := range []int{99, 101, 250, 2000} {
		for _, line := range []string{"Report\n", "Words about export 7\n", "key,5\n", "a, b, c, d\n"} {
			path := layFile(t, strings.Repeat(line, lines)+"src,dst,weight\na,b,1\nb,c,2\n")
			l, err := loadTable(path, table.ReadOptions{Expect: expectedNames})
			if err != nil {
				t.Fatalf("%d of %q: %v", lines, line, err)
			}
			expectCells(t, fmt.Sprint(lines, line), l.cells[0], []string{"a", "b"})
		}
	}
	l, err := loadTable(layFile(t, strings.Repeat("Report\n", 150)+"1,2,3\n4,5,6\n"), table.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	expectCells(t, "without a header", l.cells[0], []string{"1", "4"})
}

func TestRowsAboveALateHeaderAreKept(t *testing.T) {
	path := layFile(t, strings.Repeat("1,2,3\n", 150)+"src,dst,weight\n4,5,6\n")
	l, err := loadTable(path, table.ReadOptions{Expect: expectedNames})
	if err != nil || len(l.cells[0]) != 152 {
		t.Fatalf("got %v and %v, want all 152 lines as rows", l.cells, err)
	}
}

func TestALimitIsNotCalledDamage(t *testing.T) {
	// An intact zstd frame with a window of 512 MiB and one raw block.
	_, err := loadTable(layFile(t, "\x28\xb5\x2f\xfd\x00\x98\x31\x00\x001,2,3\n"), table.ReadOptions{})
	if expectRefusal(t, err, "limit of 256 MiB"); strings.Contains(err.Error(), "damaged") {
		t.Error(err)
	}
}

func TestLongTextComesInSmallBatches(t *testing.T) {
	var values []any
	var want []string
	for i := range 3000 {
		want = append(want, fmt.Sprint(i%7, strings.Repeat("x", 4000)))
		values = append(values, want[i])
	}
	path := layFile(t, parquetColumn(t, parquet.Optional(parquet.Encoded(parquet.String(), &parquet.RLEDictionary)), values))
	from, err := table.Open(t.Context(), path, table.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	rows := 0
	for chunk, err := range from.Chunks(t.Context(), []table.Want{{Name: "x"}}) {
		if err == nil {
			err = chunk.Read(t.Context(), func(b *table.Batch) error {
				if size := len(b.Columns[0].Bytes); size > 1<<20 {
					t.Errorf("a batch has %d bytes", size)
				}
				for i := range b.Rows {
					if b.Columns[0].String(i) != want[rows+i] {
						return fmt.Errorf("row %d differs", rows+i)
					}
				}
				rows += b.Rows
				return nil
			})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if rows != len(want) {
		t.Errorf("got %d rows", rows)
	}
}

func TestBuffersFollowPagesAndWindows(t *testing.T) {
	const text = 8 << 20
	var values []any
	for i := range text / 1024 {
		values = append(values, fmt.Sprintf("%01024d", i))
	}
	pages := func(encoding parquet.Node, size int) string {
		return parquetColumn(t, encoding, values, parquet.PageBufferSize(size), parquet.Compression(&parquet.Snappy))
	}
	plain := parquet.Encoded(parquet.String(), &parquet.Plain)
	for name, c := range map[string]struct {
		content     string
		least, most int64
	}{
		"small pages": {pages(plain, 64<<10), 64 << 10, 1 << 20},
		"one page":    {pages(plain, 2*text), text, 2 * text},
		"dictionary":  {pages(parquet.Encoded(parquet.String(), &parquet.RLEDictionary), 64<<10), 2 * text, 3 * text},
		"zstd window": {"\x28\xb5\x2f\xfd\x00\x78\x41\x00\x00x,y\n1,2\n", 32 << 20, 40 << 20},
	} {
		from, err := table.Open(t.Context(), layFile(t, c.content), table.ReadOptions{})
		if err != nil {
			t.Fatal(name, err)
		}
		each, once, err := from.Buffers(t.Context(), []table.Want{{Name: "x"}}, 0)
		if err != nil || each+once < c.least || each+once > c.most {
			t.Errorf("%s: got %d + %d and %v, want %d to %d", name, each, once, err, c.least, c.most)
		}
	}
}
