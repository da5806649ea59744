package widest

import (
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// sparseRows counts pair i's rows in the sparse table.
func (f *rivals) sparseRows(i int) int64 {
	rows := int64(f.routes[i].Hops)
	if gate := f.gates.Of(i); gate >= 0 {
		rows += f.byGate.Count(gate)
	}
	return rows
}

func (f *rivals) appendSparse(rows *result.Rows, i int, edges *tables.Edges) error {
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
		if len(edges.List) < result.BlockRows {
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
func (f *rivals) listLimited(i, slice int, limited *tables.Edges) error {
	limited.List = f.Index.Steps(&f.routes[i], limited.List)
	return f.addRivals(i, slice, limited, func() error { return nil })
}
