package parquetwrite

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/edgetol/edgetol/io/column"
)

func write(t *testing.T, blocks ...[]column.Vector) *parquet.File {
	t.Helper()
	return writeAs(t, false, blocks...)
}

func writeAs(t *testing.T, onlyPlain bool, blocks ...[]column.Vector) *parquet.File {
	t.Helper()
	var fields []column.Field
	for c, v := range blocks[0] {
		fields = append(fields, column.Field{Name: fmt.Sprint(c), Kind: v.Kind, Nullable: true})
	}
	var out bytes.Buffer
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	encoder := New(fields, nil, onlyPlain)
	file, err := encoder.NewFile(&out)
	check(err)
	for _, columns := range blocks {
		block, err := encoder.Encode(columns)
		check(err)
		check(file.Write(block))
	}
	check(file.Finish())
	written, err := parquet.OpenFile(bytes.NewReader(out.Bytes()), int64(out.Len()))
	check(err)
	return written
}

func floats(values ...float64) column.Vector {
	return column.Vector{Kind: column.Float, Floats: values}
}

func TestStatistics(t *testing.T) {
	texts := func(values ...string) column.Vector {
		v := column.Vector{Kind: column.Text}
		for _, value := range values {
			v.AppendString(value)
		}
		return v
	}
	null := column.Vector{Ints: []int64{-99}, Nulls: []bool{true}}
	for _, c := range []struct {
		blocks []column.Vector
		want   string
	}{
		{[]column.Vector{{Ints: []int64{5, -2, 9, 1, 3}}, null, {Ints: []int64{12, 11, 10}}}, "-2 to 12, 1 null"},
		{[]column.Vector{null, null}, "2 null"},
		{[]column.Vector{floats(2, 1), floats(slices.Repeat([]float64{math.Inf(1)}, 50)...)}, "1 to +Inf, 0 null"},
		{[]column.Vector{floats(-1, -3, -2)}, "-3 to -1, 0 null"},
		{[]column.Vector{floats(-1, 4, -3, 2, 1)}, "-3 to 4, 0 null"},
		{[]column.Vector{texts("long prefix b", "long prefix c", "long prefix a", "long prefix")}, "long prefix to long prefix c, 0 null"},
		{[]column.Vector{floats(0)}, "-0 to 0, 0 null"},
		{[]column.Vector{floats(math.Copysign(0, -1))}, "-0 to 0, 0 null"},
		{[]column.Vector{floats(1, math.NaN(), 2), floats(3)}, "0 null"},
		{[]column.Vector{texts("b", "é", "ab", "aa"), texts("z")}, "aa to é, 0 null"},
		{[]column.Vector{texts("a", strings.Repeat("z", 1000))}, "0 null"},
		{[]column.Vector{{Kind: column.Bool, Bools: []bool{true, false}}}, "false to true, 0 null"},
	} {
		chunk := write(t, slices.Collect(slices.Chunk(c.blocks, 1))...).RowGroups()[0].ColumnChunks()[0].(*parquet.FileColumnChunk)
		got := fmt.Sprint(chunk.NullCount(), " null")
		if least, most, ok := chunk.Bounds(); ok {
			got = least.String() + " to " + most.String() + ", " + got
		}
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestDenseRowsAreSmallAndGroupedByPair(t *testing.T) {
	const rows, pairs = 1 << 15, 3
	edges, lower := make([]int64, rows), slices.Repeat([]float64{math.Inf(1)}, rows)
	for i := range edges {
		if edges[i] = int64(i); i%3000 == 0 {
			lower[i] = math.Sqrt(float64(i))
		}
	}
	var blocks [][]column.Vector
	for pair := range int64(pairs) {
		block := []column.Vector{{Ints: slices.Repeat([]int64{pair}, rows)}, {Ints: edges}, floats(lower...)}
		blocks = append(blocks, slices.Repeat([][]column.Vector{block}, maxGroupRows/rows)...)
	}
	file := write(t, blocks...)
	if file.Size() > file.NumRows()/50 || len(file.RowGroups()) != pairs {
		t.Errorf("%d rows take %d bytes in %d groups", file.NumRows(), file.Size(), len(file.RowGroups()))
	}
	for pair, group := range file.RowGroups() {
		if least, most, _ := group.ColumnChunks()[0].(*parquet.FileColumnChunk).Bounds(); least.Int64() != int64(pair) || most.Int64() != int64(pair) {
			t.Errorf("group %d has pairs %v to %v", pair, least, most)
		}
	}
}

func TestTiedValuesShareOneDictionary(t *testing.T) {
	var blocks [][]column.Vector
	for block := range 4 {
		weights := make([]float64, 1<<15)
		for i := range weights {
			weights[i] = 0.1 * float64(block+rand.IntN(5))
		}
		blocks = append(blocks, []column.Vector{floats(weights...)})
	}
	// Eight values in all need three bits each.
	if file := write(t, blocks...); file.Size() > file.NumRows()*3/8+1000 {
		t.Errorf("%d rows take %d bytes", file.NumRows(), file.Size())
	}
}

func TestGroupsAreBoundedInBytes(t *testing.T) {
	noise := make([]float64, 1<<15)
	for i := range noise {
		noise[i] = rand.Float64()
	}
	block := slices.Repeat([]column.Vector{floats(noise...)}, 8)
	groups := write(t, slices.Repeat([][]column.Vector{block}, 10)...).Metadata().RowGroups
	if len(groups) != 2 || groups[0].TotalCompressedSize > maxGroupBytes {
		t.Errorf("%d groups, the first of %d bytes", len(groups), groups[0].TotalCompressedSize)
	}
}
