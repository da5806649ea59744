//go:build !lite

package icebergread

import (
	"strings"
	"testing"
)

const (
	columns  = `{"type":"struct","schema-id":3,"fields":[{"id":1,"name":"a","type":"long","required":false,"initial-default":9007199254740993}]}`
	version1 = `{"format-version":1,"location":"/t","schema":` + columns + `,"partition-spec":[{"name":"a","transform":"identity","source-id":1}],
		"current-snapshot-id":-1,"snapshots":[{"snapshot-id":7,"timestamp-ms":1,"manifests":[]}]}`
	version3 = `{"format-version":3,"location":"/t","schemas":[` + columns + `],"current-schema-id":3,"partition-specs":[{"spec-id":0,"fields":[]}],
		"properties":{"schema.name-mapping.default":"[]"},"current-snapshot-id":7,"refs":{"main":{"snapshot-id":7}},
		"snapshots":[{"snapshot-id":6,"manifest-list":"/t/6.avro"},{"snapshot-id":7,"manifest-list":"/t/7.avro"}]}`
)

func TestVersion1NeedsNoLists(t *testing.T) {
	m, err := parseMetadata([]byte(version1))
	if err != nil {
		t.Fatal(err)
	}
	if *m.SchemaID != 3 || m.spec(0).Field(0).FieldID != 1000 || m.branch("main") != nil || m.snapshot(7) == nil || string(m.defaults[1]) != "9007199254740993" {
		t.Errorf("got %+v", m)
	}
}

func TestMetadataThatContradictsItselfIsRefused(t *testing.T) {
	if m, err := parseMetadata([]byte(version3)); err != nil || m.branch("main").ManifestList != "/t/7.avro" {
		t.Fatalf("got %+v, %v", m, err)
	}
	for _, c := range [][3]string{
		{`"location":"/t",`, ``, "no location"},
		{`"current-schema-id":3`, `"current-schema-id":2`, "current schema"},
		{`"current-snapshot-id":7`, `"current-snapshot-id":8`, "lacks its current snapshot"},
		{`"current-snapshot-id":7`, `"current-snapshot-id":6`, "main branch"},
		{`"current-snapshot-id":7,`, ``, "main branch"},
		{`,"manifest-list":"/t/7.avro"`, ``, "no list"},
		{`"snapshot-id":6`, `"snapshot-id":7`, "same id"},
		{columns, columns + "," + columns, "same id"},
		{`{"spec-id":0,`, `{"spec-id":0,"fields":[]},{"spec-id":0,`, "same id"},
		{`"[]"`, `"["`, "name mapping"},
	} {
		if _, err := parseMetadata([]byte(strings.Replace(version3, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s as %q: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func FuzzMetadata(f *testing.F) {
	f.Add([]byte(version1))
	f.Add([]byte(version3))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := parseMetadata(data); err == nil && (len(m.schemas) == 0 || (m.CurrentID != nil) != (m.branch("main") != nil)) {
			t.Errorf("took %+v", m)
		}
	})
}
