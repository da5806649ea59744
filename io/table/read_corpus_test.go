package table_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/float16"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/testdata/public"
)

func floatCell(x float64) string { return string(column.FormatFloat(nil, x)) }

func decimalCell(unscaled *big.Int, scale int32) string {
	x, _ := new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).Float64()
	return floatCell(x)
}

// unescaped undoes the \xNN escapes of binary values.
func unescaped(cells []string) []string {
	for i, cell := range cells {
		pieces := strings.Split(cell, `\x`)
		for j, piece := range pieces[1:] {
			var c byte
			_, _ = fmt.Sscanf(piece[:2], "%X", &c)
			pieces[j+1] = string([]byte{c}) + piece[2:]
		}
		cells[i] = strings.Join(pieces, "")
	}
	return cells
}

func TestParquetCorpusMatchesItsExpectedValues(t *testing.T) {
	for _, expected := range public.Glob(t, "parquet-testing/*_expect.csv") {
		text, err := os.ReadFile(expected)
		if err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		from, err := table.Open(t.Context(), strings.TrimSuffix(expected, "_expect.csv")+".parquet", table.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for i, name := range from.Columns() {
			l, err := loadOpened(from, []table.Want{{Name: name}})
			if err != nil {
				t.Fatal(err)
			}
			var want []string
			for _, row := range rows[1:] {
				if want = append(want, row[i]); row[i] == "" {
					want[len(want)-1] = nullCell
				}
			}
			expectCells(t, expected+" "+name, l.cells[0], want)
		}
	}
}

func TestParquetCorpusMatchesAnotherDecoder(t *testing.T) {
	// The other decoder lacks the older LZ4 codec, but the same rows are there under the newer one.
	twins := strings.NewReplacer("non_hadoop_lz4", "lz4_raw", "hadoop_lz4", "lz4_raw")
	for _, path := range public.Glob(t, "parquet-testing/*.parquet") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(twins.Replace(path))
			if err != nil {
				t.Fatal(err)
			}
			if strings.Contains(path, "v2_empty_datapage") { // which it cannot read either
				expectCells(t, "value", mustLoad(t, path, table.Want{Name: "value"}).cells[0], []string{nullCell})
				return
			}
			other, err := parquet.OpenFile(strings.NewReader(string(data)), int64(len(data)))
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range other.Root().Columns() {
				l, err := loadTable(path, table.ReadOptions{}, table.Want{Name: c.Name(), As: table.AsStored})
				if !c.Leaf() || c.Type().Kind() == parquet.Int96 {
					expectRefusal(t, err, fmt.Sprintf("column %q holds", c.Name()))
					continue
				}
				if err != nil {
					t.Fatal(err)
				}
				expectCells(t, c.Name(), unescaped(l.cells[0]), parquetCells(t, c, other.Metadata().Schema))
			}
		})
	}
}

func parquetCells(t *testing.T, c *parquet.Column, schema []format.SchemaElement) (cells []string) {
	logical := c.Type().LogicalType()
	if e := schema[slices.IndexFunc(schema, func(e format.SchemaElement) bool { return e.Name == c.Name() })]; e.LogicalType.Value != nil {
		logical = &e.LogicalType
	}
	pages := c.Pages()
	defer pages.Close()
	for {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			return cells
		}
		if err != nil {
			t.Fatal(err)
		}
		values := make([]parquet.Value, page.NumValues())
		if n, err := page.Values().ReadValues(values); n != len(values) {
			t.Fatal(err)
		}
		for _, v := range values {
			cells = append(cells, parquetCell(v, logical))
		}
	}
}

func parquetCell(v parquet.Value, logical *format.LogicalType) string {
	if v.IsNull() {
		return nullCell
	}
	if logical != nil {
		switch l := logical.Value.(type) {
		case *format.Float16Type:
			return floatCell(float64(float16.FromLEBytes(v.ByteArray()).Float32()))
		case *format.DecimalType: // the corpus has no negative ones as bytes
			if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
				return decimalCell(big.NewInt(v.Int64()), l.Scale)
			}
			return decimalCell(new(big.Int).SetBytes(v.ByteArray()), l.Scale)
		}
	}
	switch v.Kind() {
	case parquet.Float:
		return floatCell(float64(v.Float()))
	case parquet.Double:
		return floatCell(v.Double())
	}
	return v.String()
}

func TestArrowCorpusMatchesAnotherDecoder(t *testing.T) {
	for _, path := range public.Glob(t, "arrow-testing/*.stream") {
		stream, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer stream.Close()
		other, err := ipc.NewReader(stream)
		if err != nil {
			t.Fatal(err)
		}
		want := make([][]string, other.Schema().NumFields())
		for other.Next() {
			for i, values := range other.Record().Columns() {
				for row := range values.Len() {
					want[i] = append(want[i], arrowCell(values, row))
				}
			}
		}
		for _, path := range []string{path, strings.TrimSuffix(path, "stream") + "arrow_file"} {
			for i, field := range other.Schema().Fields() {
				l := mustLoad(t, path, table.Want{Name: field.Name, As: table.AsStored})
				expectCells(t, path+" "+field.Name, unescaped(l.cells[0]), want[i])
			}
		}
	}
}

func arrowCell(values arrow.Array, row int) string {
	if values.IsNull(row) {
		return nullCell
	}
	switch v := values.(type) {
	case *array.Dictionary:
		return arrowCell(v.Dictionary(), v.GetValueIndex(row))
	case *array.Float32:
		return floatCell(float64(v.Value(row)))
	case *array.Float64:
		return floatCell(v.Value(row))
	case *array.Decimal128:
		return decimalCell(v.Value(row).BigInt(), v.DataType().(*arrow.Decimal128Type).Scale)
	case interface{ Value(int) []byte }:
		return string(v.Value(row))
	}
	return values.ValueStr(row)
}
