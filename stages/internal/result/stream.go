package result

import (
	"context"
	"io"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/spec"
)

// StreamTo has a run that stages nothing send the table of --stdout to out, as its rows are made.
func (w *Writer) StreamTo(out io.Writer) { w.streamTo = out }

// Wants reports whether the rows of a table go anywhere but into a summary.
func (w *Writer) Wants(name string) bool {
	return (w.staging != nil && !w.summarizes) || (w.streamTo != nil && name == w.run.Job.StdoutTable)
}

// NewStream returns an encoder of rows in the job's format, and a writer that sends them to out as one file.
func NewStream(job *spec.Job, fields []column.Field, out io.Writer) (*table.Encoder, *table.Writer) {
	encoder := table.NewEncoder(fields, writeOptions(job))
	return encoder, encoder.NewStream(out)
}

// stream is Write for the table of --stdout. Seal ends it, so that a run that fails leaves no footer.
func stream[Shard any](ctx context.Context, w *Writer, t Table[Shard], count func(int64)) error {
	files := new(partFiles)
	files.encoder, files.writer = NewStream(&w.run.Job, t.Fields, w.streamTo)
	err := fill(ctx, w.run.Machine, t, files, count)
	w.streamed, w.Manifest.Tables = files.writer, append(w.Manifest.Tables, TableRecord{t.Name, files.rows})
	return err
}

func (w *Writer) endStream() error {
	switch {
	case w.streamTo == nil:
		return nil
	case w.streamed == nil:
		return NotWritten(w.run.Job.StdoutTable, w.unwanted)
	}
	return w.streamed.Close()
}

// NotWritten refuses a --stdout that is none of a job's tables.
func NotWritten(name string, tables []string) error {
	if len(tables) == 0 {
		return fault.Input("--stdout %.60q: with these options the job writes no table", name)
	}
	return fault.Input("--stdout %.60q: this job writes no such table; it has %s", name, strings.Join(tables, ", "))
}
