package deltaread

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/buger/jsonparser"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// Snapshot lists the files of a version.
func (t *Table) Snapshot(ctx context.Context, pin string, ranges bool) (*lake.Snapshot, error) {
	version, err := t.parseVersion(pin)
	if err != nil {
		return nil, err
	}
	s, err := t.replay(ctx, version, ranges)
	if err != nil {
		return nil, err
	}
	if s.protocol == nil || s.metadata == nil {
		return nil, fault.Input("%s: the Delta log lacks the table's protocol or metadata; restore its first commit", t.name)
	}
	snapshot := &lake.Snapshot{Format: "Delta", Name: "Delta version " + pin, TableID: s.metadata.ID}
	physical, err := s.readSchema(snapshot)
	if err != nil {
		return nil, fault.Input("%s: %w", t.name, err)
	}
	if snapshot.Commit, err = t.describe(ctx, version); err != nil {
		return nil, err
	}
	keys := slices.SortedFunc(maps.Keys(s.live), func(a, b fileKey) int { return strings.Compare(a.name, b.name) })
	for i, key := range keys {
		if i > 0 && keys[i-1].name == key.name {
			return nil, fault.Input("%s: the Delta log has %s twice, with different deletion vectors; read an earlier version",
				t.name, storage.Redact(key.name))
		}
		file, err := s.fileOf(key, snapshot.Keys, physical)
		if err != nil {
			return nil, err
		}
		snapshot.Files = append(snapshot.Files, file)
	}
	return snapshot, nil
}

// fileOf describes a live file. physical are the names that the log has for the columns.
func (s *state) fileOf(key fileKey, partitions []lake.Key, physical []string) (file *lake.File, err error) {
	add := s.live[key]
	file = &lake.File{Name: key.name, Size: add.Size, Rows: add.rows, DeleteID: key.vector}
	if file.Location, err = lake.Locate(s.table.root, key.name); err != nil {
		return nil, err
	}
	if len(partitions) > 0 {
		file.Constants = map[int]lake.Value{}
	}
	for _, partition := range partitions {
		text, found := add.PartitionValues[physical[partition.Column]]
		for name, other := range add.PartitionValues {
			if !found && strings.EqualFold(name, physical[partition.Column]) {
				text = other
			}
		}
		file.Constants[partition.Column] = lake.Value{Text: text, Valid: text != ""}
	}
	if stats := []byte(add.Stats); len(stats) > 0 {
		file.Range = func(column int) (low, high string, known bool) {
			low, hasLow := statistic(stats, "minValues", physical[column])
			high, hasHigh := statistic(stats, "maxValues", physical[column])
			return low, high, hasLow && hasHigh
		}
	}
	if add.DeletionVector != nil {
		err = s.attach(add.DeletionVector, file)
	}
	return file, err
}

func statistic(stats []byte, kind, name string) (string, bool) {
	value, is, _, err := jsonparser.Get(stats, kind, name)
	if is == jsonparser.String {
		text, err := jsonparser.ParseString(value)
		return text, err == nil
	}
	return string(value), err == nil && is == jsonparser.Number
}
