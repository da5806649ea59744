package run

import (
	"fmt"
	"time"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/table"
)

// SnapshotRecord says which snapshot of a lake table was read. ID is text, as JSON's readers round long numbers.
type SnapshotRecord struct {
	Path      string    `json:"path"`
	Format    string    `json:"format"`
	ID        string    `json:"id"`
	Committed time.Time `json:"committed,omitzero"`
	TableID   string    `json:"table_id"`
	// Pin opens it again, with the same columns.
	Pin string `json:"pin"`
	// Files counts those of data and of deletes that were read.
	Files        int `json:"files"`
	SkippedFiles int `json:"skipped_files,omitempty"`
}

// Pins returns the [Run.Pins] that read an input's lake tables as they were.
func (in InputRecord) Pins() map[string]string {
	pins := map[string]string{}
	for _, snapshot := range in.Snapshots {
		pins[snapshot.Path] = snapshot.Pin
	}
	return pins
}

// UseSnapshot records the snapshot of an input, if it is a lake table, and tells the user.
func (r *Run) UseSnapshot(input *Input, path string, t *table.Table) {
	s := t.Snapshot()
	if s == nil {
		return
	}
	input.Snapshots = append(input.Snapshots, SnapshotRecord{path, t.Description().Format, s.ID, s.Time, s.TableID, s.Pin, len(s.Files), s.Skipped})
	message := fmt.Sprintf("Read %s at %s", path, s.Name)
	if !s.Time.IsZero() {
		message += ", of " + s.Time.UTC().Format(time.DateTime) + " UTC"
	}
	if s.Skipped > 0 {
		message += "; --where skipped " + words.Count(s.Skipped, "file")
	}
	r.Note(message + ".")
}
