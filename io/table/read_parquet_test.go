package table_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding"
	"go.uber.org/goleak"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// parquetColumn returns a file with the column x between two nested ones. A nil value is a null.
func parquetColumn(t testing.TB, node parquet.Node, values []any, options ...parquet.WriterOption) string {
	t.Helper()
	schema := parquet.NewSchema("t", parquet.Group{
		"a": parquet.Optional(parquet.Group{"p": parquet.Int(64), "q": parquet.String()}),
		"x": node,
		"z": parquet.Repeated(parquet.Int(32)),
	})
	var file bytes.Buffer
	w := parquet.NewWriter(&file, append(options, schema)...)
	for _, value := range values {
		x, level := parquet.ValueOf(value), 0
		if value != nil && node.Optional() {
			level = 1
		}
		null := parquet.NullValue()
		if _, err := w.WriteRows([]parquet.Row{{null.Level(0, 0, 0), null.Level(0, 0, 1), x.Level(0, level, 2), null.Level(0, 0, 3)}}); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestParquetEncodingsCodecsAndPages(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	numeric := []encoding.Encoding{&parquet.Plain, &parquet.RLEDictionary, &parquet.ByteStreamSplit}
	integer := append([]encoding.Encoding{&parquet.DeltaBinaryPacked}, numeric...)
	codecs := []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw}
	turn := 0
	for _, c := range []struct {
		node      parquet.Node
		encodings []encoding.Encoding
		value     func(i int) any
	}{
		{parquet.Int(64), integer, func(i int) any { return int64(random.Uint64()) >> (i / 200 % 64) }},
		{parquet.Int(32), integer, func(i int) any { return int32(random.Uint32()) >> (i / 200 % 32) }},
		{parquet.Uint(32), integer, func(int) any { return random.Uint32() }},
		{parquet.Leaf(parquet.DoubleType), numeric, func(int) any { return float64(random.IntN(9999)) / 8 }},
		{parquet.Leaf(parquet.FloatType), numeric, func(i int) any { return float32(i/50) / 4 }},
		{parquet.Leaf(parquet.BooleanType), numeric[:1], func(int) any { return random.IntN(3) == 0 }},
		{parquet.String(), []encoding.Encoding{&parquet.Plain, &parquet.RLEDictionary, &parquet.DeltaLengthByteArray, &parquet.DeltaByteArray},
			func(i int) any { return strings.Repeat("é", i%13) + fmt.Sprint(random.IntN(999))[1:] }},
	} {
		for _, how := range c.encodings {
			for _, optional := range []bool{false, true} {
				node := parquet.Encoded(c.node, how)
				values, want := make([]any, 20_000), make([]string, 20_000)
				for i := range values {
					values[i] = c.value(i)
					want[i] = fmt.Sprint(values[i])
					// Stretches without nulls, with some and with nothing else.
					if stretch := i / 1500 % 3; optional && (stretch == 2 || (stretch == 1 && random.IntN(3) == 0)) {
						values[i], want[i] = nil, nullCell
					}
				}
				if optional {
					node = parquet.Optional(node)
				}
				turn++
				codec, version := codecs[turn%len(codecs)], 1+turn/2%2
				file := parquetColumn(t, node, values, parquet.Compression(codec), parquet.DataPageVersion(version),
					parquet.PageBufferSize(3000<<(turn%3*4)), parquet.MaxRowsPerRowGroup(18_000))
				l := mustLoad(t, layFile(t, file), table.Want{Name: "x", As: table.AsStored})
				expectCells(t, fmt.Sprint(node.Type(), how, codec, version, optional), l.cells[0], want)
			}
		}
	}
}

func TestParquetTypes(t *testing.T) {
	double := parquet.Leaf(parquet.DoubleType)
	wide := func(scale int) parquet.Node { return parquet.Decimal(scale, 38, parquet.FixedLenByteArrayType(16)) }
	for name, c := range map[string]struct {
		node             parquet.Node
		values           []any
		as               table.As
		kind             column.Kind
		want             string
		problem, warning string
	}{
		"small uint64": {node: parquet.Uint(64), values: []any{uint64(5), nil}, want: "5 <null>"},
		"large uint64": {node: parquet.Uint(64), values: []any{uint64(5), nil, uint64(math.MaxUint64)}, kind: column.Text, want: "5 <null> 18446744073709551615"},
		"uint64 weight": {node: parquet.Uint(64), values: []any{uint64(math.MaxUint64)}, as: table.AsNumber, kind: column.Float,
			want: "18446744073709552000", warning: "18446744073709551615"},
		"exact weight": {node: parquet.Int(64), values: []any{int64(1 << 53), int64(-1 << 60)}, as: table.AsNumber, kind: column.Float, want: "9007199254740992 -1152921504606847000"},
		"rounded weight": {node: parquet.Int(64), values: []any{int64(1<<53 + 1)}, as: table.AsNumber, kind: column.Float,
			want: "9007199254740992", warning: "9007199254740993"},
		"float ids":       {node: double, values: []any{3.0, math.NaN(), 1.5}, want: "3 <null> <null>", problem: `in, row 3: "1.5" is not a whole number`},
		"large float ids": {node: double, values: []any{0x1p60, math.Inf(1)}, want: "1152921504606846976 <null>", problem: "too large", warning: "may have become one"},
		"decimal":         {node: parquet.Decimal(2, 9, parquet.Int32Type), values: []any{int32(-1234), nil, int32(5)}, as: table.AsNumber, kind: column.Float, want: "-12.34 <null> 0.05"},
		"decimal text":    {node: parquet.Decimal(3, 9, parquet.Int32Type), values: []any{int32(-50), int32(7000)}, as: table.AsText, kind: column.Text, want: "-0.05 7"},
		"decimal ids":     {node: parquet.Decimal(1, 18, parquet.Int64Type), values: []any{int64(120), int64(125)}, want: "12 <null>", problem: "12.5"},
		"narrow decimal":  {node: wide(0), values: []any{[16]byte{15: 9}, [16]byte(bytes.Repeat([]byte{255}, 16))}, want: "9 -1"},
		"wide decimal id": {node: wide(0), values: []any{[16]byte{7: 1}}, kind: column.Text, want: "18446744073709551616"},
		"wide decimal":    {node: wide(18), values: []any{[16]byte{7: 1}}, as: table.AsNumber, kind: column.Float, want: "18.446744073709553"},
		"uuid":            {node: parquet.UUID(), values: []any{[16]byte{0: 0xab, 15: 1}, nil}, kind: column.Text, want: "ab000000-0000-0000-0000-000000000001 <null>"},
		"binary":          {node: parquet.Leaf(parquet.ByteArrayType), values: []any{[]byte("é"), []byte("\xffa"), []byte(`\xFFa`)}, kind: column.Text, want: `é \xFFa \x5CxFFa`},
		"split character": {node: parquet.Leaf(parquet.ByteArrayType), values: []any{[]byte("\xc3"), []byte("\xa9")}, kind: column.Text, want: `\xC3 \xA9`},
		"text ids":        {node: parquet.String(), values: []any{"1", " 2"}, kind: column.Text, want: "1  2"},
		"text weights":    {node: parquet.String(), values: []any{" 1.234", "", "x"}, as: table.AsNumber, kind: column.Float, want: "1.234 <null> <null>", problem: "is not a number"},
		"date":            {node: parquet.Date(), values: []any{int32(365)}, kind: column.Text, want: "1971-01-01"},
	} {
		t.Run(name, func(t *testing.T) {
			l := mustLoad(t, layFile(t, parquetColumn(t, parquet.Optional(c.node), c.values)), table.Want{Name: "x", As: c.as})
			if l.rows() != c.want || l.kinds[0] != c.kind {
				t.Errorf("got %s of kind %d", l.rows(), l.kinds[0])
			}
			if (c.problem == "") != (len(l.problems) == 0) || !strings.Contains(strings.Join(l.problems, "\n"), c.problem) {
				t.Errorf("got problems %q, want %q", l.problems, c.problem)
			}
			expectWarning(t, l, c.warning)
		})
	}
}

func TestParquetRefusesColumnsByName(t *testing.T) {
	for holds, file := range map[string]string{
		"timestamps":      parquetColumn(t, parquet.Timestamp(parquet.Millisecond), []any{int64(1)}),
		"booleans":        parquetColumn(t, parquet.Leaf(parquet.BooleanType), []any{true}),
		"limit of 16 KiB": parquetColumn(t, parquet.String(), []any{strings.Repeat("x", 17<<10)}),
	} {
		_, err := loadTable(layFile(t, file), table.ReadOptions{}, table.Want{Name: "x"})
		expectRefusal(t, err, `column "x"`, holds)
		_, err = loadTable(layFile(t, file), table.ReadOptions{}, table.Want{Name: "z"})
		expectRefusal(t, err, `column "z"`, "nested")
	}
}

func TestALargeRowGroupReadsTheSameOnSeveralWorkers(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	values := make([]any, 200_000) // more than is read ahead, so decoders wait and their vectors are used again
	for i := range values {
		if i%1000 != 7 {
			values[i] = int64(i) * 7919 % 100_003
		}
	}
	file := parquetColumn(t, parquet.Optional(parquet.Int(64)), values, parquet.Compression(&parquet.Snappy))
	wants := []table.Want{{Name: "x", As: table.AsID}, {Name: "x", As: table.AsNumber}}
	location := layFile(t, file)
	together, err := loadTable(location, table.ReadOptions{Workers: 2}, wants...)
	if err != nil || together.rows() != mustLoad(t, location, wants...).rows() {
		t.Errorf("the rows differ, or reading failed: %v", err)
	}

	from, err := table.Open(t.Context(), location, table.ReadOptions{Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	defer from.Close()
	for _, stop := range []error{errors.New("enough"), context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		var got error
		for chunk, err := range from.Chunks(ctx, wants) {
			if got = err; err == nil {
				got = chunk.Read(ctx, func(*table.Batch) error {
					if errors.Is(stop, context.Canceled) {
						cancel()
						return nil
					}
					return stop
				})
			}
		}
		if !errors.Is(got, stop) {
			t.Errorf("got %v, want %v", got, stop)
		}
		cancel()
	}

	damaged := []byte(file)
	damaged[len(damaged)/2]++
	_, err = loadTable(layFile(t, string(damaged)), table.ReadOptions{Workers: 2}, wants...)
	expectRefusal(t, err, "damaged")
}
