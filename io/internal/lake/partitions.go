package lake

import (
	"maps"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
)

// NullPartition is how Hive, Spark and pyarrow name the partition of nulls.
const NullPartition = "__HIVE_DEFAULT_PARTITION__"

// choice keeps the rows of a file that have one of some values in a column.
type choice struct {
	column int
	values map[Value]bool
}

// KeepPartitions leaves the rows whose key has one of the values, and returns the values that the files had.
// A file that was written before the table was partitioned by a column is chosen from row by row.
func (s *Snapshot) KeepPartitions(location, name string, values []string) (present []string, err error) {
	at := slices.IndexFunc(s.Keys, func(key Key) bool { return strings.EqualFold(key.Name, name) })
	if at < 0 {
		return nil, fault.Input("%s is not partitioned by %s, so --partition cannot choose by it; use --where", location, name)
	}
	key, canonical := s.Keys[at], func(value Value) Value { return value }
	if key.Column >= 0 {
		canonical = s.Columns[key.Column].canonical
	}
	wanted, seen := map[Value]bool{}, map[string]bool{}
	for _, text := range values {
		wanted[canonical(Value{text, true})] = true
		wanted[Value{}] = wanted[Value{}] || text == NullPartition || text == ""
	}
	s.Files = slices.DeleteFunc(s.Files, func(file *File) bool {
		value, known := file.Constants[key.Column]
		if key.Column < 0 {
			value, known = file.Derived[key.Name]
		}
		switch {
		case known && value.Valid:
			seen[value.Text] = true
		case known:
			seen[NullPartition] = true
		case key.Column >= 0:
			file.chosen = append(file.chosen, choice{key.Column, wanted})
		default:
			err = fault.Input("%s has files from a layout without the partition key %s, so --partition cannot choose by it; use --where",
				location, key.Name)
		}
		return known && !wanted[canonical(value)]
	})
	return slices.Sorted(maps.Keys(seen)), err
}
