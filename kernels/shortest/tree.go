package shortest

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Tree is a shortest-path tree with the range of every edge. It never changes and is safe for concurrent use.
type Tree struct {
	network  kernels.Network
	directed bool
	metric   metric
	hops     int // of the longest path, which bounds the rounding error
	nodes    []treeNode

	rise, fall *cover
}

// treeNode is a node with its edge in the tree. Its place is its number in preorder, which also names that edge.
type treeNode struct {
	distance    float64
	edge, place int32 // None at a node that is not reached; the root has only a place
}

// TreeEdge is what a tree says about one edge.
type TreeEdge struct {
	kernels.Range
	InTree bool
	// LowerSwap and UpperSwap are the edges that change places with this one once its length passes Min or Max.
	// Each is -1 where there is no limit. Of several, it is the one with the lowest number.
	LowerSwap, UpperSwap int32
}

// NewTree grows the shortest-path tree from a root and finds, for every edge, the lengths at which all paths in the
// tree stay shortest. The path to each node is the route that a Solver takes. It costs O(m log n), and keeps the
// network's slices. Of the options, it takes only Directed and Workers.
func NewTree(ctx context.Context, network kernels.Network, root int32, options Options) (*Tree, error) {
	if options.Reliable {
		return nil, errors.New("a shortest-path tree needs lengths, not reliabilities")
	}
	_, metric, err := toLengths(network, options)
	if err != nil {
		return nil, err
	}
	if uint32(root) >= uint32(network.Nodes) {
		return nil, fmt.Errorf("the root is %d, but the nodes are 0 to %d", root, network.Nodes-1)
	}
	arcs, grown := search.NewAdjacency(network, options.Directed, options.Workers), search.NewTree(network.Nodes)
	grown.Start(arcs, root)
	grown.Grow(search.NewWatch(ctx), math.Inf(1))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t := &Tree{network: network, directed: options.Directed, metric: metric, hops: grown.HopsWithin(math.Inf(1))}
	if err := t.coverAll(ctx, max(options.Workers, 1), t.pickEdges(arcs, grown)); err != nil {
		return nil, err
	}
	return t, nil
}

// pickEdges gives each node its edge in the tree, by a breadth-first search over the arcs without slack, so that tied
// paths go to the fewest edges. It numbers the nodes in preorder, and returns the tree in that order.
func (t *Tree) pickEdges(arcs *search.Adjacency, grown *search.Tree) []coverNode {
	nodes := flat.Make[treeNode](len(grown.Labels))
	for node, label := range grown.Labels {
		nodes[node] = treeNode{label.Distance, search.None, search.None}
	}
	type visit struct{ node, parent, size, free int32 }
	queue := flat.Make[visit](len(nodes))[:1]
	queue[0], nodes[grown.Root].place = visit{grown.Root, search.None, 1, 1}, 0
	for i := 0; i < len(queue); i++ {
		distance := nodes[queue[i].node].distance
		for _, arc := range arcs.Of(queue[i].node) {
			if to := &nodes[arc.To]; t.slack(distance, arc.Weight, to.distance) == 0 && to.place == search.None {
				to.edge, to.place = arc.Edge, 0
				queue = append(queue, visit{arc.To, int32(i), 1, 0})
			}
		}
	}
	for i := len(queue) - 1; i > 0; i-- {
		queue[queue[i].parent].size += queue[i].size
	}

	byPlace := flat.Make[coverNode](len(queue))
	t.nodes, byPlace[0] = nodes, coverNode{0, search.None, int32(len(queue))}
	for i := 1; i < len(queue); i++ {
		child, parent := &queue[i], &queue[queue[i].parent]
		place := parent.free
		parent.free, child.free = place+child.size, place+1
		nodes[child.node].place, byPlace[place] = place, coverNode{place, nodes[parent.node].place, place + child.size}
	}
	return byPlace
}

// slack returns how much longer it is to reach a node over an arc than through the tree: 0 for a tie.
func (t *Tree) slack(from, length, to float64) float64 {
	if slack := from + length - to; slack > t.metric.noise(to, t.hops) {
		return slack
	}
	return 0
}

// Distance returns a node's distance from the root: +Inf if no path leads there.
func (t *Tree) Distance(node int32) float64 { return t.nodes[node].distance }

// ParentEdge returns the tree's edge into a node: -1 for the root, and if no path leads there.
func (t *Tree) ParentEdge(node int32) int32 { return t.nodes[node].edge }

// Edge returns an edge's range, in O(1).
func (t *Tree) Edge(edge int32) TreeEdge {
	result := TreeEdge{Range: kernels.Unlimited(), LowerSwap: search.None, UpperSwap: search.None}
	from, to, length := t.nodes[t.network.Src[edge]], t.nodes[t.network.Dst[edge]], t.network.Weight[edge]
	if from.edge == edge || !t.directed && to.edge != edge && from.distance > to.distance {
		from, to = to, from
	}
	if from.place == search.None {
		return result
	}
	if to.edge != edge {
		if least := to.distance - from.distance; least > t.metric.noise(to.distance, t.hops) {
			result.Min, result.LowerSwap = least, to.edge
			if t.slack(from.distance, length, to.distance) == 0 {
				result.Min = length
			}
		}
		return result
	}

	result.InTree = true
	if limit := t.rise.limits[to.place]; limit.edge != search.None {
		result.Max, result.UpperSwap = length+limit.slack, limit.edge
	}
	if limit := t.fall.limits[to.place]; limit.edge != search.None {
		// The slack carries the rounding error of the rival's distance, which may be far larger than this node's.
		far := max(t.Distance(t.network.Src[limit.edge]), t.Distance(t.network.Dst[limit.edge]))
		if least := length - limit.slack; least > t.metric.noise(far, t.hops) {
			result.Min, result.LowerSwap = least, limit.edge
		}
	}
	return result
}
