package table

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/deltaread"
	"github.com/edgetol/edgetol/io/internal/icebergread"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/storage"
)

// Commit is an entry in the history of a lake table: one in the Delta or Iceberg format.
type Commit struct {
	// ID is a Delta version or an Iceberg snapshot id.
	ID string
	// Time is zero, and Operation empty, where the table does not say.
	Time      time.Time
	Operation string
}

// Snapshot describes the state in which a lake table was opened. Callers must not change it.
type Snapshot struct {
	Commit
	// Name is like "Delta version 3". TableID tells the table from an earlier one in the same place.
	Name, TableID string
	// Pin opens the same snapshot again, as a [ReadOptions.Snapshot].
	Pin string
	// PartitionKeys are what [ReadOptions.Partitions] can choose by.
	PartitionKeys []string
	// Files are the locations of the files of data and of deletes that are read. Skipped counts the data files that
	// [ReadOptions.Skip] has spared.
	Files   []string
	Skipped int

	log lake.Table
}

// History returns at most so many of the table's latest commits, oldest first, and how many there are in all.
func (s *Snapshot) History(ctx context.Context, most int) (commits []Commit, total int, err error) {
	found, total, err := s.log.History(ctx, most)
	for _, commit := range found {
		commits = append(commits, Commit(commit))
	}
	return commits, total, err
}

// Bounds are what a lake table's metadata says of a column's values in one file.
type Bounds struct {
	// Kind is Int for integers, and Float for other numbers. Dates are Text.
	Kind column.Kind
	// Low and High leave out nulls and NaN. Writers may round a Float, and cut a Text short.
	Low, High string
	// Exact says that every row has the value Low, as [AsText] reads it.
	Exact bool
}

// Snapshot returns the snapshot of a lake table, and nil for any other.
func (t *Table) Snapshot() *Snapshot { return t.snapshot }

// Pin returns a [ReadOptions.Snapshot] that keeps giving what [Open] would give now, whatever is committed later.
// It is empty if the location is not a lake table.
func Pin(ctx context.Context, location string, opts ReadOptions) (string, error) {
	log, err := findLake(ctx, location)
	if log == nil || err != nil {
		return "", err
	}
	return log.Choose(ctx, opts.Snapshot, opts.AsOf)
}

// LogFolder returns where a lake table keeps its metadata, and "" if the location is not a lake table.
func LogFolder(ctx context.Context, location string) (string, error) {
	log, err := findLake(ctx, location)
	if log == nil || err != nil {
		return "", err
	}
	folder, _ := log.Log()
	return folder, nil
}

// findLake returns the lake table at a location, or nil. A table that has both kinds of log is taken as Delta.
func findLake(ctx context.Context, location string) (lake.Table, error) {
	if location == "-" || location == "" {
		return nil, nil
	}
	if icebergread.Names(location) {
		return icebergread.Open(ctx, location)
	}
	if base, _ := storage.CutSettings(location); strings.Contains(path.Base(base), ".") && lake.IsRemote(location) {
		if _, err := lake.Stat(ctx, location); err == nil { // a file needs no listing, which may not be allowed
			return nil, nil
		}
	}
	// Where a folder cannot be listed, the listing of the location itself will say why, or refuse the table's bare files.
	log, err := lake.Folder(ctx, storage.Join(location, "_delta_log"))
	if len(log) > 0 {
		return deltaread.Open(ctx, location, log)
	}
	if err == nil {
		log, err = lake.Folder(ctx, storage.Join(location, "metadata"))
	}
	if slices.ContainsFunc(log, func(file storage.Object) bool { return icebergread.Names(file.Name) }) {
		return icebergread.OpenFolder(ctx, location, log)
	}
	if fault.IsInput(err) {
		err = nil
	}
	return nil, err
}

// listLake returns a lake table's metadata, and the files of its current snapshot as far as those can be listed.
func listLake(ctx context.Context, log lake.Table) (objects []storage.Object, err error) {
	_, paths := log.Log()
	pin, err := log.Choose(ctx, "", time.Time{})
	if err != nil {
		return nil, err
	}
	snapshot, err := log.Snapshot(ctx, pin, false)
	if err == nil {
		paths = append(paths, locationsOf(snapshot.Files)...)
	} else if !fault.IsInput(err) {
		return nil, err
	}
	for _, file := range paths {
		objects = append(objects, storage.Object{Path: storage.Redact(file)})
	}
	return objects, nil
}

