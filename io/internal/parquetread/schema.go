package parquetread

import (
	"errors"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// field is a top-level column.
type field struct {
	scan.Field
	leaf     int // place among a row group's column chunks
	physical format.Type
	width    int // bytes in a value, where that is fixed
	optional bool
	unsigned bool
	id       int           // the field id, or 0
	tick     time.Duration // the unit of a time or timestamp that is stored as an integer
	nested   *nesting      // only for a leaf that Records reads
}

func (f *field) refuse(holds string) { f.Meaning, f.Holds, f.tick = scan.Refused, holds, 0 }

var errSchema = errors.New("its schema is malformed")

// topFields lists the root's children. The schema is a tree in preorder.
func topFields(schema []format.SchemaElement) ([]field, error) {
	if len(schema) == 0 {
		return nil, errSchema
	}
	var fields []field
	next, leaf := 1, 0
	for range schema[0].NumChildren.V {
		if next == len(schema) {
			return nil, errSchema
		}
		f := describe(&schema[next])
		f.leaf = leaf
		for pending := 1; pending > 0; next++ {
			if next == len(schema) || schema[next].NumChildren.V < 0 {
				return nil, errSchema
			}
			children := int(schema[next].NumChildren.V)
			if children == 0 && schema[next].Type.Valid {
				leaf++
			}
			pending += children - 1
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func describe(e *format.SchemaElement) field {
	f := field{physical: e.Type.V, optional: e.RepetitionType.V == format.Optional}
	f.Name, f.id = e.Name, int(e.FieldID)
	if e.NumChildren.V != 0 || !e.Type.Valid || e.RepetitionType.V == format.Repeated {
		f.refuse("nested values")
		return f
	}
	switch f.physical {
	case format.Boolean:
		f.Kind, f.Holds = column.Bool, "booleans"
	case format.Int32:
		f.Kind, f.width = column.Int, 4
	case format.Int64:
		f.Kind, f.width = column.Int, 8
	case format.Float:
		f.Kind, f.width, f.Meaning = column.Float, 4, scan.Single
	case format.Double:
		f.Kind, f.width = column.Float, 8
	case format.ByteArray:
		f.Kind, f.Meaning = column.Text, scan.Binary
	case format.FixedLenByteArray:
		f.Kind, f.width, f.Meaning = column.Text, int(e.TypeLength.V), scan.Binary
		if f.width <= 0 || f.width > scan.MaxValue {
			f.refuse("byte strings that are empty or too long")
			return f
		}
	case format.Int96:
		f.refuse("timestamps")
		return f
	default:
		f.refuse("values of an unknown type")
		return f
	}
	f.annotate(logicalType(e))
	if f.Kind == column.Int {
		f.tick = tickOf(e)
	}
	return f
}

// logicalType returns the element's annotation, translated from the older kind where it has only that.
func logicalType(e *format.SchemaElement) format.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	switch e.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		return &format.StringType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{}
	case deprecated.TimeMillis, deprecated.TimeMicros, deprecated.Interval:
		return &format.TimeType{}
	case deprecated.TimestampMillis, deprecated.TimestampMicros:
		return &format.TimestampType{}
	}
	return nil
}

func (f *field) annotate(logical format.LogicalTypeValue) {
	fits := true
	switch t := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		f.Meaning, fits = scan.Plain, f.Kind == column.Text
	case *format.IntType:
		f.unsigned, fits = !t.IsSigned, f.Kind == column.Int
		if f.unsigned && f.width == 8 {
			f.Meaning = scan.Unsigned
		}
	case *format.DecimalType:
		f.Meaning, f.Scale, fits = scan.Decimal, int(t.Scale), f.Kind == column.Int || f.Kind == column.Text
	case *format.DateType:
		f.Meaning, f.Holds, fits = scan.Date, "dates", f.Kind == column.Int
	case *format.UUIDType:
		f.Meaning, f.Holds, fits = scan.UUID, "UUIDs", f.Kind == column.Text && f.width == 16
	case *format.Float16Type:
		f.Meaning, fits = scan.Half, f.Kind == column.Text && f.width == 2
	case *format.TimeType:
		f.refuse("times")
	case *format.TimestampType:
		f.refuse("timestamps")
	case *format.GeometryType, *format.GeographyType:
		f.refuse("shapes")
	}
	if !fits {
		f.refuse("values whose type contradicts how they are stored")
	}
}
