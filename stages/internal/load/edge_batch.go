package load

import (
	"slices"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// The places of the edge table's columns in a batch. A command's extra columns follow, and then those that only
// decide what a row means.
const (
	srcColumn = iota
	dstColumn
	weightColumn
	idColumn
	reverseColumn
	directionColumn
	extraColumns
)

// EdgeBatch is a batch of the edge table whose nodes have numbers.
type EdgeBatch struct {
	kernels.Shard
	// IDs has the edges' ids, or is nil if they have none.
	IDs *column.Vector

	extra []*column.Vector
	// oneWay says of each edge whether it is, and reverse has its reverse weight. Either is nil if no table says.
	oneWay  []bool
	reverse *column.Vector
	extent  extent
	// unknown has the names of the ends that had no number when the batch was read: by edge, the source first.
	unknown  *column.Vector
	textEnds bool
	// leftOut has the same for the rows that are left out.
	leftOut []*column.Vector
}

func (b *EdgeBatch) bytes() int64 {
	size := int64(16*b.Len()+8*len(b.Rows)) + sizeOf(b.IDs) + int64(len(b.oneWay))
	for _, values := range b.extra {
		size += sizeOf(values)
	}
	if b.reverse != nil { // each row may become two edges, which are made while it is held
		size += 2*size + 24*int64(b.Len())
	}
	return size
}

// pick returns a copy of some of the edges.
func (b *EdgeBatch) pick(picked []int) *EdgeBatch {
	some := &EdgeBatch{Shard: newShard(len(picked)), IDs: pickValues(b.IDs, picked)}
	some.Rows = make([]int64, len(picked))
	for i, e := range picked {
		some.Src[i], some.Dst[i], some.Weight[i], some.Rows[i] = b.Src[e], b.Dst[e], b.Weight[e], b.Row(e)
		if b.oneWay != nil {
			some.oneWay = append(some.oneWay, b.oneWay[e])
		}
	}
	for _, values := range b.extra {
		some.extra = append(some.extra, pickValues(values, picked))
	}
	return some
}

// number fills the shard from a batch, as far as the nodes are known. Its rows count from the start of the batch.
func number(shard *kernels.Shard, b *batch, nodes *ids.Dictionary) (allKnown bool) {
	for e, weight := range b.columns[weightColumn].Floats {
		shard.Weight[e] = weight + 0 // -0 is 0
	}
	shard.Rows = b.kept
	srcKnown := nodes.Find(b.columns[srcColumn], shard.Src)
	return nodes.Find(b.columns[dstColumn], shard.Dst) && srcKnown
}

func startAt(shard *kernels.Shard, first int64) {
	shard.First = first
	for e := range shard.Rows {
		shard.Rows[e] += first
	}
}

var unknownNames = sync.Pool{New: func() any { return new(column.Vector) }}

// noteUnknown keeps the names of the ends that have no number yet.
func (b *EdgeBatch) noteUnknown(src, dst *column.Vector) {
	b.unknown = unknownNames.Get().(*column.Vector)
	if !b.textEnds {
		b.unknown.Reset(column.Int)
		names := slices.Grow(b.unknown.Ints, 2*b.Len())
		for e := range b.Src {
			if b.Src[e] == ids.Unknown {
				names = append(names, src.Ints[e])
			}
			if b.Dst[e] == ids.Unknown {
				names = append(names, dst.Ints[e])
			}
		}
		b.unknown.Ints = names
		return
	}
	b.unknown.Reset(column.Text)
	for e := range b.Src {
		if b.Src[e] == ids.Unknown {
			b.unknown.AppendFrom(src, e)
		}
		if b.Dst[e] == ids.Unknown {
			b.unknown.AppendFrom(dst, e)
		}
	}
}

// addUnknown numbers those ends. Batches do it in order, so nodes are numbered as they first appear in the table.
func (b *EdgeBatch) addUnknown(nodes *ids.Dictionary, numbers []int32) {
	nodes.Add(b.unknown, numbers)
	for e := range b.Src {
		if b.Src[e] == ids.Unknown {
			b.Src[e], numbers = numbers[0], numbers[1:]
		}
		if b.Dst[e] == ids.Unknown {
			b.Dst[e], numbers = numbers[0], numbers[1:]
		}
	}
	unknownNames.Put(b.unknown)
	b.unknown = nil
}

// arena cuts shards from slabs that are large enough for huge pages.
type arena struct {
	free          kernels.Shard
	slab, largest int // edges
}

func (a *arena) take(edges int) kernels.Shard {
	if a.free.Len() < edges {
		a.slab = max(edges, min(4*a.slab, a.largest))
		a.free = newShard(a.slab)
	}
	taken := a.free.Slice(0, edges)
	a.free = a.free.Slice(edges, a.free.Len())
	return taken
}

func newShard(edges int) kernels.Shard {
	ends := flat.Make[int32](2 * edges)
	return kernels.Shard{Src: ends[:edges:edges], Dst: ends[edges:], Weight: flat.Make[float64](edges)}
}

// scratchShard is memory for one batch at a time.
type scratchShard struct{ whole kernels.Shard }

func (s *scratchShard) take(edges int) kernels.Shard {
	if s.whole.Len() < edges {
		s.whole = newShard(edges)
	}
	return s.whole.Slice(0, edges)
}
