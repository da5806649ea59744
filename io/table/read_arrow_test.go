package table_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/edgetol/edgetol/io/table"
)

// arrowStream returns a stream with a record batch for each JSON array of rows.
func arrowStream(t testing.TB, fields []arrow.Field, batches []string, options ...ipc.Option) string {
	t.Helper()
	schema := arrow.NewSchema(fields, nil)
	var stream bytes.Buffer
	w := ipc.NewWriter(&stream, append(options, ipc.WithSchema(schema))...)
	for _, rows := range batches {
		record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows))
		if err == nil {
			err = w.Write(record)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return stream.String()
}

// mixedArrowFields put each kind of buffer layout before the edges' columns.
func mixedArrowFields() (fields []arrow.Field) {
	number, text := arrow.PrimitiveTypes.Int32, arrow.BinaryTypes.String
	members := []arrow.Field{{Name: "p", Type: number, Nullable: true}, {Name: "q", Type: text, Nullable: true}}
	for i, kind := range []arrow.DataType{
		arrow.Null, arrow.ListOf(text), arrow.StructOf(members...), arrow.MapOf(text, number), arrow.FixedSizeListOf(2, number),
		arrow.DenseUnionOf(members, []arrow.UnionTypeCode{0, 1}), arrow.SparseUnionOf(members, []arrow.UnionTypeCode{0, 1}),
		arrow.FixedWidthTypes.Timestamp_ms, arrow.BinaryTypes.StringView,
	} {
		fields = append(fields, arrow.Field{Name: fmt.Sprint("other", i), Type: kind, Nullable: true})
	}
	return append(fields,
		arrow.Field{Name: "src", Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Uint16, ValueType: text}, Nullable: true},
		arrow.Field{Name: "dst", Type: arrow.BinaryTypes.LargeString, Nullable: true},
		arrow.Field{Name: "weight", Type: arrow.FixedWidthTypes.Float16, Nullable: true})
}

func TestArrowFindsColumnsAmongNestedOnes(t *testing.T) {
	batches := []string{
		`[{"other1":["x"],"other8":"longer than twelve bytes","src":"a","dst":"b","weight":1.5}]`,
		`[{"src":"a","weight":-2},{"src":"c","dst":"d"},{}]`, // extends the dictionary
		`[{"src":"e","dst":"","weight":0}]`,                  // replaces it
	}
	for _, options := range [][]ipc.Option{nil, {ipc.WithLZ4(), ipc.WithDictionaryDeltas(true)}, {ipc.WithZstd()}} {
		stream := arrowStream(t, mixedArrowFields(), batches, options...)
		l := mustLoad(t, layFile(t, stream))
		if want := "a|b|1.5 a|<null>|-2 c|d|<null> <null>|<null>|<null> e||0"; l.rows() != want || l.places[4] != "in, row 5" {
			t.Errorf("got %+v", l)
		}
		expectWarning(t, l, "")
		expectWarning(t, mustLoad(t, layFile(t, stream[:len(stream)-8])), "may be cut short")
		_, err := loadTable(layFile(t, stream+stream), table.ReadOptions{})
		expectRefusal(t, err, "more data follows")
		_, err = loadTable(layFile(t, stream), table.ReadOptions{}, table.Want{Name: "other1"})
		expectRefusal(t, err, `"other1" holds nested values`)
	}
}

func TestArrowReadsALargeBatchThenASmallOne(t *testing.T) {
	want, rows := make([]string, 40_000), make([]string, 40_000)
	for i := range want {
		want[i], rows[i] = fmt.Sprint(i), fmt.Sprintf(`{"text":"%032d","number":%d}`, i, i)
		if i%1000 == 7 {
			want[i], rows[i] = nullCell, "{}"
		}
	}
	fields := []arrow.Field{{Name: "text", Type: arrow.BinaryTypes.String, Nullable: true}, {Name: "number", Type: arrow.PrimitiveTypes.Uint16, Nullable: true}}
	for _, options := range [][]ipc.Option{nil, {ipc.WithLZ4()}, {ipc.WithZstd()}} {
		stream := arrowStream(t, fields, []string{"[" + strings.Join(rows[:39_000], ",") + "]", "[" + strings.Join(rows[39_000:], ",") + "]"}, options...)
		l := mustLoad(t, layFile(t, stream), table.Want{Name: "text", As: table.AsNumber}, table.Want{Name: "number"})
		expectCells(t, "text", l.cells[0], want)
		expectCells(t, "number", l.cells[1], want)
	}
}
