package shortest

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// corridor searches the neighbourhood of a route, backward from its far end. The graph and the route are turned so
// that the route starts at the tree's root.
//
// A node's excess is how much longer than the route the best way through it is. Measuring each arc by its slack in the
// tree makes a search meet the nodes in order of excess, so it can stop without seeing most of the network.
type corridor struct {
	watch         *search.Watch
	graph         search.Graph
	tree          *search.Tree
	route         *search.Route
	length, noise float64

	excess    search.Marks[float64]
	heap      search.Heap
	branches  search.Marks[int32] // one more than the result of branch
	crossings search.Heap
	extra     []float64
	open      []int32
}

func newCorridor(nodes int) corridor {
	return corridor{tree: search.NewTree(nodes), route: search.NewRoute(nodes),
		excess: search.NewMarks(nodes, math.Inf(1)), branches: search.NewMarks[int32](nodes, 0)}
}

func (c *corridor) restart() {
	c.excess.Reset()
	c.heap = c.heap[:0]
}

// offer lowers a node's excess, if this one is less.
func (c *corridor) offer(node int32, excess float64, edge int32) {
	if excess < c.excess.At[node] {
		c.excess.Set(node, excess)
		c.heap.Push(search.ItemAt(excess, edge, node))
	}
}

// peek returns the waiting node of least excess, or None and +Inf.
func (c *corridor) peek() (node int32, excess float64) {
	for len(c.heap) > 0 && !c.watch.Stopped() {
		if top := c.heap[0]; top.Length() == c.excess.At[top.Node()] {
			return top.Node(), top.Length()
		}
		c.heap.Pop()
	}
	return search.None, math.Inf(1)
}

// rivals returns the edges off the route that would shorten it at some positive length. The arc (u, v) can shrink to
// d(s,t) - d(s,u) - d(v,t).
func (c *corridor) rivals(n *Network) (rivals []kernels.Rival) {
	// Capping the distances changes no limit, needs no more of the tree, and keeps huge lengths out of the differences.
	labels, length := c.tree.Labels, c.length
	capped := func(node int32) float64 {
		if distance := labels[node].Distance; distance < length {
			return distance
		}
		return length
	}
	c.restart()
	for _, node := range c.route.Nodes() {
		c.offer(node, 0, 0)
	}
	for node, excess := c.peek(); node != search.None; node, excess = c.peek() {
		c.heap.Pop()
		here := capped(node)
		for _, arc := range c.graph.In.Of(node) {
			there := capped(arc.To)
			if least := here - there - excess; least > c.noise && !c.route.Uses(arc.Edge, node) {
				rivals = append(rivals, kernels.Rival{Edge: arc.Edge, Range: n.metric.offRoute(n.edges.Weight[arc.Edge], least, c.noise)})
			}
			// No arc into a node can save more than the longest edge, or than the node's own distance.
			if next := excess + (there + arc.Weight - here); next < there && next < n.metric.longest {
				c.offer(arc.To, next, arc.Edge)
			}
		}
	}
	slices.SortFunc(rivals, func(a, b kernels.Rival) int { return cmp.Compare(a.Edge, b.Edge) })
	return rivals
}
