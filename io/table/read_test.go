package table_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
)

const nullCell = "<null>"

// loaded is a table's wanted columns as text.
type loaded struct {
	cells    [][]string // by column
	kinds    []column.Kind
	problems []string
	places   []string // of the first rows
	warnings []string
}

// rows gives "a|b|1 b|c|2".
func (l loaded) rows() string {
	rows := make([]string, len(l.cells[0]))
	for i := range rows {
		var row []string
		for _, cells := range l.cells {
			row = append(row, cells[i])
		}
		rows[i] = strings.Join(row, "|")
	}
	return strings.Join(rows, " ")
}

func loadOpened(from *table.Table, wants []table.Want) (loaded, error) {
	ctx := context.Background()
	l := loaded{cells: make([][]string, len(wants)), kinds: make([]column.Kind, len(wants))}
	for chunk, err := range from.Chunks(ctx, wants) {
		if err == nil {
			err = chunk.Read(ctx, l.add)
		}
		if err != nil {
			return l, err
		}
	}
	l.warnings = from.Warnings()
	return l, nil
}

func (l *loaded) add(b *table.Batch) error {
	for i := range b.Columns {
		v := &b.Columns[i]
		if l.kinds[i] = v.Kind; v.Len() != b.Rows || b.Rows > 1<<16 {
			return fmt.Errorf("a batch of %d rows has a vector of %d", b.Rows, v.Len())
		}
		if len(l.cells[i]) > 1<<22 {
			return fault.Input("too many rows for a test")
		}
		for row := range b.Rows {
			cell := v.String(row)
			if v.IsNull(row) {
				cell = nullCell
			}
			l.cells[i] = append(l.cells[i], cell)
		}
	}
	for row := 0; row < b.Rows && len(l.places) < 10; row++ {
		l.places = append(l.places, filepath.Base(b.Origin.Where(row)))
	}
	for _, p := range b.Problems {
		if !b.Columns[p.Column].IsNull(p.Row) {
			return fmt.Errorf("%v is not null", p)
		}
		l.problems = append(l.problems, fmt.Sprintf("%s: %q %s", filepath.Base(b.Origin.Where(p.Row)), p.Value, p.Reason))
	}
	return nil
}

// loadTable reads the wants, or by default the edges: src, dst and weight, or the first three columns of a bare list.
func loadTable(location string, opts table.ReadOptions, wants ...table.Want) (loaded, error) {
	from, err := table.Open(context.Background(), location, opts)
	if err != nil {
		return loaded{}, err
	}
	defer from.Close()
	if wants == nil {
		wants = edgeWants()
		if names := from.Columns(); from.Headerless() {
			wants = wants[:min(len(names), 3)]
			for i := range wants {
				wants[i].Name = names[i]
			}
		}
	}
	return loadOpened(from, wants)
}

func edgeWants() []table.Want {
	return []table.Want{{Name: "src", As: table.AsID}, {Name: "dst", As: table.AsID}, {Name: "weight", As: table.AsNumber}}
}

func mustLoad(t *testing.T, location string, wants ...table.Want) loaded {
	t.Helper()
	l, err := loadTable(location, table.ReadOptions{}, wants...)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// layFiles writes names and contents, given in turn, and returns their directory.
func layFiles(t testing.TB, namesAndContents ...string) string {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(namesAndContents, 2) {
		path := filepath.Join(dir, file[0])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(file[1]), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func layFile(t testing.TB, content string) string {
	t.Helper()
	return filepath.Join(layFiles(t, "in", content), "in")
}

func expectRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if !fault.IsInput(err) || strings.Contains(err.Error(), "\n") {
		t.Fatalf("got %v, want an input error of one line", err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q does not mention %q", err, part)
		}
	}
}

func expectCells(t *testing.T, what string, got, want []string) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d values, want %d", what, len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("%s, value %d: got %q, want %q", what, i, got[i], want[i])
		}
	}
}

func expectWarning(t *testing.T, l loaded, part string) {
	t.Helper()
	if part == "" && len(l.warnings) == 0 {
		return
	}
	if part == "" || len(l.warnings) == 0 || !strings.Contains(l.warnings[0], part) {
		t.Errorf("got warnings %q, want %q", l.warnings, part)
	}
}

// encodeEdges writes rows edges from i to i*7 of weight i/4, with our own writer.
func encodeEdges(t testing.TB, format table.Format, rows int) string {
	t.Helper()
	return encodeColumns(t, format, column.Int, rows, func(i int, to []column.Vector) {
		to[0].AppendInt(int64(i))
		to[1].AppendInt(int64(i) * 7)
		to[2].AppendFloat(float64(i) / 4)
	})
}

