package detour

import (
	"cmp"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels/flat"
)

// forest spans the groups with edges that are free both ways. Nodes have positions in preorder.
type forest struct {
	groups     int
	groupStart []int32 // the first position of each group, then the number of nodes

	// For each node:
	group, position, size []int32
	parent, parentEdge    []int32
	// The cheapest single arc, other than its parent edge's, from its subtree to the rest of its group, and back.
	exit, entry []float64
}

func newForest(n *Network, leaving *group.Lists[int32, int32]) forest {
	f := forest{
		group: flat.Filled[int32](n.Nodes, none), position: make([]int32, n.Nodes), size: flat.Filled[int32](n.Nodes, 1),
		parent: flat.Filled[int32](n.Nodes, none), parentEdge: flat.Filled[int32](n.Nodes, none),
	}
	preorder := make([]int32, 0, n.Nodes)
	var stack []int32
	for root := range int32(n.Nodes) {
		if f.group[root] != none {
			continue
		}
		f.group[root], f.groupStart = int32(f.groups), append(f.groupStart, int32(len(preorder)))
		f.groups++
		for stack = append(stack, root); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			f.position[v], preorder = int32(len(preorder)), append(preorder, v)
			for _, a := range leaving.Of(v) {
				if _, head, cost := n.arc(a); cost == 0 && f.group[head] == none && n.Along[a>>1] == n.Against[a>>1] {
					f.group[head], f.parent[head], f.parentEdge[head] = f.group[v], v, a>>1
					stack = append(stack, head)
				}
			}
		}
	}
	f.groupStart = append(f.groupStart, int32(n.Nodes))
	for _, v := range slices.Backward(preorder) {
		if f.parent[v] != none {
			f.size[f.parent[v]] += f.size[v]
		}
	}

	var chords []chord
	for _, a := range leaving.Items {
		tail, head, cost := n.arc(a)
		if f.group[tail] == f.group[head] && f.parentEdge[tail] != a>>1 && f.parentEdge[head] != a>>1 {
			chords = append(chords, chord{cost, [2]int32{tail, head}})
		}
	}
	slices.SortFunc(chords, func(a, b chord) int { return cmp.Compare(a.cost, b.cost) })
	f.exit, f.entry = f.cover(chords, 0), f.cover(chords, 1)
	return f
}

// chord is an arc inside a group that is not part of its tree.
type chord struct {
	cost float64
	ends [2]int32 // tail and head
}

// holds reports whether v is in the subtree of top.
func (f *forest) holds(top, v int32) bool {
	return uint32(f.position[v]-f.position[top]) < uint32(f.size[top])
}

// cover returns, for each node, the cost of the first chord that has only the given end in the node's subtree.
// A union-find skips the nodes that are done.
func (f *forest) cover(chords []chord, end int) []float64 {
	costs, skip := flat.Filled(len(f.group), inf), make([]int32, len(f.group))
	for v := range skip {
		skip[v] = int32(v)
	}
	for _, c := range chords {
		for v := c.ends[end]; ; v = f.parent[v] {
			for skip[v] != v {
				skip[v] = skip[skip[v]]
				v = skip[v]
			}
			if f.holds(v, c.ends[1-end]) {
				break
			}
			costs[v], skip[v] = c.cost, f.parent[v]
		}
	}
	return costs
}
