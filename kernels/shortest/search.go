package shortest

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// routeSearch searches the neighbourhood of a route, backward from its far end. The graph and the route are turned so
// that the route starts at the tree's root.
//
// A node's excess is how much longer than the route the best way through it is. Measuring each arc by its slack in the
// tree makes a search meet the nodes in order of excess, so it can stop without seeing most of the network.
type routeSearch struct {
	watch   *search.Watch
	network *Network
	atlas   *search.Atlas // if set, it has numbered the nodes
	graph   search.Graph  // it may lack the ways into dead ends
	tree    *search.Tree
	route   *search.Route
	length  float64 // of the route
	// Lengths tie if they are within the noise of each other. That depends on the most hops of any path as short as the
	// route, which a guided tree does not know. It is then at least leastHops, and the noise between these two.
	leastHops             int
	leastNoise, mostNoise float64

	excess    search.Marks[float64]
	heap      search.Heap
	branches  search.Marks[int32] // caches branch, plus 1 so that 0 means unknown
	crossings search.Heap         // undirected detours by extra length; each avoids the steps from Tie up to Node
	extra     []float64           // by step: the extra length of its detour
	open      []int32             // by step: a union-find that skips the steps whose detour is known
	found     []kernels.Rival
	corridor  corridor
}

func newRouteSearch(n *Network) routeSearch {
	nodes := n.edges.Nodes
	return routeSearch{network: n, tree: search.NewTree(nodes), route: search.NewRoute(nodes),
		excess: search.NewMarks(nodes, math.Inf(1)), branches: search.NewMarks[int32](nodes, 0)}
}

// atMost reports whether a is at most b, or ties with it.
func (s *routeSearch) atMost(a, b float64) bool {
	if a > b+s.mostNoise {
		return false
	}
	if a > b+s.leastNoise {
		s.findNoise()
	}
	return a <= b+s.leastNoise
}

// findNoise grows the tree as far as it takes to know the noise.
func (s *routeSearch) findNoise() {
	s.tree.Grow(s.watch, s.length)
	s.leastNoise = s.network.metric.noise(s.length, max(s.tree.HopsWithin(s.length), s.leastHops))
	s.mostNoise = s.leastNoise
	s.tree.Grow(s.watch, s.length+s.mostNoise)
}

func (s *routeSearch) restart() {
	s.excess.Reset()
	s.heap = s.heap[:0]
}

// offer lowers a node's excess, if this one is less.
func (s *routeSearch) offer(node int32, excess float64, edge int32) {
	if excess < s.excess.At[node] {
		s.excess.Set(node, excess)
		s.heap.Push(search.ItemAt(excess, edge, node))
	}
}

// peek returns the waiting node of least excess, or None and +Inf.
func (s *routeSearch) peek() (node int32, excess float64) {
	for len(s.heap) > 0 && !s.watch.Stopped() {
		if top := s.heap[0]; top.Length() == s.excess.At[top.Node()] {
			return top.Node(), top.Length()
		}
		s.heap.Pop()
	}
	return search.None, math.Inf(1)
}

// rivals returns the edges off the route that would shorten it at some positive length. The arc (u, v) can shrink to
// d(s,t) - d(s,u) - d(v,t).
func (s *routeSearch) rivals() []kernels.Rival {
	// Capping the distances changes no limit, needs no more of the tree, and keeps huge lengths out of the differences.
	n, length, rivals := s.network, s.length, s.found[:0]
	capped := func(node int32) float64 {
		distance := s.tree.Labels[node].Distance
		if s.tree.Guided() && distance > math.MaxFloat64 {
			distance = s.tree.Distance(s.watch, node)
		}
		if distance < length {
			return distance
		}
		return length
	}
	if n.noRivals {
		for _, node := range s.route.Nodes() {
			capped(node) // the detours read these labels, which a guided tree fills only when asked
		}
		return nil
	}
	s.restart()
	for _, node := range s.route.Nodes() {
		s.offer(node, 0, 0)
	}
	for node, excess := s.peek(); node != search.None; node, excess = s.peek() {
		s.heap.Pop()
		here := capped(node)
		for _, arc := range s.graph.In.Of(node) {
			there := capped(arc.To)
			if least := here - there - excess; least > 0 && !s.route.Uses(arc.Edge, node) && !s.atMost(least, 0) {
				limits := n.metric.offRoute(n.edges.Weight[arc.Edge], least, s.atMost(arc.Weight-least, 0))
				rivals = append(rivals, kernels.Rival{Edge: arc.Edge, Range: limits})
			}
			// No arc into a node can save more than the longest edge, or than the node's own distance.
			if next := excess + (there + arc.Weight - here); next < there && next < n.metric.longest {
				s.offer(arc.To, next, arc.Edge)
			}
		}
	}
	slices.SortFunc(rivals, func(a, b kernels.Rival) int { return cmp.Compare(a.Edge, b.Edge) })
	s.found = rivals
	return append([]kernels.Rival(nil), rivals...)
}
