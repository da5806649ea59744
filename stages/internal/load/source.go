package load

import (
	"context"
	"fmt"
	"slices"
	"strings"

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
			[]string{job.SrcCol, job.DstCol, job.WeightCol, job.IDCol, job.PairSrcCol, job.PairDstCol}, func(name string) bool { return name == "" }))}
	chooseSheet(&options, job.Sheets, role, location == job.Edges)
	open := func() (*table.Table, error) {
		return run.Shared(r, fmt.Sprintf("table %q %q", location, fmt.Sprint(options)), func() (*table.Table, error) {
			options := options
			options.Stdin = job.Stdin
			t, err := table.Open(ctx, location, options)
			if err == nil {
				r.Later(func() { t.Close() })
			}
			return t, err
		})
	}
	if location == job.Edges {
		options.Partitions, options.Format = job.Partitions, job.InputFormat
	}
	t, err := open()
	if err == nil && location != job.Edges {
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
		return !slices.ContainsFunc(t.Files(), func(file storage.Object) bool { return strings.Contains("/"+file.Name, "/"+key+"=") })
	})
}

// selection is a source with the columns that a command wants from it.
type selection struct {
	Source
	columns []Column
	names   []string // in the table; "" for an absent column
	wants   []table.Want
	skip    bool // bad rows
}

func (s Source) selecting(r *run.Run, columns []Column) (*selection, error) {
	names, err := matchAll(s.Location, s.Table, columns)
	if err != nil {
		return nil, err
	}
	sel := &selection{Source: s, columns: slices.Clone(columns), names: names, skip: r.Job.OnBadRow == "skip"}
	for i, name := range names {
		sel.columns[i].Allowed = columns[i].Allowed.orFinite()
		if name != "" {
			sel.wants = append(sel.wants, table.Want{Name: name, As: columns[i].As})
		}
	}
	return sel, nil
}

func (s *selection) has(column int) bool { return s.names[column] != "" }

func (s *selection) bytes() (total int64) {
	for _, file := range s.Table.Files() {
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
	checksum uint32
	bytes    int64
}

func (sc scanner[T]) scan(ctx context.Context, r *run.Run, s *selection) (*run.Input, error) {
	input := r.NewInput(s.Role, s.Table.Files())
	phase := r.Monitor.Start("read "+s.Role, s.bytes())
	var firstBad run.Rejection
	var chunkStart int64
	err := pipeline.Stages[table.Chunk, scanned[T]]{
		Source: s.Table.Chunks(ctx, s.wants), Workers: r.Workers, Backlog: batchesPerBlock * r.Backlog(),
		Work: func(ctx context.Context, worker int, chunk table.Chunk, emit func(scanned[T]) error) error {
			checksum, err := s.read(ctx, chunk, sc.chunks != nil, func(b *batch) error {
				return emit(scanned[T]{prepared: sc.prepare(worker, b), rows: b.span, rejected: b.rejected})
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
			input.Rows += int64(out.rows)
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
	s.use(r, input, s.Table.Warnings(), firstBad)
	return input, nil
}

// use gives the run an input that has been read to its end, and the warnings about it.
func (s *selection) use(r *run.Run, input *run.Input, warnings []string, firstBad run.Rejection) {
	input.Columns = map[string]string{}
	for i, c := range s.columns {
		if s.has(i) {
			input.Columns[c.Name] = s.names[i]
		}
	}
	for _, warning := range warnings {
		r.Warn("%s", warning)
	}
	if input.Rejected > 0 {
		r.Warn("skipped %s of %s; the first is %s", words.Count(input.Rejected, "bad row"), s.Role, describe(firstBad))
	}
	r.Use(input)
}
