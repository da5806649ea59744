package load

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Source is an open input table.
type Source struct {
	Table *table.Table
	// Role is what the table is for, such as "edges". Location is safe to print.
	Role, Location string
}

// Open opens an input table as the job's options say. It stays open for later runs with the same cache.
func Open(ctx context.Context, r *run.Run, role, location string) (Source, error) {
	job := &r.Job
	if role != "edges" && location == job.Edges { // a stream can be read only once, and only a workbook has other tables
		if edges, err := Open(ctx, r, "edges", location); err != nil || edges.Table.Description().Format != "Excel workbook" {
			edges.Role = role
			return edges, err
		}
	}
	options := table.ReadOptions{Separator: job.CSVSeparator, Quote: job.CSVQuote, Decimal: job.CSVDecimal, Encoding: job.CSVEncoding, Header: job.CSVHeader,
		Expect: slices.Concat(headerNames, slices.DeleteFunc(
			[]string{job.SrcCol, job.DstCol, job.WeightCol, job.IDCol, job.PairSrcCol, job.PairDstCol, job.DemandCol}, func(name string) bool { return name == "" }))}
	chooseSheet(&options, job.Sheets, role, location == job.Edges)
	var where []string // that decides which files are skipped
	options.Snapshot = r.Pins[location]
	skip := fileFilter(job, location)
	if skip != nil && options.Snapshot != "" {
		where = job.Where
	}
	open := func() (*table.Table, error) {
		return run.Shared(r, fmt.Sprintf("table %q %q %q", location, fmt.Sprint(options), where), func() (*table.Table, error) {
			options := options
			if options.Stdin, options.Workers = job.Stdin, r.Workers; where != nil {
				options.Skip = skip
			}
			t, err := table.Open(ctx, location, options)
			if err == nil {
				r.Later(func() { t.Close() })
			}
			return t, err
		})
	}
	isEdges := location == job.Edges || slices.Contains(job.MoreEdges, location)
	if isEdges {
		options.Partitions, options.Format = job.Partitions, job.InputFormat
	}
	t, err := open()
	if err == nil && !isEdges {
		// Other tables follow --partition only where they are partitioned by the same key.
		if options.Partitions = partitionsOf(t, job.Partitions); len(options.Partitions) > 0 {
			t, err = open()
		}
	}
	if location == "-" {
		location = "standard input"
	}
	return Source{t, role, storage.Redact(location)}, err
}

func partitionsOf(t *table.Table, partitions []string) []string {
	return slices.DeleteFunc(slices.Clone(partitions), func(partition string) bool {
		key, _, _ := strings.Cut(partition, "=")
		if snapshot := t.Snapshot(); snapshot != nil {
			return !slices.ContainsFunc(snapshot.PartitionKeys, func(name string) bool { return strings.EqualFold(name, key) })
		}
		return !slices.ContainsFunc(t.Files(), func(file storage.Object) bool { return strings.Contains("/"+file.Name, "/"+key+"=") })
	})
}

// selection is a source with the columns that a command wants from it.
type selection struct {
	Source
	columns []Column
	names   []string // in the table; "" for an absent column
	wants   []table.Want
	places  []int // in columns, of each of the wants
	skip    bool  // bad rows
	// steps work out what the cells of a batch mean, before its rows are checked.
	steps []func(*batch)
	// honoured is what was taken from the table without a flag, and unheeded are warnings of what was not.
	honoured, unheeded []string
	reading
}

func (s Source) selecting(r *run.Run, columns []Column) (*selection, error) {
	sel := &selection{Source: s, skip: r.Job.OnBadRow == "skip"}
	return sel, sel.add(columns...)
}

// add selects further columns.
func (s *selection) add(columns ...Column) error {
	names, err := matchAll(s.Location, s.Table, columns)
	for i, name := range names {
		s.columns, s.names = append(s.columns, columns[i]), append(s.names, "")
		last := len(s.columns) - 1
		s.columns[last].Allowed = columns[i].Allowed.orFinite()
		s.settle(last, name)
	}
	return err
}

// settle gives a column that was absent its name in the table, unless that is empty.
func (s *selection) settle(c int, name string) {
	if name != "" {
		s.names[c], s.places, s.wants = name, append(s.places, c), append(s.wants, table.Want{Name: name, As: s.columns[c].As})
	}
}

// unused returns the table's columns that are not selected.
func (s *selection) unused() []string {
	return slices.DeleteFunc(s.Table.Columns(), func(name string) bool { return slices.Contains(s.names, name) })
}

// honour notes something that is taken from the table without a flag, and the flag that turns it off.
func (s *selection) honour(flag, format string, args ...any) {
	s.honoured = append(s.honoured, fmt.Sprintf(format, args...)+" (--"+flag+" none turns this off)")
}

// warn keeps a warning about the table, whose name starts it.
func (s *selection) warn(format string, args ...any) {
	s.unheeded = append(s.unheeded, s.Location+" "+fmt.Sprintf(format, args...))
}

// selections are tables that are read as one, with the same wanted columns.
type selections []*selection

// selectedChunk is a chunk with the selection that reads it.
type selectedChunk struct {
	table.Chunk
	from *selection
}

func (list selections) chunks(ctx context.Context) iter.Seq2[selectedChunk, error] {
	return func(yield func(selectedChunk, error) bool) {
		for _, s := range list {
			for chunk, err := range s.Table.Chunks(ctx, s.wants) {
				if !yield(selectedChunk{chunk, s}, err) || err != nil {
					return
				}
			}
		}
	}
}

// source names all the tables together. Its Table is the first.
func (list selections) source() Source {
	source := list[0].Source
	for _, s := range list[1:] {
		source.Location += " + " + s.Location
	}
	return source
}

