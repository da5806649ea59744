package load

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// firstPass reads the edge table into batches. Workers look up the nodes; only new nodes wait for the ordered step.
type firstPass struct {
	*Edges
	run     *run.Run
	spec    EdgeSpec
	mirrors *mirrorSample // nil if mirrored rows do not matter
	sieve   atomic.Pointer[sieve]
	workers []passWorker
	numbers []int32
	held    int64 // bytes
	// overSince is when the table turned out not to fit. From then on it is only measured.
	overSince time.Time
}

type passWorker struct {
	arena   arena
	scratch scratchShard
	list    []int32
}

func newFirstPass(r *run.Run, selected selections, spec EdgeSpec) *firstPass {
	p := &firstPass{Edges: &Edges{Source: selected.source(), Nodes: ids.New(), isolated: ids.New(), selected: selected},
		run: r, spec: spec, workers: make([]passWorker, r.Workers)}
	for w := range p.workers {
		p.workers[w].arena.largest = int(min(r.MemoryLimit/512/int64(r.Workers), 1<<20))
	}
	if selected.has(idColumn) {
		p.ID = &column.Field{Name: "edge_id"}
	}
	return p
}

func readEdges(ctx context.Context, r *run.Run, selected selections, spec EdgeSpec) (*Edges, error) {
	if r.Job.MergeParallel != "" {
		spec.Folder, spec.BytesPerEdge = nil, spec.BytesPerEdge+mergeBytesPerEdge
	}
	var bytesPerRow int64
	if spec.Folder == nil {
		bytesPerRow = 16 + max(16, spec.BytesPerEdge)
	}
	release, err := selected.reserveBuffers(ctx, r, bytesPerRow)
	if err != nil {
		return nil, err
	}
	p := newFirstPass(r, selected, spec)
	defer func() {
		if !p.streamed { // or else it will be read again
			release()
		}
	}()
	// Unless its rows say otherwise, a table is directed by the flag or by its own word.
	directed := selected[0].oneWay
	if (selected.areMixed() || !directed) && r.Job.MergeParallel == "" {
		p.mirrors = new(mirrorSample)
	}
	reader := scanner[*EdgeBatch]{prepare: p.prepare, units: &p.units, take: func(edges *EdgeBatch, first int64) error { return p.take(ctx, edges, first) }}
	if spec.Folder != nil {
		reader.chunks = &p.chunks
	} else if rows, known := selected.rows(); known {
		if err := p.checkRows(rows); err != nil {
			return nil, err
		}
	}

	if p.input, err = reader.scan(ctx, r, selected); err != nil {
		return nil, err
	}
	if err := p.errIfSurveyed(); err != nil {
		return nil, err
	}
	if p.Len() == 0 {
		return nil, p.errNoneLeft()
	}
	if selected.has(reverseColumn) {
		if err := p.checkRows(2 * p.Total); err != nil {
			return nil, err
		}
		p.addReverseArcs()
	}
	if p.mirrors != nil && p.mirrors.mostlyMirrored() {
		r.Warn(mirrorWarning, p.Location, spec.TwinAdvice)
	}
	if r.Job.MergeParallel != "" {
		if err := p.mergeParallel(r, directed); err != nil {
			return nil, err
		}
	}
	p.readNodeLists()
	if err := p.findNoTransit(ctx, r, spec); err != nil {
		return nil, err
	}
	p.conclude(r)
	return p.Edges, nil
}

// conclude records what network the table holds, and warns of doubtful ids.
func (e *Edges) conclude(r *run.Run) {
	e.Record = run.NetworkRecord{Direction: e.direction(), Nodes: e.Nodes.Len(), Edges: e.Len(), EdgeNumbers: e.Total,
		NoTransit: len(e.noTransit), Unit: cmp.Or(e.units.base(weightColumn), e.selected[0].unitLabel)}
	e.input.Network = &e.Record
	e.warnOfIDs(r)
}

