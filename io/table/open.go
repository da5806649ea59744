package table

import (
	"cmp"
	"context"
	"maps"
	"os"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/textread"
	"github.com/edgetol/edgetol/io/storage"
)

// opensAtOnce hides the latency of an object store when a table has many files.
const opensAtOnce = 16

// Table is a table that is open for reading. Its methods may be called from several goroutines.
type Table struct {
	objects    []storage.Object
	parts      []*part // the files that may have rows
	columns    []string
	headerless bool
	spool      *os.File
	warnings   *warningSet

	description Description
	snapshot    *Snapshot
}

// Open finds the files at a location and reads their headers or footers. The location is a file, a directory,
// a glob, an object store's URL of one of those, or "-" for standard input. A file's content decides its format.
// Hidden files and empty parts are passed over, and a Hudi table is refused. A Delta or Iceberg table gives the
// live rows of one snapshot; it is named by its directory, a *.metadata.json or iceberg://CATALOG/NAMESPACE.TABLE.
func Open(ctx context.Context, location string, opts ReadOptions) (_ *Table, err error) {
	settings, err := opts.parse()
	if err != nil {
		return nil, err
	}
	t := &Table{warnings: &warningSet{messages: map[string]string{}}}
	defer func() {
		if err != nil {
			t.Close()
		}
	}()
	switch log, err := findLake(ctx, location); {
	case err != nil:
		return nil, err
	case log != nil:
		if err := t.openLake(ctx, log, location, opts); err != nil {
			return nil, err
		}
		return t, nil
	case opts.Snapshot != "":
		return nil, fault.Input("%s is not a Delta or Iceberg table, so it has no snapshot %s", displayName(location), opts.Snapshot)
	}
	parts, err := t.findParts(ctx, location, opts)
	if err != nil {
		return nil, err
	}
	if err := openParts(ctx, parts, settings); err != nil {
		return nil, err
	}
	parts = slices.DeleteFunc(parts, func(p *part) bool { return len(p.columns) == 0 })
	if len(parts) == 0 {
		return nil, fault.Input("%s is empty: it has no header and no rows", displayName(location))
	}
	for _, p := range parts {
		if rows, known := p.source.Rows(); rows > 0 || !known {
			t.parts = append(t.parts, p)
		}
	}
	if len(t.parts) > 0 {
		parts = t.parts
	}
	t.headerless, t.description = parts[0].headerless, parts[0].describe()
	for _, p := range parts {
		if d := p.describe(); d.Directed != t.description.Directed || d.FirstTransitNode != t.description.FirstTransitNode ||
			!slices.Equal(d.ZeroIsUnlimited, t.description.ZeroIsUnlimited) || d.Undirected != t.description.Undirected {
			return nil, fault.Input("%s and %s differ in what they say of directions, zones or limits; name the table's files with a glob, "+
				"or give each its own --edges", parts[0].file.Path, p.file.Path)
		}
		if p.headerless != t.headerless {
			with, without := p, parts[0]
			if p.headerless {
				with, without = without, with
			}
			return nil, fault.Input("%s names its columns but %s does not; name the table's files with a glob, "+
				"or settle it with --csv-header yes or no", with.file.Path, without.file.Path)
		}
	}
	for _, p := range t.parts {
		p.file.Workers = opts.Workers / len(t.parts)
	}
	t.gatherColumns(parts)
	return t, nil
}

// openParts returns the error of the first file that has one, whichever fails first.
func openParts(ctx context.Context, parts []*part, settings readSettings) error {
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(opensAtOnce)
	errs := make([]error, len(parts))
	for i, p := range parts {
		if failed.Err() != nil {
			break
		}
		group.Go(func() error {
			errs[i] = p.open(ctx, settings)
			return errs[i]
		})
	}
	err := group.Wait()
	return cmp.Or(ctx.Err(), cmp.Or(errs...), err)
}

// Close removes the copy of standard input, if there is one.
func (t *Table) Close() error {
	if t.spool == nil {
		return nil
	}
	spool := t.spool
	t.spool = nil
	defer os.Remove(spool.Name()) // still there only on Windows
	return spool.Close()
}

// Columns returns the columns' names without padding, then the keys of hive partitions.
func (t *Table) Columns() []string { return slices.Clone(t.columns) }

// Headerless reports whether the table is a bare list of rows. Its columns are then named column1, column2
// and so on, partition keys are left out, and callers take the columns by position.
func (t *Table) Headerless() bool { return t.headerless }

// Rows returns the number of rows that the files claim, if all of them say. A damaged file may claim any number.
func (t *Table) Rows() (total int64, known bool) {
	for _, p := range t.parts {
		rows, known := p.source.Rows()
		if total += rows; !known || total < 0 {
			return 0, false
		}
	}
	return total, true
}

// Files returns the table's files in order. Standard input is one file with the path "-".
// A lake table is one too: its own location, with its snapshot as the Version. See [Table.Snapshot] for its files.
func (t *Table) Files() []storage.Object { return slices.Clone(t.objects) }

// Companion returns a second table that the same file holds: for a DIMACS .min file, its "n" lines, with the columns
// node and supply. It shares this table's warnings and lasts until this table is closed.
func (t *Table) Companion() (*Table, bool) {
	if len(t.parts) != 1 {
		return nil, false
	}
	text, ok := t.parts[0].source.(*textread.Source)
	if ok {
		text, ok = text.Companion()
	}
	if !ok {
		return nil, false
	}
	return t.beside(text), true
}

// Warnings returns what the reading so far has found doubtful, each kind of thing once, in a fixed order.
func (t *Table) Warnings() []string {
	t.warnings.lock.Lock()
	defer t.warnings.lock.Unlock()
	return slices.Sorted(maps.Values(t.warnings.messages))
}

type warningSet struct {
	lock     sync.Mutex
	messages map[string]string // by topic
}

// add keeps the least message of a topic, so the outcome does not depend on the order of reading.
func (w *warningSet) add(topic, message string) {
	w.lock.Lock()
	defer w.lock.Unlock()
	if old, ok := w.messages[topic]; !ok || message < old {
		w.messages[topic] = message
	}
}
