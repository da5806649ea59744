// Package deltaread turns the log of a Delta Lake table into snapshots, as PROTOCOL.md in delta-io/delta lays down.
package deltaread

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// logName matches a commit, a classic checkpoint, one part of a checkpoint, or a checkpoint that is named by a UUID.
// Staged commits do not count.
var logName = regexp.MustCompile(`^(\d{20})\.(?:(json)|checkpoint\.(?:parquet|(\d{10})\.(\d{10})\.parquet|[^.]+\.(?:json|parquet)))$`)

// traceName matches a version's checksum, or commits compacted up to it. Neither is read, but both follow the commit.
var traceName = regexp.MustCompile(`^(?:\d{20}\.)?(\d{20})\.(?:crc|compacted\.json)$`)

// Table is a listing of a table's log.
type Table struct {
	root, name  string // name is safe to print
	files       []storage.Object
	commits     map[int64]storage.Object
	checkpoints []checkpoint // the whole ones, newest first
	latest      int64
}

type checkpoint struct {
	version int64
	parts   []storage.Object
}

// Open returns the table in a directory, given the files in its _delta_log.
func Open(ctx context.Context, root string, log []storage.Object) (lake.Table, error) {
	for again := true; ; again = false {
		t := &Table{root: root, name: storage.Redact(root), files: log, commits: map[int64]storage.Object{}, latest: -1}
		t.sortFiles()
		err := t.checkEnd(ctx)
		if !again || (err == nil && len(t.starts(t.latest)) > 0) {
			return t, err
		}
		// A listing that runs beside a writer can miss a commit and still see a later file.
		if log, err = lake.Folder(ctx, t.folder()); err != nil {
			return nil, err
		}
	}
}

func (t *Table) folder() string { return storage.Join(t.root, "_delta_log") }

// Log returns the log's folder and its files.
func (t *Table) Log() (folder string, files []string) {
	for _, file := range t.files {
		files = append(files, file.Path)
	}
	return t.folder(), files
}

func (t *Table) sortFiles() {
	type series struct {
		version int64
		parts   int
	}
	parted := map[series][]storage.Object{}
	for _, file := range t.files {
		if trace := traceName.FindStringSubmatch(file.Name); trace != nil {
			if version, err := strconv.ParseInt(trace[1], 10, 64); err == nil {
				t.latest = max(t.latest, version)
			}
		}
		match := logName.FindStringSubmatch(file.Name)
		if match == nil {
			continue
		}
		version, err := strconv.ParseInt(match[1], 10, 64)
		if err != nil {
			continue
		}
		t.latest = max(t.latest, version) // even half a checkpoint shows that its version was committed
		part, _ := strconv.Atoi(match[3])
		parts, _ := strconv.Atoi(match[4])
		switch key := (series{version, parts}); {
		case match[2] != "":
			t.commits[version] = file
		case file.Size == 0: // still being written
		case match[3] == "":
			t.checkpoints = append(t.checkpoints, checkpoint{version, []storage.Object{file}})
		case part == len(parted[key])+1:
			if parted[key] = append(parted[key], file); part == parts {
				t.checkpoints = append(t.checkpoints, checkpoint{version, parted[key]})
			}
		}
	}
	slices.SortStableFunc(t.checkpoints, func(a, b checkpoint) int { return cmp.Compare(b.version, a.version) })
}

// checkEnd refuses a log that is known to have lost its newest commits.
func (t *Table) checkEnd(ctx context.Context) error {
	if t.latest < 0 {
		return fault.Input("%s is a Delta table whose log has no commits; copy the whole of _delta_log", t.name)
	}
	at := slices.IndexFunc(t.files, func(file storage.Object) bool { return file.Name == "_last_checkpoint" })
	if at < 0 {
		return nil
	}
	// The file is only a hint, and a writer may be replacing it.
	var last struct{ Version int64 }
	if data, err := storage.ReadFile(ctx, t.files[at].Path); err == nil && json.Unmarshal(data, &last) == nil && last.Version > t.latest {
		return fault.Input("%s: the Delta log ends at version %d, but _last_checkpoint names version %d; restore the missing files",
			t.name, t.latest, last.Version)
	}
	return nil
}

// firstOfRun returns the version from which there is a commit for every one up to version.
func (t *Table) firstOfRun(version int64) int64 {
	for t.commits[version].Path != "" {
		version--
	}
	return version + 1
}

// starts returns the checkpoints from which commits lead to a version, the best first. An empty one comes before version 0.
func (t *Table) starts(version int64) (starts []checkpoint) {
	first := t.firstOfRun(version)
	for _, c := range t.checkpoints {
		if c.version <= version && c.version+1 >= first {
			starts = append(starts, c)
		}
	}
	if first == 0 {
		starts = append(starts, checkpoint{version: -1})
	}
	return starts
}

func (t *Table) errGap(version int64) error {
	missing := t.firstOfRun(version) - 1
	if versions := t.versions(); len(t.starts(t.latest)) > 0 && (len(versions) == 0 || missing < versions[0]) {
		return fault.Input("%s: the Delta log no longer reaches back to version %d; edgetol inspect lists the versions", t.name, version)
	}
	return fault.Input("%s: the Delta log has a gap: version %d is missing, and no checkpoint covers it; restore %020d.json", t.name, missing, missing)
}

// versions lists the commits, oldest first.
func (t *Table) versions() []int64 { return slices.Sorted(maps.Keys(t.commits)) }
