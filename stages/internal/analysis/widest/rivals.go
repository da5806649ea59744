package widest

import (
	"context"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis/index"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/distribute"
)

// rivals are the edges off the routes that have a limit. The pass over the edges keeps them for the tolerances table.
type rivals struct {
	*routed
	// byGate has a record for each, with its id as text. For the dense layout, each gate has
	// a group for each slice of the edges.
	byGate *distribute.Shuffle[kernels.Edge]
	slices int
	// usedIDs has the edge_id of each of the uses. It is nil if the table needs no ids.
	usedIDs *column.Vector
}

func (a *routed) newRivals(dense bool) *rivals {
	f := &rivals{routed: a, slices: 1}
	if dense {
		f.slices = a.tables.DenseSlices()
	} else if a.Edges.ID != nil {
		f.usedIDs = &column.Vector{Kind: a.Edges.ID.Kind}
	}
	held := a.Edges.Bytes() + index.Bytes(a.Edges.Nodes.Len(), len(a.routes))
	f.byGate = distribute.NewShuffle[kernels.Edge](a.gates.Len()*f.slices, max(a.env.Spare(held), a.env.MemoryLimit/16))
	return f
}

func (f *rivals) group(gate int32, slice int) int32 { return gate*int32(f.slices) + int32(slice) }

// outputs are what keep stores, for a cluster to hand on.
func (f *rivals) outputs() []distribute.Output {
	if f.usedIDs == nil {
		return []distribute.Output{f.byGate}
	}
	return []distribute.Output{f.byGate, distribute.Totals[column.Vector]{Gathered: f.usedIDs, Merge: func(_ int, ids *column.Vector) { f.addUsed(ids) }}}
}

func (f *rivals) addUsed(ids *column.Vector) {
	for i := range ids.Len() {
		f.usedIDs.AppendFrom(ids, i)
	}
}

// fetch gets a cluster's task the rivals of the units from to to-1 of a table. Each is a slice of one pair's edges.
func (f *rivals) fetch(ctx context.Context, from, to int, pairOf func(int) int) error {
	var groups []int32
	for unit := from; unit < to; unit++ {
		if gate := f.gates.Of(pairOf(unit)); gate >= 0 {
			groups = append(groups, f.group(gate, unit%f.slices))
		}
	}
	return f.byGate.Fetch(ctx, groups)
}

// rivalBatch is some rivals on their way to being stored.
type rivalBatch struct {
	entries []rivalEntry
	ids     []byte
}

type rivalEntry struct {
	edge  [1]kernels.Edge
	group int32
	idEnd int
}

var rivalBatches = sync.Pool{New: func() any { return new(rivalBatch) }}

// keep copies what is needed of some rows of the edges table, and returns the step that stores it, in order.
func (f *rivals) keep(edges *tables.Edges, gates []int32) func() error {
	batch := rivalBatches.Get().(*rivalBatch)
	entries, ids := batch.entries[:0], batch.ids[:0]
	var usedIDs column.Vector
	for i, gate := range gates {
		edge, slice := &edges.List[i], 0
		if gate < 0 {
			if f.usedIDs != nil {
				usedIDs.AppendFrom(&edges.IDs, i)
			}
			continue
		}
		if f.usedIDs != nil {
			ids = edges.IDs.Format(ids, i)
		}
		if f.slices > 1 {
			e, _ := f.Edges.Find(edge.Row)
			slice = e / tables.DenseSlice
		}
		entries = append(entries, rivalEntry{[1]kernels.Edge{edge.Edge}, f.group(gate, slice), len(ids)})
	}
	*batch = rivalBatch{entries, ids}
	return func() error {
		defer rivalBatches.Put(batch)
		f.addUsed(&usedIDs)
		start := 0
		for i := range entries {
			e := &entries[i]
			if err := f.byGate.Add(e.group, e.edge[:], ids[start:e.idEnd]); err != nil {
				return err
			}
			start = e.idEnd
		}
		return nil
	}
}

// addRivals appends pair i's rivals in a slice of the edges, by row, and calls added after each.
func (f *rivals) addRivals(i, slice int, edges *tables.Edges, added func() error) error {
	gate := f.gates.Of(i)
	if gate < 0 {
		return nil
	}
	allowed := f.gates.Range(gate)
	return f.byGate.Each(f.group(gate, slice), func(edge []kernels.Edge, id []byte) error {
		edges.List = append(edges.List, kernels.RangedEdge{Edge: edge[0], Range: allowed})
		switch {
		case f.usedIDs == nil:
		case f.Edges.ID.Kind == column.Int:
			number, _ := column.ParseInt(id)
			edges.IDs.AppendInt(number)
		default:
			edges.IDs.ToText()
			edges.IDs.AppendText(id)
		}
		return added()
	})
}
