package widest

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// Gates is plumbing: it finds the rivals of many routes in one pass over the edges. For one pair, use [Index.Solve].
//
// A route's gate is the two components, of edges strictly wider than the route, that hold its ends. Its rivals are the
// edges off it that cross from one to the other. An edge crosses at most one gate. Gates are numbered from 0, and a
// Gates is safe for concurrent use.
type Gates struct {
	index   *Index
	ofRoute []int32
	width   []float64 // by gate
	// line has only the gaps around the sides of the gates. No other gap can change which gate an edge crosses.
	line    *forest.CoarseLine
	segment []int32 // by node
	// A gate whose sides are neighbours on the line is named by the rank of the one gap between them.
	// Only ties make the other kind.
	gaps        []gap // by rank
	nonAdjacent intervalTable
	// inSmallSide has a bit for each node in the smaller side of some gate. It fits the cache and rules out most edges.
	inSmallSide []uint64
}

// gap has all that an edge needs to know of its bottleneck on the line, in one read.
type gap struct {
	width    float64 // set if a gate has it
	tieStart int32
	gate     int32
}

// Gates is plumbing. It numbers the gates of the routes, in O(n + k).
func (x *Index) Gates(routes []Route) *Gates {
	cuts := forest.NewBits(x.base.Nodes)
	for i := range routes {
		for _, side := range routes[i].sides {
			cuts.Set(side.From)
			cuts.Set(side.To)
		}
	}
	line := x.base.Line.Coarsen(cuts)
	g := &Gates{index: x, line: line, ofRoute: flat.Filled[int32](len(routes), forest.None), gaps: flat.Make[gap](line.Ranks() + 1)}
	for rank := range int32(line.Ranks()) {
		g.gaps[rank] = gap{tieStart: line.TieStart(rank), gate: forest.None}
	}
	g.gaps[line.Ranks()] = gap{tieStart: int32(line.Ranks()), gate: forest.None} // for edges inside one segment
	reach := flat.Make[int32](line.Segments())                                   // by segment: the end of the longest smaller side that starts there
	for i := range routes {
		left, right := routes[i].sides[0], routes[i].sides[1]
		if left == right {
			continue
		}
		if left.From > right.From {
			left, right = right, left
		}
		between := forest.Interval{From: line.Segment(left.To), To: line.Segment(right.From)}
		first := &g.gaps[line.Gap(between.From)]
		first.width = routes[i].Width
		gate := &first.gate
		if between.From != between.To {
			gate = g.nonAdjacent.slot(between)
		}
		if *gate == forest.None {
			*gate = int32(len(g.width))
			g.width = append(flat.Grow(g.width, 1), routes[i].Width)
			if right.To-right.From > left.To-left.From {
				right = left
			}
			start := line.Segment(right.From)
			reach[start] = max(reach[start], line.Segment(right.To))
		}
		g.ofRoute[i] = *gate
	}
	g.placeNodes(reach)
	return g
}

// placeNodes finds each node's segment, and whether the smaller side of some gate holds it.
func (g *Gates) placeNodes(reach []int32) {
	for segment := 1; segment < len(reach); segment++ {
		reach[segment] = max(reach[segment], reach[segment-1])
	}
	nodes := g.index.base.Nodes
	g.segment, g.inSmallSide = flat.Make[int32](nodes), make([]uint64, (nodes+63)/64)
	flat.Ranges(g.index.base.Workers, nodes, func(from, to int) {
		for node := from; node < to; node++ {
			segment := g.line.Segment(g.index.base.Line.Position(int32(node)))
			g.segment[node] = segment
			g.inSmallSide[node/64] |= uint64(uint32(segment-reach[segment])>>31) << (node % 64)
		}
	})
}

// Len returns the number of gates.
func (g *Gates) Len() int { return len(g.width) }

// Of returns the gate of route i, or -1 if it can have no rival.
func (g *Gates) Of(i int) int32 { return g.ofRoute[i] }

// Range returns the range that each rival at a gate has, for every route with that gate.
func (g *Gates) Range(gate int32) kernels.Range { return g.index.acrossGate(g.width[gate]) }

// Crossing is plumbing: an edge, by its index in its shard, that crosses a gate. Range is its range if it is a rival.
type Crossing struct {
	Edge, Gate int32
	Range      kernels.Range
}

// Cross appends the shard's edges that cross a gate, in order. Those that some route uses are not rivals: an edge of
// the forest that crosses a gate lies on all of its routes.
func (g *Gates) Cross(shard *kernels.Shard, found []Crossing) []Crossing {
	// Each step is a short loop of its own over a few edges, so that their cache misses overlap.
	var candidates, src, dst, ranks [crossRun]int32
	var gaps [crossRun]gap
	segment, allSrc, allDst := g.segment, shard.Src, shard.Dst
	for start := 0; start < shard.Len(); start += crossRun {
		end := min(start+crossRun, shard.Len())
		count := g.listCandidates(allSrc[start:end], allDst[start:end], start, &candidates)
		for i, e := range candidates[:count] {
			src[i], dst[i] = segment[allSrc[e]], segment[allDst[e]]
		}
		g.line.Bottlenecks(src[:count], dst[:count], ranks[:count])
		for i, rank := range ranks[:count] {
			ranks[i] = int32(min(uint32(rank), uint32(len(g.gaps)-1)))
			gaps[i] = g.gaps[ranks[i]]
		}
		kept := len(found)
		found = slices.Grow(found, int(count))[:kept+int(count)]
		for i, at := range gaps[:count] {
			// The bottleneck is the last gap of its weight between the ends. If it is also the first, it is the only one.
			if at.tieStart != ranks[i] {
				if between := g.line.Between(src[i], dst[i], at.tieStart); between.From != between.To {
					at = gap{width: g.gaps[g.line.Gap(between.From)].width, gate: g.nonAdjacent.get(between)}
				}
			}
			found[kept] = Crossing{candidates[i], at.gate, g.index.acrossGate(at.width)}
			kept += int(uint32(^at.gate) >> 31)
		}
		found = found[:kept]
	}
	return found
}

const crossRun = 1024

// listCandidates lists the edges, counted from first, that have an end in the smaller side of some gate.
func (g *Gates) listCandidates(src, dst []int32, first int, list *[crossRun]int32) (count uint) {
	inSide, dst := g.inSmallSide, dst[:len(src)]
	for e := range src {
		a, b := uint32(src[e]), uint32(dst[e])
		list[count%crossRun] = int32(first + e)
		count += uint((inSide[a/64]>>(a%64) | inSide[b/64]>>(b%64)) & 1)
	}
	return count
}
