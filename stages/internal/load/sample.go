package load

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Sample is what a dry run learns of the edge table from its first chunk.
type Sample struct {
	// Rows is exact if Counted, and otherwise scaled up from the first chunk.
	Rows    int64
	Counted bool
	// Nodes counts those of the first chunk, which are all if Whole.
	Nodes int
	Whole bool
	// Columns are the names in the table of those that would be used.
	Columns []string
}

// SampleEdges finds the columns of --edges, and checks its first chunk.
func SampleEdges(ctx context.Context, r *run.Run, spec EdgeSpec) (*Sample, error) {
	selected, err := selectEdges(ctx, r, spec)
	if err != nil {
		return nil, err
	}
	release, err := selected.reserveBuffers(ctx, r, 0)
	if err != nil {
		return nil, err
	}
	defer release()
	selected.warn(r)
	sample := &Sample{Counted: true}
	for _, s := range selected {
		for _, name := range s.names {
			if name != "" && !slices.Contains(sample.Columns, name) {
				sample.Columns = append(sample.Columns, name)
			}
		}
	}
	var firstBytes int64
	nodes := ids.New()
	count := func(b *batch) error {
		numbers := make([]int32, b.columns[srcColumn].Len())
		nodes.Add(b.columns[srcColumn], numbers)
		nodes.Add(b.columns[dstColumn], numbers)
		sample.Rows, sample.Nodes = sample.Rows+int64(b.span), nodes.Len()
		return nil
	}
	for chunk, err := range selected.chunks(ctx) {
		if err != nil {
			return nil, err
		}
		if sample.Rows > 0 {
			sample.Rows, sample.Counted = int64(float64(sample.Rows)*float64(selected.bytes())/float64(max(firstBytes, 1))), false
			break
		}
		firstBytes = chunk.Bytes()
		if _, err := chunk.from.read(ctx, chunk.Chunk, false, count); err != nil {
			return nil, err
		}
	}
	sample.Whole = sample.Counted
	if rows, known := selected.rows(); known {
		sample.Rows, sample.Counted = rows, true
	}
	if sample.Rows == 0 {
		return nil, selected.source().errNoEdges()
	}
	return sample, nil
}