func (e *Edges) errNoneLeft() error {
	if e.input.LeftOut > 0 {
		return fault.Input("%s has no edges left, as %s out of service, closed or not as --where asks; check those conditions",
			e.Location, words.Count(e.input.LeftOut, "row")+words.Agree(e.input.LeftOut, " is", " are"))
	}
	return e.errNoEdges()
}

func (s Source) errNoEdges() error {
	return fault.Input("%s has no edges; add a row for each edge", s.Location)
}

func (s Source) errManyNodes() error {
	return fault.Input("%s has more than %s nodes, which is the limit; split it by component", s.Location, humanize.Comma(ids.Most))
}

func (p *firstPass) prepare(worker int, b *batch) *EdgeBatch {
	w, sieve := &p.workers[worker], p.sieve.Load()
	src, dst := b.columns[srcColumn], b.columns[dstColumn]
	edges := &EdgeBatch{extent: b.extent(), textEnds: src.Kind == column.Text || dst.Kind == column.Text, leftOut: leftOutEnds(b, p.Nodes)}
	if sieve == nil {
		edges.Shard = w.arena.take(b.len())
	} else {
		edges.Shard = w.scratch.take(b.len())
	}
	if ways := b.columns[directionColumn]; ways != nil {
		edges.oneWay, edges.reverse = slices.Clone(ways.Bools), clone(b.columns[reverseColumn])
	}
	allKnown := number(&edges.Shard, b, p.Nodes)
	if !allKnown {
		edges.noteUnknown(src, dst)
	} else if p.mirrors != nil {
		p.mirrors.add(edges)
	}
	if id := b.columns[idColumn]; sieve != nil && id != nil {
		edges.IDs = &column.Vector{Kind: id.Kind} // the next pass reads the values
	} else {
		edges.IDs = clone(id)
	}
	for _, values := range b.columns[extraColumns:][:len(p.spec.Extra)] {
		edges.extra = append(edges.extra, clone(values))
	}

	switch all := edges.Shard; {
	case sieve == nil:
	case allKnown:
		w.list = (*sieve)(&all, w.list[:0])
		edges.Shard = w.arena.take(len(w.list))
		edges.Rows = make([]int64, len(w.list))
		for i, e := range w.list {
			edges.Src[i], edges.Dst[i], edges.Weight[i], edges.Rows[i] = all.Src[e], all.Dst[e], all.Weight[e], all.Row(int(e))
		}
	default:
		w.scratch = scratchShard{} // the batch keeps it
	}
	return edges
}

func (p *firstPass) take(ctx context.Context, edges *EdgeBatch, first int64) error {
	if edges.textEnds && p.Nodes.Names().Kind != column.Text {
		// Text ids come back as text, even if every one of them was seen before as an integer.
		p.Nodes.Add(&column.Vector{Kind: column.Text}, nil)
	}
	if edges.unknown != nil {
		if p.Nodes.Len()+edges.unknown.Len() > ids.Most {
			return p.errManyNodes()
		}
		p.numbers = slices.Grow(p.numbers[:0], edges.unknown.Len())[:edges.unknown.Len()]
		edges.addUnknown(p.Nodes, p.numbers)
		if p.mirrors != nil {
			p.mirrors.add(edges)
		}
	}
	if edges.IDs != nil && edges.IDs.Kind == column.Text {
		p.ID.Kind = column.Text
	}
	startAt(&edges.Shard, first)
	p.add(edges.extent, first)
	for _, names := range edges.leftOut {
		p.addIsolated(names)
	}
	edges.extent, edges.leftOut = extent{}, nil
	p.held += edges.bytes()
	if !p.overSince.IsZero() || p.run.Spare(p.need(p.Total, p.held)) < 0 {
		return p.survey()
	}
	p.batches = append(p.batches, edges)
	if p.spec.Folder == nil {
		return p.checkRows(p.Total)
	}
	return p.foldIfFull(ctx)
}
