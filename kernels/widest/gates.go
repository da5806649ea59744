package widest

import (
	"math/bits"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// Gates finds the rivals of many routes in one pass over the edges. A rival is an edge off a route that would beat
// the route if it were wider. Routes with the same gate have the same rivals, and an edge crosses at most one gate.
// Gates are numbered from 0. A Gates is safe for concurrent use.
type Gates struct {
	index   *Index
	ofRoute []int32
	width   []float64 // by gate
	// A gate whose sides are neighbours on the line is named by the rank of the one gap between them.
	// Only ties make the other kind.
	neighbours []int32
	distant    intervalTable
	// suspect has a bit for each node in the smaller side of some gate. It fits the cache and rules out most edges.
	suspect []uint64
	// wanted has a bit for each rank that ties with some route's bottleneck.
	wanted []uint64
}

// Gates numbers the gates of the routes, in O(n + k log n).
func (x *Index) Gates(routes []Route) *Gates {
	g := &Gates{index: x, ofRoute: flat.Filled[int32](len(routes), forest.None),
		neighbours: flat.Filled[int32](x.forests.Best.Len(), forest.None), wanted: make([]uint64, x.forests.Best.Len()/64+1)}
	reach := flat.Make[int32](x.forests.Nodes) // by position: the end of the longest smaller side that starts there
	for i := range routes {
		left, right := routes[i].sides[0], routes[i].sides[1]
		if left == right {
			continue
		}
		if left.From > right.From {
			left, right = right, left
		}
		gate := &g.neighbours[routes[i].rank]
		if left.To != right.From {
			gate = g.distant.slot(forest.Interval{From: left.To, To: right.From})
		}
		if *gate == forest.None {
			*gate = int32(len(g.width))
			g.width = append(g.width, routes[i].Width)
			g.want(x.line.TieStart(routes[i].rank))
			if right.To-right.From > left.To-left.From {
				right = left
			}
			reach[right.From] = max(reach[right.From], right.To)
		}
		g.ofRoute[i] = *gate
	}

	for position := 1; position < len(reach); position++ {
		reach[position] = max(reach[position], reach[position-1])
	}
	g.suspect = make([]uint64, (len(reach)+63)/64)
	for node := range reach {
		position := x.line.Position(int32(node))
		g.suspect[node/64] |= uint64(uint32(position-reach[position])>>31) << (node % 64)
	}
	return g
}

// want marks all ranks of one weight, given the first.
func (g *Gates) want(first int32) {
	for rank := first; int(rank) < len(g.neighbours) && g.index.line.TieStart(rank) == first && !g.wants(rank); rank++ {
		g.wanted[rank/64] |= 1 << (rank % 64)
	}
}

// wants takes any rank, that of a loop too.
func (g *Gates) wants(rank int32) bool {
	word := uint32(rank) / 64
	return word < uint32(len(g.wanted)) && g.wanted[word]>>(uint32(rank)%64)&1 != 0
}

// Len returns the number of gates.
func (g *Gates) Len() int { return len(g.width) }

// Of returns the gate of route i, or -1 if it can have no rival.
func (g *Gates) Of(i int) int32 { return g.ofRoute[i] }

// Range returns the range that each rival at a gate has, for every route with that gate.
func (g *Gates) Range(gate int32) kernels.Range { return g.index.acrossGate(g.width[gate]) }

// Crossing says that the edge with this index in its shard crosses a gate.
type Crossing struct{ Edge, Gate int32 }

// Cross appends the shard's edges that cross a gate, in order. Those that some route uses are not rivals: an edge of
// the forest that crosses a gate lies on all of its routes.
func (g *Gates) Cross(shard *kernels.Shard, found []Crossing) []Crossing {
	// Each step is a short loop of its own over a few edges, so that their cache misses overlap.
	var suspects, ranks [1024]int32
	line := g.index.line
	for start := 0; start < shard.Len(); start += len(suspects) {
		count := 0
		for e := start; e < min(start+len(suspects), shard.Len()); e++ {
			src, dst := uint32(shard.Src[e]), uint32(shard.Dst[e])
			suspects[count] = int32(e)
			count += int((g.suspect[src/64]>>(src%64) | g.suspect[dst/64]>>(dst%64)) & 1)
		}
		line.Bottlenecks(shard, suspects[:count], ranks[:count])
		for i, e := range suspects[:count] {
			if gate := g.gate(shard, e, ranks[i]); gate != forest.None {
				found = append(found, Crossing{e, gate})
			}
		}
	}
	return found
}

func (g *Gates) gate(shard *kernels.Shard, e, rank int32) int32 {
	if !g.wants(rank) {
		return forest.None
	}
	// The bottleneck is the last gap of its weight between the ends. If it is also the first, it is the only one.
	if wider := g.index.line.TieStart(rank); wider != rank {
		if between := g.index.line.Between(shard.Src[e], shard.Dst[e], wider); between.From != between.To {
			return g.distant.get(between)
		}
	}
	return g.neighbours[rank]
}

// intervalTable maps intervals that are not empty to gates, by open addressing.
type intervalTable struct {
	entries []intervalEntry
	used    int
}

type intervalEntry struct {
	key  forest.Interval
	gate int32
}

// find returns the key's entry, or the empty one where it belongs.
func (t *intervalTable) find(key forest.Interval) *intervalEntry {
	hash := (uint64(key.From)<<32 | uint64(key.To)) * 0x9e3779b97f4a7c15
	at, _ := bits.Mul64(hash, uint64(len(t.entries)))
	for t.entries[at].key != key && t.entries[at].gate != forest.None {
		at = (at + 1) & uint64(len(t.entries)-1)
	}
	return &t.entries[at]
}

func (t *intervalTable) get(key forest.Interval) int32 {
	if t.used == 0 {
		return forest.None
	}
	return t.find(key).gate
}

// slot returns where the key's gate is stored. If that holds None, the caller must set it.
func (t *intervalTable) slot(key forest.Interval) *int32 {
	if 2*t.used >= len(t.entries) {
		old := t.entries
		t.entries = flat.Filled(max(2*len(old), 16), intervalEntry{gate: forest.None})
		for _, entry := range old {
			if entry.gate != forest.None {
				*t.find(entry.key) = entry
			}
		}
	}
	entry := t.find(key)
	if entry.gate == forest.None {
		entry.key = key
		t.used++
	}
	return &entry.gate
}
