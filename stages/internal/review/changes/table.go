package changes

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

const tableName = "changes"

// The ids are always text, since they come from two results whose types may differ.
var fields = slices.Concat(result.Texts("kind"), result.Nullable(slices.Concat(
	result.Ints("pair"), result.Texts("pair_id"), result.Ints("edge"), result.Texts("edge_id", "src", "dst"),
	result.Floats("before", "after", "min_weight", "max_weight"), result.Texts("before_text", "after_text"))))

// cells returns the change's values in the order of the fields.
func (c *Change) cells() [13]any {
	return [...]any{&c.Kind, &c.Pair, &c.PairID, &c.Edge, &c.EdgeID, &c.Src, &c.Dst, &c.Before, &c.After, &c.Min, &c.Max, &c.BeforeText, &c.AfterText}
}

func (c *Change) appendTo(columns []column.Vector) {
	for i, cell := range c.cells() {
		switch cell := cell.(type) {
		case *int64:
			result.AppendRow(&columns[i], *cell)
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

// Today is a run whose other tables are written.
type Today struct {
	analysis.Result
	run.Machine
	// Network has all its edges, and Needs says what memory the analysis takes beside them.
	Network *load.Edges
	Needs   load.EdgeSpec
}

// Write adds the changes table to a result, and the baseline to its manifest.
func Write(ctx context.Context, out *result.Writer, today Today, baseline stored.Result) (*Digest, error) {
	c, err := newComparison(ctx, today.Machine, baseline, today.Result)
	if err != nil {
		return nil, err
	}
	c.network, c.held = today.Network, 2*today.Network.Bytes()+today.Needs.Bytes+today.Needs.BytesPerNode*int64(today.Network.Nodes.Len())
	digest := newDigest(today.Result, storage.Redact(baseline.Location), c.before.Manifest.ZeroIsCut)
	err = result.Write(ctx, out, result.Table[int]{Name: tableName, Fields: fields, Shards: pipeline.Count(1),
		Fill: func(ctx context.Context, _, _ int, rows *result.Rows) error {
			c.emit = func(change Change) error {
				digest.add(change)
				change.appendTo(rows.Columns)
				return rows.FlushIfFull()
			}
			return c.compare(ctx)
		}})
	digest.Notes, digest.Undecided, digest.otherUnit = c.notes, c.undecided, c.otherUnit
	out.Manifest.Baseline = &result.BaselineRecord{Path: digest.Baseline, Finished: baseline.Manifest.Finished, Changes: digest.Counts, Notes: c.notes,
		ZeroIsCut: digest.zeroWasCut, OtherUnit: c.otherUnit}
	return digest, err
}

// Between compares two finished results. It reads the later one's changes table if that is about the same baseline,
// since the run that wrote it knew all its edges.
func Between(ctx context.Context, r *run.Run, baseline stored.Result, later analysis.Result) (*Digest, error) {
	if record := later.Manifest.Baseline; record != nil && record.Finished.Equal(baseline.Manifest.Finished) {
		return Read(ctx, later)
	}
	defer r.Monitor.Start("compare results", 0).End()
	c, err := newComparison(ctx, r.Machine, baseline, later)
	if err != nil {
		return nil, err
	}
	digest := newDigest(later, storage.Redact(baseline.Location), c.before.Manifest.ZeroIsCut)
	c.emit = func(change Change) error { digest.add(change); return nil }
	err = c.compare(ctx)
	digest.Notes, digest.otherUnit = c.notes, c.otherUnit
	return digest, err
}

// Read sums up a result's changes table. It returns nil if there is none.
func Read(ctx context.Context, r analysis.Result) (*Digest, error) {
	record := r.Manifest.Baseline
	if record == nil {
		return nil, nil
	}
	digest := newDigest(r, record.Path, record.ZeroIsCut)
	digest.Notes, digest.otherUnit = record.Notes, record.OtherUnit
	var columns []stored.Column
	for _, field := range fields {
		columns = append(columns, stored.Column{Name: field.Name, Kind: field.Kind})
	}
	return digest, r.Scan(ctx, tableName, 1, columns, func(_ int, b *stored.Batch) error {
		for row := range b.Rows {
			digest.add(changeAt(b.Columns, row))
		}
		return nil
	})
}
