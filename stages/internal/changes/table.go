package changes

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
)

const tableName = "changes"

func texts(names ...string) []column.Field {
	fields := results.Ints(names...)
	for i := range fields {
		fields[i].Kind = column.Text
	}
	return fields
}

// The ids are always text, since they come from two results whose types may differ.
var fields = slices.Concat(texts("kind"), results.Nullable(slices.Concat(
	results.Ints("pair"), texts("pair_id"), results.Ints("edge"), texts("edge_id", "src", "dst"),
	results.Floats("before", "after", "min_weight", "max_weight"), texts("before_text", "after_text"))))

// cells returns the change's values in the order of the fields.
func (c *Change) cells() [13]any {
	return [...]any{&c.Kind, &c.Pair, &c.PairID, &c.Edge, &c.EdgeID, &c.Src, &c.Dst, &c.Before, &c.After, &c.Min, &c.Max, &c.BeforeText, &c.AfterText}
}

func (c *Change) appendTo(columns []column.Vector) {
	for i, cell := range c.cells() {
		switch cell := cell.(type) {
		case *int64:
			results.AppendRow(&columns[i], *cell)
		case *float64:
			if math.IsNaN(*cell) {
				columns[i].AppendNull()
			} else {
				columns[i].AppendFloat(*cell + 0)
			}
		case *string:
			if *cell == "" {
				columns[i].AppendNull()
			} else {
				columns[i].AppendString(*cell)
			}
		}
	}
}

func changeAt(columns []*column.Vector, row int) Change {
	change := newChange("")
	for i, cell := range change.cells() {
		if columns[i].IsNull(row) {
			continue
		}
		switch cell := cell.(type) {
		case *int64:
			*cell = columns[i].Ints[row]
		case *float64:
			*cell = columns[i].Floats[row]
		case *string:
			*cell = columns[i].String(row)
		}
	}
	return change
}

// Write adds the changes table to a run whose other tables are written, and the baseline to its manifest.
func Write(ctx context.Context, r *run.Run, baseline stored.Result) (*Digest, error) {
	c := &comparison{Machine: r.Machine, before: baseline, after: stored.Staged(r)}
	c.network, _ = r.Network.(*load.Edges)
	digest := newDigest(c.after, storage.Redact(baseline.Location))
	err := run.Write(ctx, r, run.Table[int]{Name: tableName, Fields: fields, Shards: pipeline.Count(1),
		Fill: func(ctx context.Context, _, _ int, rows *run.Rows) error {
			c.emit = func(change Change) error {
				digest.add(change)
				change.appendTo(rows.Columns)
				return rows.FlushIfFull()
			}
			return c.compare(ctx)
		}})
	digest.Notes = c.notes
	r.Manifest.Baseline = &run.BaselineRecord{Path: digest.Baseline, Finished: baseline.Manifest.Finished, Changes: digest.Counts, Notes: c.notes}
	return digest, err
}

// Between compares two finished results. It reads the later one's changes table if that is about the same baseline,
// since the run that wrote it knew all its edges.
func Between(ctx context.Context, r *run.Run, baseline, result stored.Result) (*Digest, error) {
	if record := result.Manifest.Baseline; record != nil && record.Finished.Equal(baseline.Manifest.Finished) {
		return Read(ctx, result)
	}
	defer r.Monitor.Start("compare results", 0).End()
	c := &comparison{Machine: r.Machine, before: baseline, after: result}
	digest := newDigest(result, storage.Redact(baseline.Location))
	c.emit = func(change Change) error { digest.add(change); return nil }
	err := c.compare(ctx)
	digest.Notes = c.notes
	return digest, err
}

// Read sums up a result's changes table. It returns nil if there is none.
func Read(ctx context.Context, result stored.Result) (*Digest, error) {
	record := result.Manifest.Baseline
	if record == nil {
		return nil, nil
	}
	digest := newDigest(result, record.Path)
	digest.Notes = record.Notes
	var columns []stored.Column
	for _, field := range fields {
		columns = append(columns, stored.Column{Name: field.Name, Kind: field.Kind})
	}
	return digest, result.Scan(ctx, tableName, 1, columns, func(_ int, b *stored.Batch) error {
		for row := range b.Rows {
			digest.add(changeAt(b.Columns, row))
		}
		return nil
	})
}
