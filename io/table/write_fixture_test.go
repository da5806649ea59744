package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/parquet-go/parquet-go"

	"github.com/edgetol/edgetol/io/column"
)

// memoryPart is a part file in memory that can run out of room.
type memoryPart struct {
	data   []byte
	room   int
	closed int
}

var errNoRoom = errors.New("no room")

func (p *memoryPart) Write(data []byte) (int, error) {
	if len(p.data)+len(data) > p.room {
		return 0, errNoRoom
	}
	p.data = append(p.data, data...)
	return len(data), nil
}

func (p *memoryPart) Close() error {
	p.closed++
	return nil
}

// writeParts writes the blocks and returns the part files.
func writeParts(t *testing.T, encoder *Encoder, maxBytes int64, blocks ...[]column.Vector) []*memoryPart {
	t.Helper()
	var parts []*memoryPart
	writer := encoder.NewWriter(func(part int) (io.WriteCloser, error) {
		if part != len(parts) {
			t.Errorf("part %d follows %d others", part, len(parts))
		}
		parts = append(parts, &memoryPart{room: math.MaxInt})
		return parts[part], nil
	})
	writer.maxBytes = maxBytes
	for _, columns := range blocks {
		block, err := encoder.Encode(columns)
		if err != nil || block.Rows() != columns[0].Len() {
			t.Fatalf("encoded %d rows: %v", block.Rows(), err)
		}
		if err := writer.Write(block); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return parts
}

// decoders append a file's rows to columns of the right kinds, using the formats' own libraries.
var decoders = map[Format]func(file []byte, into []column.Vector) error{
	Parquet: decodeWithParquetGo, Arrow: decodeWithArrow, CSV: decodeWithEncodingCSV,
}

func decodeWithParquetGo(data []byte, into []column.Vector) error {
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	reader := parquet.NewReader(file)
	defer reader.Close()
	rows := make([]parquet.Row, 1000)
	for {
		n, err := reader.ReadRows(rows)
		for _, row := range rows[:n] {
			for c, value := range row {
				switch {
				case value.IsNull():
					into[c].AppendNull()
				case value.Kind() == parquet.Int64:
					into[c].AppendInt(value.Int64())
				case value.Kind() == parquet.Double:
					into[c].AppendFloat(value.Double())
				case value.Kind() == parquet.Boolean:
					into[c].AppendBool(value.Boolean())
				default:
					into[c].AppendText(value.ByteArray())
				}
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func decodeWithArrow(data []byte, into []column.Vector) error {
	reader, err := ipc.NewFileReader(bytes.NewReader(data))
	if err != nil {
		return err
	}
	defer reader.Close()
	for batch := range reader.NumRecords() {
		record, err := reader.Record(batch)
		if err != nil {
			return err
		}
		for c, values := range record.Columns() {
			for i := range values.Len() {
				if values.IsNull(i) {
					into[c].AppendNull()
					continue
				}
				switch values := values.(type) {
				case *array.Int64:
					into[c].AppendInt(values.Value(i))
				case *array.Float64:
					into[c].AppendFloat(values.Value(i))
				case *array.Boolean:
					into[c].AppendBool(values.Value(i))
				case *array.String:
					into[c].AppendString(values.Value(i))
				}
			}
		}
	}
	return nil
}

func decodeWithEncodingCSV(data []byte, into []column.Vector) error {
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		return err
	}
	for _, record := range records[1:] {
		for c, cell := range record {
			switch v := &into[c]; {
			case cell == "":
				v.AppendNull()
			case v.Kind == column.Int:
				x, _ := strconv.ParseInt(cell, 10, 64)
				v.AppendInt(x)
			case v.Kind == column.Float:
				x, _ := strconv.ParseFloat(cell, 64)
				v.AppendFloat(x)
			case v.Kind == column.Bool:
				v.AppendBool(cell == "true")
			default:
				v.AppendString(cell)
			}
		}
	}
	return nil
}

// everyField has each kind, without and with nulls.
var everyField = func() (fields []column.Field) {
	for i := range 8 {
		fields = append(fields, column.Field{Name: fmt.Sprint("c", 8-i), Kind: column.Kind(i % 4), Nullable: i >= 4})
	}
	return fields
}()

// shapedBlock makes columns of one or more stretches, each with a shape that the encoders treat in its own way.
func shapedBlock(random *rand.Rand, fields []column.Field, rows int) []column.Vector {
	columns := make([]column.Vector, len(fields))
	for c, field := range fields {
		v := &columns[c]
		v.Kind = field.Kind
		longest := []int{0, 0, 20, 1000, 40000}[random.IntN(5)]
		for v.Len() < rows {
			length := rows - v.Len()
			if longest > 0 {
				length = min(length, 1+random.IntN(longest))
			}
			next, nullShare := wordShape(random), []float64{0, 0, 0.01, 0.5, 1}[random.IntN(5)]
			for range length {
				if field.Nullable && random.Float64() < nullShare {
					v.AppendNull()
				} else {
					appendShaped(v, next())
				}
			}
		}
	}
	return columns
}

func wordShape(random *rand.Rand) func() int64 {
	word := []int64{0, -5, math.MaxInt64 - 3, math.MinInt64, 0x7FF << 52, int64(random.Uint64())}[random.IntN(6)]
	step, spread := []int64{0, 0, 1, -3, 1 << 40}[random.IntN(5)], int64(1)<<random.IntN(34)
	return []func() int64{
		func() int64 { word += step; return word },
		func() int64 { return word + random.Int64N(spread) },
		func() int64 { return int64(random.Uint64()) },
		func() int64 { return word + random.Int64N(2000)/1999 },
	}[random.IntN(4)]
}

func appendShaped(v *column.Vector, word int64) {
	switch v.Kind {
	case column.Int:
		v.AppendInt(word)
	case column.Float:
		v.AppendFloat(math.Float64frombits(uint64(word)))
	case column.Bool:
		v.AppendBool(word&1 == 1)
	default:
		v.AppendString([]string{"", "é,\"", "=1\n", " "}[word&3] + strconv.FormatInt(word, 36))
	}
}
