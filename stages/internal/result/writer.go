// Package result writes the tables of a result and its manifest. Package stored, below it, reads them back.
package result

import (
	"context"
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Writer stages the files of one run's result. Publishing them is up to the owner of the staging area.
type Writer struct {
	// Manifest grows as the command runs. Snapshot adds what the run knows.
	Manifest Manifest
	// Census is set by an analysis of routes, once it knows them.
	Census Census

	run     *run.Run
	staging *storage.Staging // nil if nothing is written
	cluster *distribute.Member
	options table.WriteOptions
	// streamTo gets the table of --stdout, by way of streamed. unwanted are the tables that were made and dropped.
	streamTo io.Writer
	streamed *table.Writer
	unwanted []string
	// summarizes is set if what is staged is only for a summary.
	summarizes bool
	// unrecorded add the tables that a cluster's tasks have written to the manifest. Only the worker that finishes the
	// run calls them.
	unrecorded []func(context.Context) error
	// stepPhases are the times of a cluster's steps. They take the place of this worker's first few, ownPhases.
	stepPhases []pipeline.PhaseTime
	ownPhases  int
}

// NewWriter returns a writer of a result or an index, as format says. staging is nil for a run that writes nothing, and
// cluster is nil on one machine.
func NewWriter(r *run.Run, format string, staging *storage.Staging, cluster *distribute.Member) *Writer {
	w := &Writer{Manifest: newManifest(r.Job, format), run: r, staging: staging, cluster: cluster, options: writeOptions(&r.Job)}
	if format == IndexFormat {
		w.options.Format, w.Manifest.Checksums = table.Arrow, map[string]uint32{}
	}
	return w
}

func writeOptions(job *spec.Job) table.WriteOptions {
	return table.WriteOptions{Format: table.Format(job.Format), RawCSV: job.RawCSV, PlainParquet: job.ParquetEncoding == "plain"}
}

// Writes reports whether the run writes a result or streams a table. If not, tables that no summary needs can be skipped.
func (w *Writer) Writes() bool { return (w.staging != nil && !w.summarizes) || w.streamTo != nil }

// StageSummary has a run that writes no result stage its tables in a scratch area, which is never committed.
func (w *Writer) StageSummary(scratch *storage.Staging) {
	w.staging, w.summarizes, w.options = scratch, true, table.WriteOptions{Format: table.Parquet}
}

// Summarizes reports whether the tables are only for a summary. If so, the edges outside the solution may be left out.
func (w *Writer) Summarizes() bool { return w.summarizes }

// Location returns where the result will be published.
func (w *Writer) Location() string { return w.run.Job.Out }

// Staged returns the location from which a finished file of the result can be read before it is committed.
func (w *Writer) Staged(name string) string { return w.staging.Staged(name) }

// Gather adds to the manifest the tables that a cluster's steps have written, and the times of those steps.
func (w *Writer) Gather(ctx context.Context, phases []pipeline.PhaseTime) error {
	if w.cluster == nil {
		return nil
	}
	w.stepPhases, w.ownPhases = phases, len(w.run.Monitor.Times())
	for _, record := range w.unrecorded {
		if err := record(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Snapshot returns the manifest as it would be if the run ended now.
func (w *Writer) Snapshot() Manifest {
	m := w.Manifest
	m.Inputs, m.Warnings, m.Finished = []run.InputRecord{}, w.run.Warnings, time.Now().UTC()
	for _, input := range w.run.Inputs() {
		m.Inputs = append(m.Inputs, input.InputRecord)
	}
	m.Phases = slices.Concat(w.stepPhases, w.run.Monitor.Times()[w.ownPhases:])
	return m
}

// Seal completes the Manifest, and stages the last files of the result: the rejected table and the manifest.
func (w *Writer) Seal(ctx context.Context) error {
	if w.summarizes { // nobody will see those tables
		w.staging, w.Manifest.Tables = nil, nil
	}
	if w.Writes() && w.run.Job.OnBadRow == "skip" {
		if err := w.writeRejected(ctx); err != nil {
			return err
		}
	}
	if w.Manifest = w.Snapshot(); w.staging == nil {
		if err := ctx.Err(); err != nil {
			return err
		}
		return w.endStream()
	}
	if err := w.recordSizes(ctx); err != nil {
		return err
	}
	file, err := w.staging.Create(ctx, manifestName)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(file)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(w.Manifest); err != nil {
		file.Close()
		return err
	}
	return file.Close()
}

func (w *Writer) writeRejected(ctx context.Context) error {
	inputs := w.run.Inputs()
	return Write(ctx, w, Table[int]{
		Name: "rejected", Shards: pipeline.Count(len(inputs)),
		Fields: slices.Concat(Texts("table"), Ints("row"), Texts("location", "column", "reason", "value")),
		Fill: func(_ context.Context, _, i int, rows *Rows) error {
			return inputs[i].EachRejected(func(bad run.Rejection) error {
				rows.Columns[0].AppendString(inputs[i].Table)
				rows.Columns[1].AppendInt(bad.Row)
				for c, cell := range [...]string{bad.Where, bad.Column, bad.Reason, bad.Value} {
					rows.Columns[2+c].AppendString(cell)
				}
				return rows.FlushIfFull()
			})
		},
	})
}
