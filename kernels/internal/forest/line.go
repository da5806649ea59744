package forest

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flat"
)

// Disconnected is the bottleneck rank of two nodes in different components.
const Disconnected = math.MaxInt32

// Line puts the nodes in a row in which every component, at every threshold of weight, is an interval. The gap
// before each position holds the rank of the best-forest edge that joined its two sides, so the bottleneck between
// two nodes is the largest gap between them. This is the lowest common ancestor in the Kruskal tree, without the tree.
type Line struct {
	gaps     rangeMax
	ends     []end   // by node
	tieStart []int32 // by rank: the first rank of the same weight
}

// Interval is the positions From to To-1 on a line.
type Interval struct{ From, To int32 }

// Has reports whether the position lies in the interval.
func (i Interval) Has(position int32) bool { return uint32(position-i.From) < uint32(i.To-i.From) }

// line builds the line of the best forest in O(n).
func (f Forests) line() *Line {
	// Each union puts the smaller set behind the larger, so a set's root is always its first node.
	type union struct{ large, small, offset int32 }
	unions := flat.Make[union](f.Best.Len())
	joined := newSets(f.Nodes)
	for rank := range unions {
		large, small := joined.find(f.Best.Src[rank]), joined.find(f.Best.Dst[rank])
		offset := -min(joined[large], joined[small])
		large, small = joined.link(large, small)
		unions[rank] = union{large, small, offset}
	}

	position, nodeAt, gaps := joined, flat.Make[int32](f.Nodes), flat.Make[int32](f.Nodes)
	free := int32(0)
	for node, size := range joined {
		if size < 0 {
			position[node], nodeAt[free], gaps[free] = free, int32(node), Disconnected
			free -= size
		}
	}
	for rank := len(unions) - 1; rank >= 0; rank-- {
		u := unions[rank]
		at := position[u.large] + u.offset
		position[u.small], nodeAt[at], gaps[at] = at, u.small, int32(rank)
	}
	return f.LineOf(nodeAt, gaps)
}

// LineOf rebuilds a line from the results of [Line.Arrays], in O(n).
func (f Forests) LineOf(nodeAt, gaps []int32) *Line {
	l := &Line{newRangeMax(gaps), flat.Make[end](f.Nodes), flat.Make[int32](f.Best.Len())}
	l.gaps.eachEnd(func(e end) { l.ends[nodeAt[e.at]] = e })
	for rank := 1; rank < len(l.tieStart); rank++ {
		l.tieStart[rank] = int32(rank)
		if f.Best.Weight[rank] == f.Best.Weight[rank-1] {
			l.tieStart[rank] = l.tieStart[rank-1]
		}
	}
	return l
}

// Arrays returns the node at each position and the gap before it.
func (l *Line) Arrays() (nodeAt, gaps []int32) {
	nodeAt = flat.Make[int32](len(l.ends))
	for node, e := range l.ends {
		nodeAt[e.at] = int32(node)
	}
	return nodeAt, l.gaps.values
}

// Position returns a node's position.
func (l *Line) Position(node int32) int32 { return l.ends[node].at }

// Bottleneck returns the rank of the last edge, in order, on the forest path between two nodes, in O(1).
// It is Disconnected if there is no path, and negative if the nodes are the same.
func (l *Line) Bottleneck(a, b int32) int32 { return l.gaps.between(&l.ends[a], &l.ends[b]) }

// TieStart returns the first rank that has the same weight as the given one.
func (l *Line) TieStart(rank int32) int32 { return l.tieStart[rank] }

// Component returns the nodes that best-forest edges of ranks below rank join to node, in O(log n).
func (l *Line) Component(node, rank int32) Interval {
	return Interval{l.gaps.previous(&l.ends[node], rank), l.gaps.next(&l.ends[node], rank)}
}

// Between returns the positions that separate the components of a and b below rank, which must differ.
// The interval is empty where those are neighbours, and it identifies the two.
func (l *Line) Between(a, b, rank int32) Interval {
	if l.Position(a) > l.Position(b) {
		a, b = b, a
	}
	return Interval{l.gaps.next(&l.ends[a], rank), l.gaps.previous(&l.ends[b], rank)}
}

// Bottlenecks sets ranks[i] to the Bottleneck between src[i] and dst[i]. It is quicker than asking for each, because
// it first fetches many ends at once.
func (l *Line) Bottlenecks(src, dst, ranks []int32) {
	var ends [128][2]end
	for start := 0; start < len(src); start += len(ends) {
		run := ends[:min(len(ends), len(src)-start)]
		for i := range run {
			run[i][0], run[i][1] = l.ends[src[start+i]], l.ends[dst[start+i]]
		}
		for i := range run {
			ranks[start+i] = l.gaps.between(&run[i][0], &run[i][1])
		}
	}
}
