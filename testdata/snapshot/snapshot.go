// Package snapshot describes results, so that a test can compare two whatever their part files.
package snapshot

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
)

// Snapshot has a result's tables, its page and the fields of its manifest, but not what tells when or where it was made.
type Snapshot map[string]string

var moment = regexp.MustCompile(`\d+ \w+ \d{4}, \d\d:\d\d UTC`)

// Take describes the result at a location. It fails the test unless the files there are exactly those of the manifest.
func Take(t testing.TB, location string) Snapshot {
	t.Helper()
	var fields map[string]any
	var manifest struct {
		Files  []string
		Tables []struct{ Name string }
	}
	data := read(t, location, "_manifest.json")
	must(t, json.Unmarshal(data, &fields))
	must(t, json.Unmarshal(data, &manifest))

	objects, err := storage.List(t.Context(), location)
	must(t, err)
	var present []string
	for _, object := range objects {
		present = append(present, object.Name)
	}
	if listed := slices.Sorted(slices.Values(append(manifest.Files, "_SUCCESS", "_manifest.json"))); !slices.Equal(listed, present) {
		t.Errorf("%s has the files %v, but should have %v", location, present, listed)
	}

	s := Snapshot{}
	delete(fields["options"].(map[string]any), "out")
	delete(fields["options"].(map[string]any), "baseline") // it defaults to out; the one that was used has its own field
	for name, value := range fields {
		if !slices.Contains([]string{"started", "finished", "phases", "files", "bytes"}, name) {
			s["manifest "+name] = fmt.Sprint(value)
		}
	}
	for _, written := range manifest.Tables {
		s["table "+written.Name] = rowsOf(t, storage.Join(location, written.Name))
	}
	if slices.Contains(manifest.Files, "index.html") {
		s["page"] = moment.ReplaceAllString(strings.ReplaceAll(string(read(t, location, "index.html")), location, ""), "")
	}
	return s
}

// Expect fails the test if another result differs from this one.
func (s Snapshot) Expect(t testing.TB, location string) {
	t.Helper()
	got, all := Take(t, location), maps.Clone(s)
	maps.Copy(all, got)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if have, want := got[name], s[name]; have != want {
			same := 0
			for same < min(len(have), len(want)) && have[same] == want[same] {
				same++
			}
			from := max(same-100, 0)
			t.Errorf("%s: the %s has\n%.400s\nbut should have\n%.400s", location, name, have[from:], want[from:])
		}
	}
}

// rowsOf returns a table's columns, their types, its number of rows and a hash of their values in order.
func rowsOf(t testing.TB, location string) string {
	t.Helper()
	opened, err := table.Open(t.Context(), location, table.ReadOptions{})
	must(t, err)
	defer opened.Close()
	var wants []table.Want
	for _, name := range opened.Columns() {
		wants = append(wants, table.Want{Name: name, As: table.AsStored})
	}
	hash, rows, kinds := sha256.New(), 0, map[string]bool{}
	var text []byte
	for chunk, err := range opened.Chunks(t.Context(), wants) {
		must(t, err)
		must(t, chunk.Read(t.Context(), func(b *table.Batch) error {
			text = text[:0]
			for row := range b.Rows {
				for c := range b.Columns {
					text = append(b.Columns[c].Format(text, row), 0)
				}
			}
			for c := range b.Columns {
				kinds[fmt.Sprint(wants[c].Name, ":", b.Columns[c].Kind)] = true
			}
			hash.Write(text)
			rows += b.Rows
			return nil
		}))
	}
	return fmt.Sprintf("%d rows, hash %x, columns %v, kinds %v", rows, hash.Sum(nil), opened.Columns(), slices.Sorted(maps.Keys(kinds)))
}

func read(t testing.TB, location, name string) []byte {
	t.Helper()
	data, err := storage.ReadFile(t.Context(), storage.Join(location, name))
	must(t, err)
	return data
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
