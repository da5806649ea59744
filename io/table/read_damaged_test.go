package table_test

import (
	"context"
	"os"
	"path/filepath"
	"runtime/metrics"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/parquet-go/parquet-go"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
)

func sampleInputs(t testing.TB) []string {
	text, numbers := []any{"abc", nil, "abd", "abc"}, []any{int64(1), nil, int64(-70000), int64(1)}
	rows := []string{`[{"other8":"longer than twelve bytes","src":"a","dst":"b","weight":1.5},{}]`}
	return []string{
		encodeEdges(t, table.Parquet, 40),
		encodeEdges(t, table.Arrow, 5),
		parquetColumn(t, parquet.Optional(parquet.Encoded(parquet.String(), &parquet.DeltaByteArray)), text),
		parquetColumn(t, parquet.Optional(parquet.Encoded(parquet.Int(64), &parquet.RLEDictionary)), numbers, parquet.DataPageVersion(1), parquet.Compression(&parquet.Snappy)),
		arrowStream(t, mixedArrowFields()[7:], rows),
		arrowStream(t, mixedArrowFields()[9:], rows, ipc.WithZstd()),
		gzipped(cleanText),
		"title\nsrc;dst;weight\n\"a\"\"\n\";b;1,5\r\n# c\n",
		"% list\n1 2 3 # c\n\"a b\" c 1e3\n",
		`{"src":"\u00e9","dst":2.0,"weight":NaN}`,
		"c x\np min 2 1\nn 1 5\na 1 2 0 3 4\n",
	}
}

// readWhatever reads every column in every way. Whatever goes wrong must be an input error.
func readWhatever(t *testing.T, path, content string) {
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	check := func(err error) {
		if err != nil && !fault.IsInput(err) {
			t.Fatalf("%q: %v is not an input error", content, err)
		}
	}
	from, err := table.Open(context.Background(), path, table.ReadOptions{Expect: expectedNames})
	if check(err); err != nil {
		return
	}
	defer from.Close()
	if nodes, ok := from.Nodes(); ok {
		_, err := showTable(nodes)
		check(err)
	}
	names := from.Columns()
	for _, name := range names[:min(len(names), 6)] {
		_, _, err := from.Buffers(context.Background(), []table.Want{{Name: name}}, 0)
		check(err)
		_, err = loadOpened(from, []table.Want{{Name: name, As: table.AsID}, {Name: name, As: table.AsNumber}})
		check(err)
	}
}

func TestDamagedFilesAreBadInputAndTakeLittleMemory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in")
	allocated := func() uint64 {
		total := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(total)
		return total[0].Value.Uint64()
	}
	for _, sample := range sampleInputs(t) {
		for at := range len(sample) {
			before := allocated()
			readWhatever(t, path, sample[:at]+[]string{"\xff", "\x7f", "\x00"}[at%3]+sample[at+1:])
			if took := allocated() - before; took > 64<<20 {
				t.Errorf("damage at %d of %q took %d bytes", at, sample, took)
			}
		}
	}
}

func TestTruncatedFilesAreRefused(t *testing.T) {
	for _, whole := range []string{encodeEdges(t, table.Parquet, 40), encodeEdges(t, table.Arrow, 5), gzipped(cleanText), zstdPacked(cleanText)} {
		path := layFile(t, whole)
		for size := len(whole) - 1; size >= 0; size-- {
			if err := os.Truncate(path, int64(size)); err != nil {
				t.Fatal(err)
			}
			_, err := loadTable(path, table.ReadOptions{})
			if size >= 8 {
				expectRefusal(t, err, "cut short")
			}
			expectRefusal(t, err, path)
		}
	}
}

func FuzzReadAnyFile(f *testing.F) {
	for _, sample := range sampleInputs(f) {
		f.Add(sample)
	}
	path := filepath.Join(f.TempDir(), "in")
	f.Fuzz(func(t *testing.T, content string) { readWhatever(t, path, content) })
}
