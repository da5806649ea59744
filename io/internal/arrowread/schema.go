package arrowread

import (
	"errors"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	maxFields  = 1 << 18 // nested ones included
	maxNesting = 64
)

// Arrow's type codes.
const (
	typeNull = 1 + iota
	typeInt
	typeFloat
	typeBinary
	typeText
	typeBool
	typeDecimal
	typeDate
	typeTime
	typeTimestamp
	typeInterval
	typeList
	typeStruct
	typeUnion
	typeFixedBinary
	typeFixedList
	typeMap
	typeDuration
	typeLargeBinary
	typeLargeText
	typeLargeList
	typeRunEnd
	typeBinaryView
	typeTextView
	typeListView
	typeLargeListView
)

// storage is how an array's values lie in its buffers.
type storage struct {
	code   byte
	width  int // bytes in a value, or in an offset
	signed bool
}

func (s storage) isView() bool { return s.code == typeTextView || s.code == typeBinaryView }

func (s storage) hasOffsets() bool {
	return s.code == typeText || s.code == typeBinary || s.code == typeLargeText || s.code == typeLargeBinary
}

// position counts the field nodes, buffers and view arrays that come before a column in a record batch.
type position struct{ nodes, buffers, views int }

// field is a top-level column.
type field struct {
	scan.Field
	at         position
	values     storage
	indexes    *storage // if the values are in a dictionary
	dictionary int64
}

var errSchema = errors.New("its schema is malformed")

func (s *Source) readSchema(schema table, version int) error {
	if schema.int16(0) != 0 {
		return s.file.Errorf("this Arrow file is big-endian, which is not supported; write it again on a little-endian machine")
	}
	var at position
	for t := range schema.children(1) {
		f := describe(t)
		f.at = at
		if err := at.pass(t, version, 0); err != nil {
			return err
		}
		s.fields = append(s.fields, f)
	}
	return nil
}

// pass moves over a field and its children.
func (p *position) pass(t table, version, depth int) error {
	if p.nodes++; p.nodes > maxFields || depth > maxNesting {
		return scan.Limit("its schema is over the limit of 262,144 fields or 64 levels; write only the columns that are used")
	}
	if _, isDictionary := t.child(4); isDictionary {
		p.buffers += 2
		return nil
	}
	switch code := t.byte(2); code {
	case typeNull, typeRunEnd:
	case typeStruct, typeFixedList:
		p.buffers++
	case typeBinary, typeText, typeLargeBinary, typeLargeText, typeListView, typeLargeListView:
		p.buffers += 3
	case typeBinaryView, typeTextView:
		p.buffers, p.views = p.buffers+2, p.views+1
	case typeUnion:
		union, _ := t.child(3)
		if p.buffers += 1 + union.int16(0)&1; version < version5 {
			p.buffers++
		}
	default:
		if code == 0 || code > typeLargeListView {
			return errSchema
		}
		p.buffers += 2
	}
	for child := range t.children(5) {
		if err := p.pass(child, version, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func intStorage(t table) storage { return storage{typeInt, t.int32(0, 0) / 8, t.byte(1) != 0} }

func (s storage) validInt() bool { return s.width == 1 || s.width == 2 || s.width == 4 || s.width == 8 }

func describe(t table) field {
	f := field{values: storage{code: t.byte(2)}}
	f.Name, f.Kind = scan.Shorten(t.string(0)), column.Text
	details, _ := t.child(3)
	valid := f.describeValues(details)
	if f.values.code == typeFixedBinary && f.values.width == 16 && extension(t) == "arrow.uuid" {
		f.Meaning, f.Holds = scan.UUID, "UUIDs"
	}
	if encoding, ok := t.child(4); ok {
		f.dictionary, f.indexes = encoding.int64(0), &storage{typeInt, 4, true}
		if indexType, ok := encoding.child(1); ok {
			*f.indexes = intStorage(indexType)
		}
		valid = valid && f.indexes.validInt()
	}
	if !valid {
		f.Meaning, f.Holds = scan.Refused, "values of an unknown width"
	}
	return f
}

func (f *field) describeValues(details table) (valid bool) {
	v := &f.values
	switch v.code {
	case typeNull:
	case typeInt:
		if *v, f.Kind = intStorage(details), column.Int; v.width == 8 && !v.signed {
			f.Meaning = scan.Unsigned
		}
		return v.validInt()
	case typeFloat:
		precision := details.int16(0)
		if precision < 0 || precision > 2 {
			return false
		}
		v.width, f.Meaning = 2<<precision, [...]scan.Meaning{scan.Half, scan.Single, scan.Plain}[precision]
		if f.Meaning != scan.Half {
			f.Kind = column.Float
		}
	case typeBool:
		f.Kind, f.Holds = column.Bool, "booleans"
	case typeDecimal:
		v.width, f.Meaning, f.Scale = details.int32(2, 128)/8, scan.Decimal, details.int32(1, 0)
		return v.width >= 4 && v.width <= 32
	case typeText, typeBinary:
		v.width = 4
	case typeLargeText, typeLargeBinary:
		v.width = 8
	case typeTextView, typeBinaryView:
		v.width = 16
	case typeFixedBinary:
		v.width, f.Meaning = details.int32(0, 0), scan.Binary
		return v.width > 0 && v.width <= scan.MaxValue
	case typeDate:
		*v, f.Kind, f.Meaning, f.Holds = storage{typeInt, 4, true}, column.Int, scan.Date, "dates"
		if details.GetInt16Slot(slot(0), 1) != 0 {
			f.Meaning, f.Holds = scan.Refused, "timestamps"
		}
	case typeTime, typeTimestamp, typeInterval, typeDuration:
		f.Meaning, f.Holds = scan.Refused, "times or durations"
	case typeRunEnd:
		f.Meaning, f.Holds = scan.Refused, "run-end encoded values"
	default:
		f.Meaning, f.Holds = scan.Refused, "nested values"
	}
	if v.code == typeBinary || v.code == typeLargeBinary || v.code == typeBinaryView {
		f.Meaning = scan.Binary
	}
	return true
}

func extension(t table) string {
	for pair := range t.children(6) {
		if string(pair.structs(0, 1)) == "ARROW:extension:name" {
			return pair.string(1)
		}
	}
	return ""
}
