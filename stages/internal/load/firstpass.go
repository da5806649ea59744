package load

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// firstPass reads the edge table into blocks. Workers look up the nodes; only new nodes wait for the ordered step.
type firstPass struct {
	*Edges
	run     *run.Run
	spec    EdgeSpec
	mirrors *mirrorSample // nil if mirrored rows do not matter
	sieve   atomic.Pointer[Sieve]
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

func newFirstPass(r *run.Run, selected *selection, spec EdgeSpec) *firstPass {
	p := &firstPass{Edges: &Edges{Source: selected.Source, Nodes: ids.New(), selected: selected},
		run: r, spec: spec, workers: make([]passWorker, r.Workers)}
	for w := range p.workers {
		p.workers[w].arena.largest = int(min(r.MemoryLimit/512/int64(r.Workers), 1<<20))
	}
	if selected.has(idColumn) {
		p.ID = &column.Field{Name: "edge_id"}
	}
	return p
}

func readEdges(ctx context.Context, r *run.Run, selected *selection, spec EdgeSpec) (*Edges, error) {
	if r.Job.MergeParallel != "" {
		spec.Fold, spec.BytesPerEdge = nil, spec.BytesPerEdge+mergeBytesPerEdge
	}
	var bytesPerRow int64
	if spec.Fold == nil {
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
	if !spec.Directed && r.Job.MergeParallel == "" {
		p.mirrors = new(mirrorSample)
	}
	reader := scanner[*Block]{prepare: p.prepare, take: p.take}
	if spec.Fold != nil {
		reader.chunks = &p.chunks
	} else if rows, known := selected.Table.Rows(); known {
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
		return nil, p.errNoEdges()
	}
	if p.mirrors != nil && p.mirrors.mostlyMirrored() {
		r.Warn(mirrorWarning, p.Location, mirrorAdvice(&r.Job))
	}
	if r.Job.MergeParallel != "" {
		err = p.mergeParallel(r.Job.MergeParallel, spec.Directed)
	}
	return p.Edges, err
}

func (s Source) errNoEdges() error {
	return fault.Input("%s has no edges; add a row for each edge", s.Location)
}

func (s Source) errManyNodes() error {
	return fault.Input("%s has more than %s nodes, which is the limit; split it by component", s.Location, humanize.Comma(ids.Most))
}

func (p *firstPass) prepare(worker int, b *batch) *Block {
	w, sieve := &p.workers[worker], p.sieve.Load()
	src, dst := b.columns[srcColumn], b.columns[dstColumn]
	block := &Block{extent: b.extent(), textEnds: src.Kind == column.Text || dst.Kind == column.Text}
	if sieve == nil {
		block.Shard = w.arena.take(b.len())
	} else {
		block.Shard = w.scratch.take(b.len())
	}
	allKnown := number(&block.Shard, b, p.Nodes)
	if !allKnown {
		block.noteUnknown(src, dst)
	} else if p.mirrors != nil {
		p.mirrors.add(&block.Shard)
	}
	if id := b.columns[idColumn]; sieve != nil && id != nil {
		block.IDs = &column.Vector{Kind: id.Kind} // the next pass reads the values
	} else {
		block.IDs = clone(id)
	}
	for _, values := range b.columns[extraColumns:] {
		block.extra = append(block.extra, clone(values))
	}

	switch all := block.Shard; {
	case sieve == nil:
	case allKnown:
		w.list = (*sieve)(&all, w.list[:0])
		block.Shard = w.arena.take(len(w.list))
		block.Rows = make([]int64, len(w.list))
		for i, e := range w.list {
			block.Src[i], block.Dst[i], block.Weight[i], block.Rows[i] = all.Src[e], all.Dst[e], all.Weight[e], all.Row(int(e))
		}
	default:
		w.scratch = scratchShard{} // the block keeps it
	}
	return block
}

func (p *firstPass) take(block *Block, first int64) error {
	if block.textEnds && p.Nodes.Names().Kind != column.Text {
		// Text ids come back as text, even if every one of them was seen before as an integer.
		p.Nodes.Add(&column.Vector{Kind: column.Text}, nil)
	}
	if block.unknown != nil {
		if p.Nodes.Len()+block.unknown.Len() > ids.Most {
			return p.errManyNodes()
		}
		p.numbers = slices.Grow(p.numbers[:0], block.unknown.Len())[:block.unknown.Len()]
		block.addUnknown(p.Nodes, p.numbers)
		if p.mirrors != nil {
			p.mirrors.add(&block.Shard)
		}
	}
	if block.IDs != nil && block.IDs.Kind == column.Text {
		p.ID.Kind = column.Text
	}
	startAt(&block.Shard, first)
	p.add(block.extent, first)
	block.extent = extent{}
	p.held += block.bytes()
	if !p.overSince.IsZero() || p.run.Spare(p.need(p.Total, p.held)) < 0 {
		return p.survey()
	}
	p.blocks = append(p.blocks, block)
	if p.spec.Fold == nil {
		return p.checkRows(p.Total)
	}
	return p.foldIfFull()
}
