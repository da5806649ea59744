package detour

import (
	"slices"

	"github.com/edgetol/edgetol/internal/group"
)

const none = -1

// hop is an arc between two groups, seen from one end.
type hop struct {
	cost  float64
	group int32 // at the far end
	arc   int32
}

// graph is the network with its groups contracted. It is shared by all searches.
type graph struct {
	*Network
	forest
	component []int32 // each node's strongly connected component: no cycle leaves one
	// out and in list the hops at each position of the forest, so those of a group or a subtree are one span.
	out, in group.Lists[int32, hop]
	// outStart and inStart say where each group's hops start.
	outStart, inStart []int32
}

func newGraph(n *Network) *graph {
	leaving := group.Collect[int32](n.Nodes, func(add func(int32, int32)) {
		for a := range n.arcs() {
			if tail, _, cost := n.arc(a); cost < inf {
				add(tail, a)
			}
		}
	})
	g := &graph{Network: n, forest: newForest(n, &leaving), component: strongComponents(n, &leaving)}
	hops := func(reverse bool) group.Lists[int32, hop] {
		return group.Collect[int32](n.Nodes, func(add func(int32, hop)) {
			for _, a := range leaving.Items {
				near, far, cost := n.arc(a)
				if reverse {
					near, far = far, near
				}
				if g.component[near] == g.component[far] && g.group[near] != g.group[far] {
					add(g.position[near], hop{cost, g.group[far], a})
				}
			}
		})
	}
	g.out, g.in = hops(false), hops(true)
	for _, position := range g.groupStart {
		g.outStart, g.inStart = append(g.outStart, g.out.Starts()[position]), append(g.inStart, g.in.Starts()[position])
	}
	return g
}

// child returns the lower end of a tree edge, or none for another edge.
func (g *graph) child(e int32) int32 {
	switch {
	case g.parentEdge[g.Src[e]] == e:
		return g.Src[e]
	case g.parentEdge[g.Dst[e]] == e:
		return g.Dst[e]
	}
	return none
}

// strongComponents labels the strongly connected components by Tarjan's method.
func strongComponents(n *Network, leaving *group.Lists[int32, int32]) []int32 {
	component, order, low := make([]int32, n.Nodes), make([]int32, n.Nodes), make([]int32, n.Nodes)
	next := slices.Clone(leaving.Starts())
	var path, open []int32
	var visited int32
	enter := func(v int32) {
		visited++
		order[v], low[v], component[v] = visited, visited, none
		path, open = append(path, v), append(open, v)
	}
	for root := range int32(n.Nodes) {
		if order[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] < leaving.Starts()[v+1] {
				// An arc to a new node is looked at again on the way back.
				_, head, _ := n.arc(leaving.Items[next[v]])
				if order[head] == 0 {
					enter(head)
					continue
				}
				if next[v]++; component[head] == none {
					low[v] = min(low[v], low[head])
				}
				continue
			}
			path = path[:len(path)-1]
			for low[v] == order[v] && component[v] == none {
				component[open[len(open)-1]], open = v, open[:len(open)-1]
			}
		}
	}
	return component
}
