package sweep

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// span is the least and the greatest of some places.
type span struct{ least, most int32 }

var noSpan = span{math.MaxInt32, -1}

func (s span) with(t span) span { return span{min(s.least, t.least), max(s.most, t.most)} }

func (s span) leaves(inside forest.Interval) bool {
	return s.least < inside.From || s.most >= inside.To
}

const (
	fanBits = 4
	fan     = 1 << fanBits
)

// routeEnds finds the routes over a tree edge without storing any route: they have one end in the edge's subtree, and
// the other outside.
type routeEnds struct {
	places, pairs []int32 // of both ends of each route, in order of place
	// others[0] has the place of each end's other end. An entry of a later level sums up fan entries of the one before.
	others [][]span
}

func (x *indexBase) newRouteEnds() routeEnds {
	var ends []int32
	var keys []int64
	for i, pair := range x.pairs {
		if x.routed[i] {
			ends = append(ends, int32(i), int32(i))
			keys = append(keys, int64(pair.places[0])<<32|int64(pair.places[1]), int64(pair.places[1])<<32|int64(pair.places[0]))
		}
	}
	forest.SortByKey(ends, keys)
	r := routeEnds{make([]int32, len(ends)), ends, [][]span{make([]span, len(ends))}}
	for i, key := range keys {
		r.places[i], r.others[0][i] = int32(key>>32), span{int32(key), int32(key)}
	}
	for below := r.others[0]; len(below) > 1; below = r.others[len(r.others)-1] {
		level := flat.Filled((len(below)+fan-1)/fan, noSpan)
		for i, s := range below {
			level[i/fan] = level[i/fan].with(s)
		}
		r.others = append(r.others, level)
	}
	return r
}

// addRoutesOver adds the pairs whose route uses the edge above a subtree, and costs less than that edge now does.
// It skips whole runs of ends whose other ends are all in the subtree too.
func (x *indexBase) addRoutesOver(subtree forest.Interval, cost uint64, pairs *pairSet) {
	r := &x.ends
	for i := lastAtMost(r.places, subtree.From-1) + 1; i < len(r.places) && r.places[i] < subtree.To; {
		level := min(bits.TrailingZeros(uint(i))/fanBits, len(r.others)-1)
		for level >= 0 && r.others[level][i>>(level*fanBits)].leaves(subtree) {
			level--
		}
		if level >= 0 {
			i += 1 << (level * fanBits)
			continue
		}
		if pair := r.pairs[i]; cost == noRoute || x.pairs[pair].cost < cost {
			pairs.add(pair)
		}
		i++
	}
}

// sides finds the pairs that a better edge may help. A pair's sides are what edges better than its route join to
// each of its ends, and a better route must leave both over edges that have improved. Only the smaller side is kept.
// Such a side is at most half of any that holds it, so a node lies in O(log n) of them.
type sides struct {
	list      []side
	innermost []int32 // by node
	pairs     []int32
}

type side struct {
	forest.Interval
	cost     uint64 // of all its pairs
	outer    int32
	from, to int32 // in sides.pairs
}

func (x *indexBase) newSides() sides {
	s := sides{innermost: flat.Filled[int32](x.network.Nodes, forest.None)}
	smaller := make([]forest.Interval, len(x.pairs))
	for i, pair := range x.pairs {
		if x.routed[i] {
			better := x.Line.TieStart(x.Line.Bottleneck(pair.nodes[0], pair.nodes[1]))
			a, b := x.Line.Component(pair.nodes[0], better), x.Line.Component(pair.nodes[1], better)
			if b.To-b.From < a.To-a.From {
				a = b
			}
			smaller[i], s.pairs = a, append(s.pairs, int32(i))
		}
	}
	slices.SortFunc(s.pairs, func(a, b int32) int {
		return cmp.Or(cmp.Compare(smaller[a].From, smaller[b].From), cmp.Compare(smaller[b].To, smaller[a].To))
	})
	// A side comes before those inside it, which then replace it as the innermost of their nodes.
	for i, pair := range s.pairs {
		if own := smaller[pair]; i == 0 || own != smaller[s.pairs[i-1]] {
			s.list = append(s.list, side{own, x.pairs[pair].cost, s.innermost[x.nodeAt[own.From]], int32(i), int32(i)})
			for _, node := range x.nodeAt[own.From:own.To] {
				s.innermost[node] = int32(len(s.list)) - 1
			}
		}
		s.list[len(s.list)-1].to++
	}
	return s
}

// addHelped adds the pairs whose smaller side an edge leaves at a better cost than theirs.
func (x *indexBase) addHelped(edge int32, cost uint64, pairs *pairSet) {
	src, dst := x.network.Src[edge], x.network.Dst[edge]
	for range 2 {
		for at := x.sides.innermost[src]; at != forest.None; at = x.sides.list[at].outer {
			if s := &x.sides.list[at]; cost < s.cost && !s.Has(x.Line.Position(dst)) {
				for _, pair := range x.sides.pairs[s.from:s.to] {
					pairs.add(pair)
				}
			}
		}
		src, dst = dst, src
	}
}
