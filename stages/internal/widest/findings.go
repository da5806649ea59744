package widest

import (
	"context"
	"encoding/binary"
	"math"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// findings are what the pass over the edges keeps for the tolerances table.
type findings struct {
	*analysis
	// rivals are grouped by gate. For the dense layout, each gate has a group for each slice of the edges.
	rivals *run.Exchange
	slices int
	// usedIDs has the edge_id of each of the uses. It is nil if the table needs no ids.
	usedIDs *column.Vector
}

func (a *analysis) newFindings(dense bool) *findings {
	f := &findings{analysis: a, slices: 1}
	if dense {
		f.slices = a.tables.DenseSlices()
	} else if a.Edges.ID != nil {
		f.usedIDs = &column.Vector{Kind: a.Edges.ID.Kind}
	}
	held := a.Edges.Bytes() + Bytes(a.Edges.Nodes.Len(), len(a.routes))
	f.rivals = a.run.NewExchange(a.gates.Len()*f.slices, max(a.run.Spare(held), a.run.MemoryLimit/16))
	return f
}

func (f *findings) group(gate int32, slice int) int32 { return gate*int32(f.slices) + int32(slice) }

// gatherIn has a cluster's pass over the edges hand on what keep stores.
func (f *findings) gatherIn(split *run.Split[load.Part]) {
	split.Sends = f.rivals
	if f.usedIDs == nil {
		return
	}
	split.Totals = append(split.Totals, run.NewTotals(func() column.Vector {
		taken := *f.usedIDs
		*f.usedIDs = column.Vector{Kind: taken.Kind}
		return taken
	}, func(_ int, taken column.Vector) {
		for i := range taken.Len() {
			f.usedIDs.AppendFrom(&taken, i)
		}
	}))
}

// fetch gets a cluster's task the rivals of the pieces from to to-1 of a table. Each is a slice of one pair's edges.
func (f *findings) fetch(ctx context.Context, from, to int, pairOf func(int) int) error {
	var groups []int32
	for piece := from; piece < to; piece++ {
		if gate := f.gates.Of(pairOf(piece)); gate >= 0 {
			groups = append(groups, f.group(gate, piece%f.slices))
		}
	}
	return f.rivals.Fetch(ctx, groups)
}

const edgeBytes = 24

// rivalBatch is some rivals on their way to being stored.
type rivalBatch struct {
	records []byte
	entries []rivalEntry
}

type rivalEntry struct {
	group int32
	end   int // of its record
}

var rivalBatches = sync.Pool{New: func() any { return new(rivalBatch) }}

// keep copies what is needed of some rows of the edges table, and returns the step that stores it, in order.
func (f *findings) keep(edges *results.Edges, gates []int32) func() error {
	batch := rivalBatches.Get().(*rivalBatch)
	records, entries := batch.records[:0], batch.entries[:0]
	var usedIDs column.Vector
	for i, gate := range gates {
		edge, slice := &edges.List[i], 0
		if gate < 0 {
			if f.usedIDs != nil {
				usedIDs.AppendFrom(&edges.IDs, i)
			}
			continue
		}
		records = binary.LittleEndian.AppendUint64(records, uint64(edge.Row))
		records = binary.LittleEndian.AppendUint64(records, uint64(edge.Src)<<32|uint64(edge.Dst))
		records = binary.LittleEndian.AppendUint64(records, math.Float64bits(edge.Weight))
		if f.usedIDs != nil {
			records = edges.IDs.Format(records, i)
		}
		if f.slices > 1 {
			e, _ := f.Edges.Find(edge.Row)
			slice = e / results.DenseSlice
		}
		entries = append(entries, rivalEntry{f.group(gate, slice), len(records)})
	}
	*batch = rivalBatch{records, entries}
	return func() error {
		defer rivalBatches.Put(batch)
		for i := range usedIDs.Len() {
			f.usedIDs.AppendFrom(&usedIDs, i)
		}
		start := 0
		for _, e := range entries {
			if err := f.rivals.Add(e.group, records[start:e.end]); err != nil {
				return err
			}
			start = e.end
		}
		return nil
	}
}

// addRivals appends pair i's rivals in a slice of the edges, by row, and calls added after each.
func (f *findings) addRivals(i, slice int, edges *results.Edges, added func() error) error {
	gate := f.gates.Of(i)
	if gate < 0 {
		return nil
	}
	allowed := f.gates.Range(gate)
	return f.rivals.Each(f.group(gate, slice), func(record []byte) error {
		ends := binary.LittleEndian.Uint64(record[8:])
		edges.List = append(edges.List, kernels.RangedEdge{Range: allowed, Edge: kernels.Edge{
			Row: int64(binary.LittleEndian.Uint64(record)), Src: int32(ends >> 32), Dst: int32(ends),
			Weight: math.Float64frombits(binary.LittleEndian.Uint64(record[16:]))}})
		switch {
		case f.usedIDs == nil:
		case f.usedIDs.Kind == column.Int:
			id, _ := column.ParseInt(record[edgeBytes:])
			edges.IDs.AppendInt(id)
		default:
			edges.IDs.ToText()
			edges.IDs.AppendText(record[edgeBytes:])
		}
		return added()
	})
}
