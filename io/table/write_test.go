package table

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/parquet-go/parquet-go"
	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
)

// wantWritten reads the parts back and compares every value.
func wantWritten(t *testing.T, format Format, parts []*memoryPart, blocks ...[]column.Vector) {
	t.Helper()
	got := make([]column.Vector, len(blocks[0]))
	for c := range got {
		got[c].Kind = blocks[0][c].Kind
	}
	for _, part := range parts {
		if err := decoders[format](part.data, got); err != nil || part.closed != 1 {
			t.Fatalf("%s: closed %d times: %v", format, part.closed, err)
		}
	}
	var a, b []byte
	for c := range got {
		row := 0
		for _, block := range blocks {
			for i := range block[c].Len() {
				a, b = got[c].Format(a[:0], row), block[c].Format(b[:0], i)
				if !bytes.Equal(a, b) || got[c].IsNull(row) != block[c].IsNull(i) {
					t.Fatalf("%s: column %d, row %d is %q, want %q", format, c, row, a, b)
				}
				row++
			}
		}
		if got[c].Len() != row {
			t.Fatalf("%s: column %d has %d rows, want %d", format, c, got[c].Len(), row)
		}
	}
}

func TestWrittenValuesReadBack(t *testing.T) {
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 0))
		var blocks [][]column.Vector
		for range 8 {
			blocks = append(blocks, shapedBlock(random, everyField, random.IntN(1<<random.IntN(15))))
		}
		if seed == 0 {
			blocks = append(blocks, shapedBlock(random, everyField, 70000))
		}
		for format := range decoders {
			encoder := NewEncoder(everyField, WriteOptions{Format: format, RawCSV: true})
			wantWritten(t, format, writeParts(t, encoder, partBytes, blocks...), blocks...)
		}
		plain := NewEncoder(everyField, WriteOptions{PlainParquet: true})
		wantWritten(t, Parquet, writeParts(t, plain, partBytes, blocks...), blocks...)
	}
}

func TestEncodeIsConcurrentAndKeepsNothing(t *testing.T) {
	block := func(seed int) []column.Vector {
		return shapedBlock(rand.New(rand.NewPCG(uint64(seed), 0)), everyField, 300)
	}
	for format := range decoders {
		encoder := NewEncoder(everyField, WriteOptions{Format: format})
		originals, encoded := make([][]column.Vector, 20), make([]Block, 20)
		var group errgroup.Group
		for i := range encoded {
			originals[i] = block(i)
			group.Go(func() (err error) {
				columns := block(i)
				encoded[i], err = encoder.Encode(columns)
				for _, v := range columns {
					clear(v.Ints)
					clear(v.Floats)
					clear(v.Bools)
					clear(v.Bytes)
					clear(v.Nulls)
				}
				return err
			})
		}
		err := group.Wait()
		part := &memoryPart{room: math.MaxInt}
		writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return part, nil })
		for _, block := range encoded {
			err = errors.Join(err, writer.Write(block))
		}
		if err = errors.Join(err, writer.Close()); err != nil || !bytes.Equal(part.data, writeParts(t, encoder, partBytes, originals...)[0].data) {
			t.Errorf("%s: the file differs from one written serially: %v", format, err)
		}
	}
}

func TestWriterStartsNewParts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	blocks := [][]column.Vector{shapedBlock(random, everyField, 9), shapedBlock(random, everyField, 5), shapedBlock(random, everyField, 0)}
	for format := range decoders {
		parts := writeParts(t, NewEncoder(everyField, WriteOptions{Format: format, RawCSV: true}), 1, blocks...)
		if len(parts) != 2 {
			t.Errorf("%s: %d parts", format, len(parts))
		}
		wantWritten(t, format, parts, blocks...)
	}
}

func TestEmptyTableKeepsItsSchema(t *testing.T) {
	fields := []column.Field{{Name: "z", Kind: column.Text}, {Name: "a,b", Kind: column.Int, Nullable: true}}
	file := func(format Format) *bytes.Reader {
		parts := writeParts(t, NewEncoder(fields, WriteOptions{Format: format, Metadata: map[string]string{"k": "v"}}), partBytes)
		return bytes.NewReader(parts[0].data)
	}
	if text, _ := io.ReadAll(file(CSV)); string(text) != "z,\"a,b\"\n" {
		t.Errorf("CSV is %q", text)
	}
	asArrow, err := ipc.NewFileReader(file(Arrow))
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(strings.Fields(asArrow.Schema().String()), " "); asArrow.NumRecords() != 0 ||
		got != `schema: fields: 2 - z: type=utf8 - a,b: type=int64, nullable metadata: ["k": "v"]` {
		t.Errorf("Arrow has %s", got)
	}
	asParquet, err := parquet.OpenFile(file(Parquet), file(Parquet).Size())
	if err != nil {
		t.Fatal(err)
	}
	value, _ := asParquet.Lookup("k")
	if got := strings.Join(strings.Fields(asParquet.Schema().String()), " "); value != "v" || asParquet.NumRows() != 0 ||
		!strings.HasPrefix(got, "message schema { required binary z (STRING); optional int64 a,b") {
		t.Errorf("Parquet has %s and %q", got, value)
	}
}

func TestTextIsAlwaysValid(t *testing.T) {
	texts := func(values ...string) []column.Vector {
		v := column.Vector{Kind: column.Text}
		for _, value := range values {
			v.AppendString(value)
		}
		return []column.Vector{v}
	}
	for format := range decoders {
		encoder := NewEncoder([]column.Field{{Name: "id", Kind: column.Text}}, WriteOptions{Format: format})
		parts := writeParts(t, encoder, partBytes,
			texts("Z\xFCrich", "é\uFFFD"), texts("\xC3", "\xA9"), []column.Vector{{Ints: []int64{7}}})
		wantWritten(t, format, parts, texts(`Z\xFCrich`, "é\uFFFD", `\xC3`, `\xA9`, "7"))
	}
}

func TestEncodeRefusesWrongColumns(t *testing.T) {
	encoder := NewEncoder([]column.Field{{Name: "a"}, {Name: "b"}}, WriteOptions{})
	one := column.Vector{Ints: []int64{1}}
	for words, columns := range map[string][]column.Vector{
		"1 columns given": {one},
		"has 0 rows":      {one, {}},
		"not nullable":    {one, {Ints: []int64{0}, Nulls: []bool{true}}},
		"wrong kind":      {one, {Kind: column.Float, Floats: []float64{1}}},
	} {
		if _, err := encoder.Encode(columns); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	if err := NewEncoder(everyField, WriteOptions{Format: "xlsx"}).NewWriter(nil).Close(); !fault.IsInput(err) {
		t.Errorf("an unknown format gave %v", err)
	}
}

func TestWriterReportsAFullDisk(t *testing.T) {
	columns := shapedBlock(rand.New(rand.NewPCG(1, 0)), everyField, 20000)
	for format := range decoders {
		encoder := NewEncoder(everyField, WriteOptions{Format: format})
		size := len(writeParts(t, encoder, partBytes, columns)[0].data)
		for _, room := range []int{0, size / 2, size - 1} {
			part := &memoryPart{room: room}
			writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return part, nil })
			block, _ := encoder.Encode(columns)
			_ = writer.Write(block) // Close must repeat a failure
			err := writer.Close()
			writer.Abort()
			if err == nil || err.Error() != errNoRoom.Error() || part.closed != 1 {
				t.Errorf("%s with room for %d bytes: closed %d times, %v", format, room, part.closed, err)
			}
		}
	}
}
