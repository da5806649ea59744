package trees

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// onlyWaysIn returns, for each node of a directed network, the arc without which the root cannot reach it, or -1. Of the
// arcs into a node, those from nodes that it dominates are of no help, and it has such an arc if just one other is left.
//
// Dominators are found by Semi-NCA (Georgiadis, 2005), on nodes numbered from 1 in depth-first order.
func onlyWaysIn(n kernels.Network, root int32) []int32 {
	lastOut, lastIn := slices.Repeat([]int32{-1}, n.Nodes), slices.Repeat([]int32{-1}, n.Nodes)
	nextOut, nextIn := make([]int32, len(n.Src)), make([]int32, len(n.Src))
	for arc, src := range n.Src {
		nextOut[arc], lastOut[src] = lastOut[src], int32(arc)
		nextIn[arc], lastIn[n.Dst[arc]] = lastIn[n.Dst[arc]], int32(arc)
	}
	number, nodeOf, parent := make([]int32, n.Nodes), []int32{-1, root}, []int32{0, 0}
	number[root] = 1
	for v := int32(1); v > 0; {
		arc := lastOut[nodeOf[v]]
		if arc < 0 {
			v = parent[v]
		} else if lastOut[nodeOf[v]] = nextOut[arc]; number[n.Dst[arc]] == 0 {
			number[n.Dst[arc]], nodeOf, parent = int32(len(nodeOf)), append(nodeOf, n.Dst[arc]), append(parent, v)
			v = int32(len(nodeOf) - 1)
		}
	}
	count := int32(len(nodeOf))
	semi, least, ancestor := make([]int32, count), make([]int32, count), slices.Clone(parent)
	var path []int32
	for v := count - 1; v > 1; v-- {
		semi[v] = v
		for arc := lastIn[nodeOf[v]]; arc >= 0; arc = nextIn[arc] {
			from := number[n.Src[arc]]
			if from > v { // take the least semidominator on its way up, and shorten that way
				for u := from; ancestor[u] > v; u = ancestor[u] {
					path = append(path, u)
				}
				for _, u := range slices.Backward(path) {
					least[u], ancestor[u] = min(least[u], least[ancestor[u]]), ancestor[ancestor[u]]
				}
				from, path = least[from], path[:0]
			}
			if from > 0 {
				semi[v] = min(semi[v], from)
			}
		}
		least[v] = semi[v]
	}
	dominator := parent
	for v := int32(2); v < count; v++ {
		for dominator[v] > semi[v] {
			dominator[v] = dominator[dominator[v]]
		}
	}
	// Each node dominates a range of places: size of them, from its own.
	size, place, free := make([]int32, count), make([]int32, count), make([]int32, count)
	for v := count - 1; v > 0; v-- {
		size[v]++
		size[dominator[v]] += size[v]
	}
	for v := int32(1); v < count; v++ {
		place[v] = free[dominator[v]]
		free[dominator[v]], free[v] = place[v]+size[v], place[v]+1
	}
	only := slices.Repeat([]int32{-1}, n.Nodes)
	for v := int32(2); v < count; v++ {
		ways := 0
		for arc := lastIn[nodeOf[v]]; arc >= 0; arc = nextIn[arc] {
			if from := number[n.Src[arc]]; from > 0 && (place[from] < place[v] || place[from] >= place[v]+size[v]) {
				ways, only[nodeOf[v]] = ways+1, arc
			}
		}
		if ways > 1 {
			only[nodeOf[v]] = -1
		}
	}
	return only
}
