//go:build !lite

package icebergread

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apache/iceberg-go"
	"github.com/klauspost/compress/gzip"
)

const maxMetadata = 1 << 30

// metadata is what a reader needs of a table's metadata file.
type metadata struct {
	Version    int                     `json:"format-version"`
	UUID       string                  `json:"table-uuid"`
	Location   string                  `json:"location"`
	Properties iceberg.Properties      `json:"properties"`
	SchemaID   *int                    `json:"current-schema-id"`
	Specs      []iceberg.PartitionSpec `json:"partition-specs"`
	CurrentID  *int64                  `json:"current-snapshot-id"`
	Snapshots  []snapshot              `json:"snapshots"`
	Refs       map[string]mention      `json:"refs"`
	Log        []mention               `json:"snapshot-log"`

	schemas []*iceberg.Schema
	// defaults has each field's initial-default as it was written, since the library rounds long numbers.
	defaults map[int]json.RawMessage
	mapping  iceberg.NameMapping
}

// mention names a snapshot: as a branch or a tag, or as the current one from some time on.
type mention struct {
	ID           int64  `json:"snapshot-id"`
	Milliseconds int64  `json:"timestamp-ms"`
	Kind         string `json:"type"`
}

type snapshot struct {
	mention
	SchemaID     *int               `json:"schema-id"`
	Summary      iceberg.Properties `json:"summary"`
	ManifestList string             `json:"manifest-list"`
	Manifests    []string           `json:"manifests"` // in place of the list, in version 1
}

// parseMetadata reads a metadata file, which may be compressed.
func parseMetadata(data []byte) (*metadata, error) {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		unpacked, err := gzip.NewReader(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		if data, err = io.ReadAll(io.LimitReader(unpacked, maxMetadata)); err != nil {
			return nil, err
		}
	}
	var file struct {
		Version int               `json:"format-version"`
		Schemas []json.RawMessage `json:"schemas"`
		// Version 1 may have only these.
		Schema json.RawMessage `json:"schema"`
		Spec   json.RawMessage `json:"partition-spec"`
	}
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, err
	}
	if file.Version < 1 || file.Version > 3 {
		return nil, fmt.Errorf("format version %d is not supported, only 1 to 3", file.Version)
	}
	m := &metadata{defaults: map[int]json.RawMessage{}}
	if err := json.Unmarshal(data, m); err != nil {
		return nil, err
	}
	if m.Version == 1 && len(m.Specs) == 0 {
		if err := json.Unmarshal(fmt.Appendf(nil, `[{"fields":%s}]`, cmp.Or(string(file.Spec), "[]")), &m.Specs); err != nil {
			return nil, err
		}
	}
	if m.Version == 1 && len(file.Schemas) == 0 && file.Schema != nil {
		file.Schemas = []json.RawMessage{file.Schema}
	}
	for _, schema := range file.Schemas {
		if err := m.addSchema(schema); err != nil {
			return nil, err
		}
	}
	if m.SchemaID == nil && len(m.schemas) == 1 {
		m.SchemaID = &m.schemas[0].ID
	}
	if m.CurrentID != nil && *m.CurrentID == -1 { // as Java writes none
		m.CurrentID = nil
	}
	if mapping := m.Properties["schema.name-mapping.default"]; mapping != "" {
		if err := json.Unmarshal([]byte(mapping), &m.mapping); err != nil {
			return nil, fmt.Errorf("in its name mapping: %w", err)
		}
	}
	return m, m.check()
}

func (m *metadata) addSchema(data json.RawMessage) error {
	var schema iceberg.Schema
	var written struct {
		Fields []struct {
			ID      int
			Default json.RawMessage `json:"initial-default"`
		}
	}
	if err := cmp.Or(json.Unmarshal(data, &schema), json.Unmarshal(data, &written)); err != nil {
		return err
	}
	m.schemas = append(m.schemas, &schema)
	for _, field := range written.Fields {
		m.defaults[field.ID] = field.Default
	}
	return nil
}

// check refuses what would otherwise read as an empty table, or as another state of it.
func (m *metadata) check() error {
	main, hasMain := m.Refs["main"]
	switch {
	case m.Location == "":
		return errors.New("it has no location")
	case m.SchemaID == nil || !slices.ContainsFunc(m.schemas, func(s *iceberg.Schema) bool { return s.ID == *m.SchemaID }):
		return errors.New("it lacks its current schema")
	case m.CurrentID != nil && m.snapshot(*m.CurrentID) == nil:
		return errors.New("it lacks its current snapshot")
	case hasMain && (m.CurrentID == nil || main.ID != *m.CurrentID):
		return errors.New("its main branch is not at its current snapshot")
	case slices.ContainsFunc(m.Snapshots, func(s snapshot) bool { return s.ManifestList == "" && s.Manifests == nil }):
		return errors.New("a snapshot has no list of manifests")
	case repeats(m.Snapshots, func(s snapshot) int64 { return s.ID }),
		repeats(m.schemas, func(s *iceberg.Schema) int { return s.ID }),
		repeats(m.Specs, func(s iceberg.PartitionSpec) int { return s.ID() }):
		return errors.New("two of its snapshots, schemas or partition layouts have the same id")
	}
	return nil
}

func repeats[T any, ID comparable](items []T, idOf func(T) ID) bool {
	ids := map[ID]bool{}
	for _, item := range items {
		ids[idOf(item)] = true
	}
	return len(ids) < len(items)
}

// snapshot returns the snapshot with an id, or nil.
func (m *metadata) snapshot(id int64) *snapshot {
	if at := slices.IndexFunc(m.Snapshots, func(s snapshot) bool { return s.ID == id }); at >= 0 {
		return &m.Snapshots[at]
	}
	return nil
}

// branch returns the snapshot of a branch or a tag, or nil. The branch main need not be listed.
func (m *metadata) branch(name string) *snapshot {
	if name == "main" && m.CurrentID != nil {
		return m.snapshot(*m.CurrentID)
	}
	if ref, ok := m.Refs[name]; ok {
		return m.snapshot(ref.ID)
	}
	return nil
}

// spec returns the partition layout with an id, or nil.
func (m *metadata) spec(id int) *iceberg.PartitionSpec {
	if at := slices.IndexFunc(m.Specs, func(s iceberg.PartitionSpec) bool { return s.ID() == id }); at >= 0 {
		return &m.Specs[at]
	}
	return nil
}