func TestChunksAreReadConcurrentlyAfterTheIteratorEnds(t *testing.T) {
	const rows = 300_000
	for _, format := range []table.Format{table.Parquet, table.Arrow, table.CSV} {
		content := encodeEdges(t, format, rows)
		from, err := table.Open(t.Context(), layFiles(t, "a", content, "b", content), table.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if n, known := from.Rows(); known != (format != table.CSV) || (known && n != 2*rows) {
			t.Errorf("%s: Rows gives %d, %v", format, n, known)
		}
		for range 2 {
			var chunks []table.Chunk
			var size int64
			for chunk, err := range from.Chunks(t.Context(), edgeWants()) {
				if err != nil {
					t.Fatal(err)
				}
				chunks, size = append(chunks, chunk), size+chunk.Bytes()
			}
			if size != int64(2*len(content)) {
				t.Errorf("%s: the chunks have %d bytes, the files %d", format, size, 2*len(content))
			}
			ids := make([][]int64, len(chunks))
			var group errgroup.Group
			for i, chunk := range chunks {
				group.Go(func() error {
					return chunk.Read(t.Context(), func(b *table.Batch) error {
						ids[i] = append(ids[i], b.Columns[1].Ints...)
						return nil
					})
				})
			}
			if err := group.Wait(); err != nil {
				t.Fatal(err)
			}
			all := slices.Concat(ids...)
			if len(all) != 2*rows {
				t.Fatalf("%s: got %d rows", format, len(all))
			}
			for i, id := range all {
				if id != int64(i%rows)*7 {
					t.Fatalf("%s: row %d has %d", format, i, id)
				}
			}
		}
	}
}

func TestReadStopsOnTheCallersErrorOrCancellation(t *testing.T) {
	for _, format := range []table.Format{table.Parquet, table.Arrow, table.CSV} {
		from, err := table.Open(t.Context(), layFile(t, encodeEdges(t, format, 50_000)), table.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		full := errors.New("disk full")
		ctx, cancel := context.WithCancel(t.Context())
		for _, c := range []struct {
			each func(*table.Batch) error
			want error
		}{
			{func(*table.Batch) error { return full }, full},
			{func(*table.Batch) error { cancel(); return nil }, context.Canceled},
		} {
			for chunk, err := range from.Chunks(ctx, edgeWants()) {
				if err != nil {
					t.Fatal(err)
				}
				if err := chunk.Read(ctx, c.each); !errors.Is(err, c.want) || fault.IsInput(err) {
					t.Errorf("%s: got %v, want %v", format, err, c.want)
				}
				break
			}
		}
		cancel()
	}
}

func TestAFileThatShrinksIsNotBadInput(t *testing.T) {
	for _, format := range []table.Format{table.Parquet, table.Arrow, table.CSV} {
		path := layFile(t, encodeEdges(t, format, 1000))
		from, err := table.Open(t.Context(), path, table.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if err := os.Truncate(path, 100); err != nil {
			t.Fatal(err)
		}
		if _, err := loadOpened(from, edgeWants()); err == nil || fault.IsInput(err) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func TestAColumnMayBeWantedTwice(t *testing.T) {
	for _, format := range []table.Format{table.Parquet, table.Arrow, table.CSV} {
		l := mustLoad(t, layFile(t, encodeEdges(t, format, 2)),
			table.Want{Name: "dst", As: table.AsNumber}, table.Want{Name: "dst", As: table.AsID}, table.Want{Name: "dst", As: table.AsText})
		if l.rows() != "0|0|0 7|7|7" || !slices.Equal(l.kinds, []column.Kind{column.Float, column.Int, column.Text}) {
			t.Errorf("%s: got %s of kinds %v", format, l.rows(), l.kinds)
		}
	}
}

func TestStandardInput(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	for _, format := range []table.Format{table.Parquet, table.Arrow, table.CSV} {
		from, err := table.Open(t.Context(), "-", table.ReadOptions{Stdin: strings.NewReader(encodeEdges(t, format, 2))})
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			if l, err := loadOpened(from, edgeWants()); err != nil || l.rows() != "0|0|0 1|7|0.25" || !strings.HasPrefix(l.places[0], "standard input, ") {
				t.Errorf("%s: got %v, %v", format, l, err)
			}
		}
		if err := from.Close(); err != nil {
			t.Error(err)
		}
	}
	_, err := loadTable("-", table.ReadOptions{Stdin: new(bytes.Buffer)})
	expectRefusal(t, err, "standard input is empty")
	if left, _ := os.ReadDir(os.TempDir()); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestBadOptionsNameTheirFlag(t *testing.T) {
	for flag, opts := range map[string]table.ReadOptions{
		"--csv-separator": {Separator: "::"}, "--csv-decimal": {Decimal: "x"}, "--csv-encoding": {Encoding: "x"},
		"--csv-header": {Header: "x"}, "--input-format": {Format: "ods"}, "--csv-quote": {Quote: "ab"}, "--partition": {Partitions: []string{"x"}},
	} {
		_, err := loadTable(layFile(t, "1,2,3\n"), opts)
		expectRefusal(t, err, flag)
	}
}
