//go:build !lite

package icebergread

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// Table is one metadata file of a table.
type Table struct {
	name     string // safe to print
	location string // of the metadata file
	root     string // where the files below the table's own location are now
	meta     *metadata
	log      []string
}

// Open returns the table that a catalog or a metadata file describes.
func Open(ctx context.Context, location string) (lake.Table, error) {
	if inCatalog(location) {
		return openInCatalog(ctx, location)
	}
	return openFile(ctx, storage.Redact(location), location)
}

// A table without a catalog commits by renaming UUID.metadata.json to vN.metadata.json. A catalog writes N-UUID.metadata.json.
var (
	metadataName  = regexp.MustCompile(`^(v?)(\d{1,18})[-.]`)
	temporaryName = regexp.MustCompile(`^\d{8}-[0-9a-f]{4}-`) // a UUID that looks like a number
)

// OpenFolder returns the table in a directory, given the files in its metadata folder.
func OpenFolder(ctx context.Context, root string, log []storage.Object) (lake.Table, error) {
	name, hint := storage.Redact(root), ""
	byVersion, newest, prefixes := map[int64][]storage.Object{}, int64(-1), map[string]bool{}
	for _, file := range log {
		if match := metadataName.FindStringSubmatch(file.Name); match != nil && Names(file.Name) && !temporaryName.MatchString(file.Name) {
			version, _ := strconv.ParseInt(match[2], 10, 64)
			byVersion[version], newest, prefixes[match[1]] = append(byVersion[version], file), max(newest, version), true
		} else if file.Name == "version-hint.text" {
			data, _ := storage.ReadFile(ctx, file.Path) // a writer may be replacing it
			hint = strings.TrimSpace(string(data))
		}
	}
	// A file vN is a commit, whatever the hint says. With other names only a catalog knows, and a hint may pass that on.
	found := byVersion[newest]
	hinted := slices.IndexFunc(log, func(file storage.Object) bool {
		return !prefixes["v"] && Names(file.Name) && (file.Name == hint || strings.HasPrefix(file.Name, hint+"."))
	})
	hintedVersion, _ := strconv.ParseInt(hint, 10, 64)
	unclear := fault.Input("%s: its metadata files do not show which is current; name a *.metadata.json, or the table in its catalog", name)
	switch {
	case len(prefixes) > 1: // a catalog that takes a table over counts from 0 again
		return nil, unclear
	case hinted >= 0 && len(found) > 0 && !slices.Contains(found, log[hinted]): // the hint is stale, or a later commit failed
		return nil, unclear
	case hinted >= 0:
		found = log[hinted : hinted+1]
	case hintedVersion > newest:
		if found, _ = storage.List(ctx, storage.Join(root, "metadata", "v"+hint+".*metadata.json")); len(found) == 0 {
			return nil, fault.Input("%s: version-hint.text names version %s, whose metadata file is gone; restore it, or name a *.metadata.json", name, hint)
		}
	case len(found) != 1 || len(byVersion[0]) > 1:
		return nil, unclear
	}
	t, err := openFile(ctx, name, found[0].Path)
	if err != nil {
		return nil, err
	}
	for _, file := range log {
		t.log = append(t.log, file.Path)
	}
	return t, nil
}

func openFile(ctx context.Context, name, location string) (*Table, error) {
	data, err := storage.ReadFile(ctx, location)
	if err != nil {
		return nil, err
	}
	meta, err := parseMetadata(data)
	if err != nil {
		return nil, unreadable(storage.Redact(location), err)
	}
	t := &Table{name: name, location: location, meta: meta, log: []string{location}}
	return t, t.findRoot()
}

func unreadable(name string, err error) error {
	return fault.Input("%s: this Iceberg metadata cannot be read: %s", name, oneLine(err))
}

// findRoot takes the table to lie above its metadata folder, unless it is known to keep its metadata elsewhere.
func (t *Table) findRoot() (err error) {
	folder, _ := t.Log()
	at, apart := storage.Canonical(folder), lake.Respell(t.meta.Properties["write.metadata.path"])
	if path.Base(at) == "metadata" && (!lake.IsAbsolute(apart) || at != storage.Canonical(apart)) {
		t.root = storage.Join(folder, "..")
	} else if t.root = lake.Respell(t.meta.Location); lake.IsAbsolute(t.root) || lake.IsRemote(folder) {
		t.root, err = lake.Locate(folder, t.root)
	}
	return err
}

