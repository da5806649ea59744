package parquetread

import (
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// FieldID returns the id that a table format has given a column, or 0.
func (s *Source) FieldID(col int) int { return s.fields[col].id }

// Adopt gives a column the name that a table's schema has for it, and its meaning where the file has only bytes.
// A time or timestamp becomes readable as an integer, whose unit is returned. Call it before reading.
func (s *Source) Adopt(col int, declared scan.Field) (tick time.Duration) {
	f := &s.fields[col]
	f.Name = declared.Name
	switch {
	case f.tick != 0:
		f.Meaning = scan.Plain
	case f.Meaning != scan.Binary || declared.Kind != column.Text:
	case declared.Meaning == scan.Plain, declared.Meaning == scan.UUID && f.width == 16:
		f.Meaning, f.Holds = declared.Meaning, declared.Holds
	}
	return f.tick
}

func tickOf(e *format.SchemaElement) time.Duration {
	var unit format.TimeUnit
	switch t := e.LogicalType.Value.(type) {
	case *format.TimeType:
		unit = t.Unit
	case *format.TimestampType:
		unit = t.Unit
	}
	switch converted := e.ConvertedType.V; {
	case unit.Value != nil:
		return unit.Value.Duration()
	case converted == deprecated.TimeMillis, converted == deprecated.TimestampMillis:
		return time.Millisecond
	case converted == deprecated.TimeMicros, converted == deprecated.TimestampMicros:
		return time.Microsecond
	}
	return 0
}
