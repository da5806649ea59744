package load

import (
	"context"

	"github.com/edgetol/edgetol/io/fault"
)

// Sample is what a dry run learns of the edge table from its first chunk. ReadEdges returns it as an error, which
// stops the command before any work.
type Sample struct {
	// Rows is exact if Counted, and otherwise scaled up from the first chunk.
	Rows    int64
	Counted bool
	// Columns are the names in the table of those that would be used.
	Columns []string
	Spec    EdgeSpec
}

func (*Sample) Error() string { return "a dry run reads no more of the edges" }

func sampleEdges(ctx context.Context, selected *selection, spec EdgeSpec) error {
	sample := &Sample{Spec: spec, Counted: true}
	for _, want := range selected.wants {
		sample.Columns = append(sample.Columns, want.Name)
	}
	var firstBytes int64
	for chunk, err := range selected.Table.Chunks(ctx, selected.wants) {
		if err != nil {
			return err
		}
		if sample.Rows > 0 {
			sample.Rows, sample.Counted = int64(float64(sample.Rows)*float64(selected.bytes())/float64(max(firstBytes, 1))), false
			break
		}
		firstBytes = chunk.Bytes()
		if _, err := selected.read(ctx, chunk, false, func(b *batch) error { sample.Rows += int64(b.span); return nil }); err != nil {
			return err
		}
	}
	if rows, known := selected.Table.Rows(); known {
		sample.Rows, sample.Counted = rows, true
	}
	if sample.Rows == 0 {
		return fault.Input("%s has no edges; add a row for each edge", selected.Location)
	}
	return sample
}
