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
	// Files counts those of data and of deletes that were read.
	Files        int `json:"files"`
	SkippedFiles int `json:"skipped_files,omitempty"`
}

// UseSnapshot records the snapshot of an input, if it is a lake table, and tells the user.
func (r *Run) UseSnapshot(input *Input, path string, t *table.Table) {
	s := t.Snapshot()
	if s == nil {
		return
	}
	input.Snapshots = append(input.Snapshots, SnapshotRecord{path, t.Description().Format, s.ID, s.Time, s.TableID, len(s.Files), s.Skipped})
	message := fmt.Sprintf("Read %s at %s", path, s.Name)
	if !s.Time.IsZero() {
		message += ", of " + s.Time.UTC().Format(time.DateTime) + " UTC"
	}
	if s.Skipped > 0 {
		message += "; --where skipped " + words.Count(s.Skipped, "file")
	}
	r.Note(message + ".")
}