func oneLine(err error) string {
	return fmt.Sprintf("%.300s", strings.Join(strings.Fields(err.Error()), " "))
}

// Log returns the metadata's folder, and the files that are known to be in it.
func (t *Table) Log() (folder string, files []string) { return storage.Join(t.location, ".."), t.log }

// relative returns a path in the metadata without the table's own location, if it lies below that.
func (t *Table) relative(file string) (name string, inside bool) {
	return strings.CutPrefix(lake.Respell(file), strings.TrimSuffix(lake.Respell(t.meta.Location), "/")+"/")
}

// locate returns where a path in the metadata leads now.
func (t *Table) locate(file string) (string, error) {
	name, inside := t.relative(file)
	if inside {
		name = strings.TrimLeft(name, "/")
	}
	return lake.Locate(t.root, name)
}

// noSnapshot is the id of a table that nothing has been written to.
const noSnapshot = "none"

// Choose returns a snapshot's id and, after a slash, a schema's. A past snapshot has the columns of its time,
// and a branch those of today.
func (t *Table) Choose(_ context.Context, id string, asOf time.Time) (string, error) {
	schema, snapshot := *t.meta.SchemaID, t.meta.branch("main")
	var err error
	switch {
	case strings.Contains(id, "/") && t.meta.branch(id) == nil:
		return id, nil
	case id != "":
		snapshot, err = t.snapshotNamed(id)
	case !asOf.IsZero():
		snapshot, err = t.snapshotAt(asOf)
	}
	if err != nil || snapshot == nil {
		return fmt.Sprintf("%s/%d", noSnapshot, schema), err
	}
	isBranch := (id == "main" || t.meta.Refs[id].Kind == "branch") && id != strconv.FormatInt(snapshot.ID, 10) // an id wins over a name
	if snapshot.SchemaID != nil && !isBranch && (id != "" || !asOf.IsZero()) {
		schema = *snapshot.SchemaID
	}
	return fmt.Sprintf("%d/%d", snapshot.ID, schema), nil
}

// snapshotNamed takes an id, a branch or a tag.
func (t *Table) snapshotNamed(id string) (*snapshot, error) {
	snapshot := t.meta.branch(id)
	if number, err := strconv.ParseInt(id, 10, 64); err == nil {
		snapshot = cmp.Or(t.meta.snapshot(number), snapshot)
	}
	if snapshot == nil {
		return nil, fault.Input("%s has no snapshot %.60s, or it has expired; edgetol inspect lists the snapshots", t.name, id)
	}
	return snapshot, nil
}

// snapshotAt goes by the log of which snapshot was current, as that knows of rollbacks and leaves out other branches.
func (t *Table) snapshotAt(asOf time.Time) (*snapshot, error) {
	id := ""
	for _, entry := range t.meta.Log {
		if entry.Milliseconds <= asOf.UnixMilli() {
			id = strconv.FormatInt(entry.ID, 10)
		}
	}
	if id == "" {
		return nil, fault.Input("%s has no snapshot as of %s; edgetol inspect lists the snapshots", t.name, asOf.Format(time.RFC3339))
	}
	return t.snapshotNamed(id)
}

// History returns the latest snapshots.
func (t *Table) History(_ context.Context, most int) (commits []lake.Commit, total int, err error) {
	for _, snapshot := range t.meta.Snapshots {
		commits = append(commits, commitOf(&snapshot))
	}
	slices.SortStableFunc(commits, func(a, b lake.Commit) int { return a.Time.Compare(b.Time) })
	return commits[max(len(commits)-most, 0):], len(commits), nil
}

func commitOf(s *snapshot) lake.Commit {
	return lake.Commit{ID: strconv.FormatInt(s.ID, 10), Time: time.UnixMilli(s.Milliseconds).UTC(), Operation: s.Summary["operation"]}
}
