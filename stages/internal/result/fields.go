package result

import "github.com/edgetol/edgetol/io/column"

// Ints returns integer fields with the given names.
func Ints(names ...string) []column.Field { return Fields(column.Int, names...) }

// Floats returns float fields with the given names.
func Floats(names ...string) []column.Field { return Fields(column.Float, names...) }

// Texts returns text fields with the given names.
func Texts(names ...string) []column.Field { return Fields(column.Text, names...) }

// Nullable returns the fields, made nullable.
func Nullable(fields []column.Field) []column.Field {
	for i := range fields {
		fields[i].Nullable = true
	}
	return fields
}

// Fields returns fields of one kind with the given names.
func Fields(kind column.Kind, names ...string) []column.Field {
	list := make([]column.Field, len(names))
	for i, name := range names {
		list[i] = column.Field{Name: name, Kind: kind}
	}
	return list
}

// AppendRow adds a row number, or a null if it is negative.
func AppendRow(to *column.Vector, row int64) {
	if row < 0 {
		to.AppendNull()
	} else {
		to.AppendInt(row)
	}
}

// The statuses of a pair.
const (
	OK          = "ok"
	Unreachable = "unreachable"
	SameNode    = "same_node"
	UnknownNode = "unknown_node"
)
