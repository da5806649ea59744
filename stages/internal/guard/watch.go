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
	"github.com/edgetol/edgetol/stages/spec"
)

// Watch notices a local input that changes during a run, whose result could then mix two versions.
// S3 needs none: there each read asks for the version that was listed.
type Watch []watchedFile

type watchedFile struct {
	path  string
	info  os.FileInfo
	inode inodeState
}

// NewWatch notes the state of the job's files. Call it before they are read.
func NewWatch(ctx context.Context, job *spec.Job) (watch Watch) {
	for _, input := range pathsRead(job) {
		if !isLocal(*input.Value.(*string)) {
			continue
		}
		files, _ := listInput(ctx, job, input) // reading will fail in the same way
		for _, file := range files {
			if info, err := os.Stat(file.Path); err == nil {
				watch = append(watch, watchedFile{file.Path, info, inodeStateOf(file.Path)})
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
	for _, file := range w {
		now, err := os.Stat(file.path)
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
		if isPipe := file.Version == ""; isPipe || !isLocal(file.Path) {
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