func locationsOf(files []*lake.File) (locations []string) {
	seen := map[string]bool{}
	seenDeletes := map[*lake.EqualityDeletes]bool{}
	for _, file := range files {
		needed := slices.Concat([]string{file.Location}, file.DeleteFiles)
		for _, deletes := range file.Equal {
			for i := 0; i < len(deletes.Files) && !seenDeletes[deletes]; i++ {
				needed = append(needed, deletes.Files[i].Location)
			}
			seenDeletes[deletes] = true
		}
		for _, location := range needed {
			if !seen[location] {
				seen[location], locations = true, append(locations, storage.Redact(location))
			}
		}
	}
	return locations
}

// openLake makes the table of a snapshot's live rows.
func (t *Table) openLake(ctx context.Context, log lake.Table, location string, opts ReadOptions) error {
	name := displayName(location)
	pin, err := log.Choose(ctx, opts.Snapshot, opts.AsOf)
	if err != nil {
		return err
	}
	snapshot, err := log.Snapshot(ctx, pin, opts.Skip != nil)
	if err != nil {
		return err
	}
	if snapshot.Doubt != "" {
		t.warnings.add("snapshot", snapshot.Doubt)
	}
	if err := keepLakePartitions(snapshot, opts.Partitions, name); err != nil {
		return err
	}
	t.columns, t.description = snapshot.Names(), Description{Format: snapshot.Format}
	t.snapshot = &Snapshot{Commit: Commit(snapshot.Commit), Name: snapshot.Name, TableID: snapshot.TableID, Pin: pin, log: log}
	for _, key := range snapshot.Keys {
		t.snapshot.PartitionKeys = append(t.snapshot.PartitionKeys, key.Name)
	}
	t.parts = make([]*part, len(snapshot.Files))
	err = lake.Each(ctx, len(t.parts), func(i int) (err error) {
		t.parts[i], err = t.openLakePart(ctx, snapshot, snapshot.Files[i], opts)
		return err
	})
	if err != nil {
		return err
	}
	var sources []*lake.Source
	var read []*lake.File
	whole, digest := storage.Object{Path: name, Name: name}, sha256.New()
	fmt.Fprintln(digest, snapshot.TableID, pin, snapshot.Schema)
	for i, file := range snapshot.Files {
		fmt.Fprintf(digest, "%q %d %q\n", file.Name, file.Size, file.DeleteID)
		whole.Size += t.parts[i].file.Size
		if source, ok := t.parts[i].source.(*lake.Source); ok {
			sources, read = append(sources, source), append(read, file)
		}
	}
	lake.CountHeld(sources)
	whole.Version = fmt.Sprintf("%s (%.8x)", snapshot.Name, digest.Sum(nil))
	t.objects, t.snapshot.Files, t.snapshot.Skipped = []storage.Object{whole}, locationsOf(read), len(t.parts)-len(read)
	return nil
}

func (t *Table) openLakePart(ctx context.Context, snapshot *lake.Snapshot, file *lake.File, opts ReadOptions) (*part, error) {
	p := &part{columns: t.columns, unit: "row"}
	bounds := func(name string) (b Bounds, known bool) {
		at := slices.Index(t.columns, name)
		if at < 0 {
			return b, false
		}
		if b.Kind = snapshot.Columns[at].Kind; snapshot.Columns[at].Meaning == scan.Decimal {
			b.Kind = column.Float
		}
		b.Low, b.High, b.Exact, known = snapshot.Bounds(file, at)
		return b, known
	}
	if opts.Skip != nil && opts.Skip(t.columns, bounds) {
		p.file = &scan.File{Path: storage.Redact(file.Location), Size: file.Size}
		if unread, err := snapshot.Skip(ctx, file, p.file); unread != nil || err != nil {
			p.source, p.unread = unread, true
			return p, err
		}
	}
	source, err := snapshot.Open(ctx, file, t.warnings.add)
	if err != nil {
		return nil, err
	}
	p.file, p.source = source.File, source
	return p, nil
}

func keepLakePartitions(snapshot *lake.Snapshot, filters []string, name string) error {
	keys, allowed, err := parsePartitionFilters(filters)
	for _, key := range keys {
		present, err := snapshot.KeepPartitions(name, key, allowed[key])
		if err != nil {
			return err
		}
		if len(snapshot.Files) == 0 {
			return errNoPartition(name, key, allowed[key][0], present)
		}
	}
	return err
}