func (list selections) files() (files []storage.Object) {
	for _, s := range list {
		files = append(files, s.Table.Files()...)
	}
	return files
}

func (list selections) rows() (total int64, known bool) {
	for _, s := range list {
		rows, known := s.Table.Rows()
		if total += rows; !known || total < 0 {
			return 0, false
		}
	}
	return total, true
}

func (list selections) has(column int) bool {
	return slices.ContainsFunc(list, func(s *selection) bool { return s.has(column) })
}

// warn gives the warnings that the tables' headers call for.
func (list selections) warn(r *run.Run) {
	for _, s := range list {
		for _, warning := range s.unheeded {
			r.Warn("%s", warning)
		}
	}
}

func (s *selection) has(column int) bool { return s.names[column] != "" }

func (list selections) bytes() (total int64) {
	for _, file := range list.files() {
		total += file.Size
	}
	return total
}

// batchesPerBlock is how many batches that are read take the memory of one block that is written.
const batchesPerBlock = 6

// scanner reads a whole table once: prepare works on batches of good rows in parallel, and take gets what it made,
// in order, with the row number that the batch starts at.
type scanner[T any] struct {
	prepare func(worker int, b *batch) T
	take    func(prepared T, first int64) error
	// If set, chunks gets the extent and checksum of each chunk, for reading the table again.
	chunks *[]chunkRecord
	// If set, units gets the first cell of each column that can have units.
	units *sightings
}

type chunkRecord struct {
	First, Rows int64
	Checksum    uint32
}

// scanned is a prepared batch or, if it has no rows, the end of a chunk.
type scanned[T any] struct {
	prepared T
	rows     int
	rejected []run.Rejection
	leftOut  int
	units    []Sighting
	checksum uint32
	bytes    int64
}

func (sc scanner[T]) scan(ctx context.Context, r *run.Run, list selections) (*run.Input, error) {
	input := r.NewInput(list[0].Role, list.files())
	phase := r.Monitor.Start("read "+input.Table, list.bytes())
	seen := cmp.Or(sc.units, new(sightings))
	var firstBad run.Rejection
	var chunkStart int64
	err := pipeline.Stages[selectedChunk, scanned[T]]{
		Source: list.chunks(ctx), Workers: r.Workers, Backlog: batchesPerBlock * r.Backlog(),
		Work: func(ctx context.Context, worker int, chunk selectedChunk, emit func(scanned[T]) error) error {
			checksum, err := chunk.from.read(ctx, chunk.Chunk, sc.chunks != nil, func(b *batch) error {
				return emit(scanned[T]{prepared: sc.prepare(worker, b), rows: b.span, rejected: b.rejected, leftOut: len(b.leftOut), units: b.units})
			})
			if err != nil {
				return err
			}
			return emit(scanned[T]{checksum: checksum, bytes: chunk.Bytes()})
		},
		Sink: func(out scanned[T]) error {
			first := input.Rows
			if out.rows == 0 {
				if sc.chunks != nil {
					*sc.chunks = append(*sc.chunks, chunkRecord{chunkStart, first - chunkStart, out.checksum})
				}
				chunkStart = first
				phase.Add(out.bytes)
				return nil
			}
			input.Rows, input.LeftOut = input.Rows+int64(out.rows), input.LeftOut+int64(out.leftOut)
			if err := seen.add(out.units); err != nil {
				return err
			}
			for _, bad := range out.rejected {
				if bad.Row += first; input.Rejected == 0 {
					firstBad = bad
				}
				if err := input.Reject(bad); err != nil {
					return err
				}
			}
			return sc.take(out.prepared, first)
		},
	}.Run(ctx)
	phase.End()
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, s := range list {
		warnings = append(warnings, s.Table.Warnings()...)
	}
	list.use(r, input, warnings, firstBad, *seen)
	return input, nil
}

// use gives the run an input that has been read to its end, and the warnings about it.
func (list selections) use(r *run.Run, input *run.Input, warnings []string, firstBad run.Rejection, seen sightings) {
	for i, s := range list {
		r.UseSnapshot(input, s.Location, s.Table)
		used := map[string]string{}
		for c, wanted := range s.columns {
			if s.has(c) {
				used[wanted.Name] = s.names[c]
			}
		}
		if i == 0 {
			input.Columns = used
		} else {
			input.MoreColumns = append(input.MoreColumns, used)
		}
		for _, what := range s.honoured {
			if !slices.Contains(input.Honoured, what) {
				input.Honoured = append(input.Honoured, what)
			}
		}
	}
	for _, first := range seen {
		if first.Base == "" {
			continue
		}
		if input.Units == nil {
			input.Units = map[string]string{}
		}
		role := list[0].columns[first.Column].Name
		input.Units[role] = first.Base
		input.Honoured = append(input.Honoured, fmt.Sprintf("%q is converted to %s", cmp.Or(first.Name, role), strings.Replace(first.Base, units.Fraction, "fractions", 1)))
	}
	told := input.Honoured
	if input.LeftOut > 0 {
		told = append(slices.Clone(told), fmt.Sprintf("%s of %s left out", words.Whole(input.LeftOut), words.Count(input.Rows, "row")))
	}
	if len(told) > 0 {
		r.Note("In " + list.source().Location + ": " + strings.Join(told, "; ") + ".")
	}
	for _, warning := range warnings {
		r.Warn("%s", warning)
	}
	if input.Rejected > 0 {
		r.Warn("skipped %s of %s; the first is %s", words.Count(input.Rejected, "bad row"), input.Table, describe(firstBad))
	}
	r.Use(input)
}
