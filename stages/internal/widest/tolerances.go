package widest

import (
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// sparseRows counts pair i's rows in the sparse table.
func (f *findings) sparseRows(i int) int64 {
	rows := int64(f.routes[i].Hops)
	if gate := f.gates.Of(i); gate >= 0 {
		rows += f.rivals.Count(gate)
	}
	return rows
}

func (f *findings) appendSparse(rows *run.Rows, i int, edges *results.Edges) error {
	edges.Reset()
	edges.List = f.Index.Steps(&f.routes[i], edges.List)
	if f.usedIDs != nil {
		for _, step := range edges.List {
			edges.IDs.AppendFrom(f.usedIDs, f.useAt(step.Row))
		}
	}
	if err := f.tables.AppendRoute(rows, i, edges); err != nil {
		return err
	}

	// One pair can have most of the network as rivals, so they go out a block at a time.
	edges.Reset()
	err := f.addRivals(i, 0, edges, func() error {
		if len(edges.List) < run.BlockRows {
			return nil
		}
		defer edges.Reset()
		return f.tables.AppendRivals(rows, i, edges)
	})
	if err != nil {
		return err
	}
	return f.tables.AppendRivals(rows, i, edges)
}

// listLimited lists pair i's route, and its rivals in a slice of the edges.
func (f *findings) listLimited(i, slice int, limited *results.Edges) error {
	limited.List = f.Index.Steps(&f.routes[i], limited.List)
	return f.addRivals(i, slice, limited, func() error { return nil })
}
