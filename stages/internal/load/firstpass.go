package load

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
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
}

type passWorker struct {
	arena   arena
	scratch scratchShard
	list    []int32
}

func newFirstPass(r *run.Run, selected *selection, spec EdgeSpec) *firstPass {
	p := &firstPass{Edges: &Edges{Source: selected.Source, Nodes: ids.New(), selected: selected},
		run: r, spec: spec, workers: make([]passWorker, r.Workers)}
	if selected.has(idColumn) {
		p.ID = &column.Field{Name: "edge_id"}
	}
	return p
}

func readEdges(ctx context.Context, r *run.Run, selected *selection, spec EdgeSpec) (*Edges, error) {
	if r.Job.MergeParallel != "" {
		spec.Fold, spec.BytesPerEdge = nil, spec.BytesPerEdge+mergeBytesPerEdge
	}
	p := newFirstPass(r, selected, spec)
	if !spec.Directed && r.Job.MergeParallel == "" {
		p.mirrors = new(mirrorSample)
	}
	reader := scanner[*Block]{prepare: p.prepare, take: p.take}
	if spec.Fold != nil {
		reader.chunks = &p.chunks
	} else if rows, known := selected.Table.Rows(); known {
		if err := p.mustFit(rows, 16*rows); err != nil {
			return nil, err
		}
	}

	var err error
	if p.input, err = reader.scan(ctx, r, selected); err != nil {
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
	p.blocks = append(p.blocks, block)
	p.held += block.bytes()

	if p.spec.Fold == nil {
		return p.mustFit(p.Total, p.held)
	}
	return p.foldIfFull()
}

func (p *firstPass) nodeBytes() int64 {
	// The dictionary doubles as it grows.
	return p.spec.Bytes + 2*p.Nodes.Bytes() + p.spec.BytesPerNode*int64(p.Nodes.Len()) + 16*int64(len(p.Missing))
}

// mustFit refuses a table that must be in memory and cannot be.
func (p *firstPass) mustFit(rows, bytes int64) error {
	if rows > math.MaxInt32/2 {
		return fault.Input("%s has more than %s rows, the limit of all but the plain undirected widest; split it by component",
			p.Location, humanize.Comma(math.MaxInt32/2))
	}
	// The blocks are copied into flat arrays.
	need := p.nodeBytes() + max(2*bytes, bytes+rows*p.spec.BytesPerEdge)
	return p.run.Require(need, fmt.Sprintf("%s of %s, all held at once,", summary.Count(rows, "edge"), p.Location))
}

func (p *firstPass) foldIfFull() error {
	// Folding costs as much as reading a few edges a node, so there must be room for some.
	nodes := int64(p.Nodes.Len())
	if need := p.nodeBytes() + 32*nodes; p.run.Spare(need) < 0 {
		what := fmt.Sprintf("the %s in the first %s of %s", summary.Count(nodes, "node"), summary.Count(p.Total, "row"), p.Location)
		if rows, known := p.Table.Rows(); known && rows > p.Total {
			most := float64(need) * float64(rows) / float64(p.Total)
			what += fmt.Sprintf(" (%s if new nodes keep coming at this rate)", p.run.LimitFor(int64(most)))
		}
		return p.run.Require(need, what)
	}
	// Folding needs scratch memory in proportion to the edges held.
	if p.held+p.held/2 < p.run.Spare(p.nodeBytes()) {
		return nil
	}
	if !p.streamed {
		p.run.Monitor.Note("The edges do not fit in memory, so they will be read twice.")
	}
	return p.fold()
}

func (p *firstPass) fold() error {
	p.streamed, p.held = true, 0
	sieve, err := p.spec.Fold(p.Nodes.Len(), p.Unfolded())
	p.sieve.Store(&sieve)
	return err
}
