package result

import (
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/column"
)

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

// kindNames are the types of columns, as a manifest records them.
var kindNames = []string{column.Int: "int64", column.Float: "float64", column.Text: "string", column.Bool: "bool"}

// recordColumns notes a table's columns in the manifest, as in "edge int64, backup_edge int64 null".
func (m *Manifest) recordColumns(table string, fields []column.Field) {
	list := make([]string, len(fields))
	for i, field := range fields {
		if list[i] = field.Name + " " + kindNames[field.Kind]; field.Nullable {
			list[i] += " null"
		}
	}
	if m.Columns == nil {
		m.Columns = map[string]string{}
	}
	m.Columns[table] = strings.Join(list, ", ")
}

// ParseColumns returns the fields that an entry of a manifest's Columns describes, or nil if it describes none.
func ParseColumns(text string) (fields []column.Field) {
	for entry := range strings.SplitSeq(text, ", ") {
		entry, nullable := strings.CutSuffix(entry, " null")
		name, kindName, _ := strings.Cut(entry, " ")
		kind := slices.Index(kindNames, kindName)
		if kind < 0 {
			return nil
		}
		fields = append(fields, column.Field{Name: name, Kind: column.Kind(kind), Nullable: nullable})
	}
	return fields
}
