package guard

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Watch notices a local input that changes during a run, whose result could then mix two versions.
// S3 needs none: there each read asks for the version that was listed.
//
// A lake table may be committed to, as the run keeps to one snapshot. Only that snapshot's own files must not change.
type Watch struct {
	files []watchedFile
	lakes []string
}

type watchedFile struct {
	path  string
	info  os.FileInfo
	inode inodeState
	// mayGo is set for a lake table's file. If that is vacuumed too early, reading it fails.
	mayGo bool
}

// NewWatch notes the state of the job's files. Call it before they are read.
func NewWatch(ctx context.Context, r *run.Run) (watch Watch) {
	add := func(path string, mayGo bool) {
		if info, err := os.Stat(path); err == nil {
			watch.files = append(watch.files, watchedFile{path, info, inodeStateOf(path), mayGo})
		}
	}
	// Errors are left out, as reading will fail in the same way.
	for _, input := range pathsRead(&r.Job) {
		if location := *input.Value.(*string); r.Pins[location] != "" {
			watch.lakes = append(watch.lakes, storage.Redact(location))
			if source, err := load.Open(ctx, r, input.Name, location); err == nil {
				for _, path := range source.Table.Snapshot().Files {
					add(path, true)
				}
			}
		} else if isLocal(location) {
			files, _ := listInput(ctx, &r.Job, input)
			for _, file := range files {
				add(file.Path, false)
			}
		}
	}
	return watch
}

// Explain returns an error if a file has changed, and else the outcome of reading. A change comes first, since a file
// that is being written looks damaged. read has the files as the run found them.
func (w Watch) Explain(ctx context.Context, outcome error, read result.Manifest) error {
	if ctx.Err() != nil || errors.Is(outcome, load.ErrChanged) {
		return outcome
	}
	for _, file := range w.files {
		now, err := os.Stat(file.path)
		if err != nil && file.mayGo {
			continue
		}
		if err != nil || !os.SameFile(now, file.info) || now.Size() != file.info.Size() || !now.ModTime().Equal(file.info.ModTime()) ||
			inodeStateOf(file.path).writtenSince(file.inode) {
			return changedDuringRun(file.path)
		}
	}
	// An earlier analysis, or another worker, may have opened a table before the watch began.
	recorded := slices.Clone(read.PageInputs)
	for _, input := range read.Inputs {
		recorded = append(recorded, input.Files...)
	}
	for _, file := range recorded {
		if isPipe := file.Version == ""; isPipe || !isLocal(file.Path) || slices.Contains(w.lakes, file.Path) {
			continue
		}
		if now, err := storage.List(ctx, file.Path); err != nil || run.RecordOf(now[0]) != file {
			return changedDuringRun(file.Path)
		}
	}
	return outcome
}

func changedDuringRun(path string) error {
	return fault.Input("%s changed during the run; run again when nothing is writing to it", path)
}

// inodeState shows a write after which the modification time was set back. It is zero where the system cannot tell.
type inodeState struct {
	changed int64
	// access has the mode, owner, group and number of links, which also move the time of change.
	access [4]uint64
}

func (s inodeState) writtenSince(earlier inodeState) bool {
	return s.changed != earlier.changed && s.access == earlier.access
}
