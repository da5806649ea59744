package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// searcher searches the changed network: it lays a scenario's changes over the base network's adjacency lists.
type searcher struct {
	*searchBase
	watch   *search.Watch
	changes changeList // nil between scenarios
	touched bitset     // the nodes of changed edges
	changed bitset     // those edges
	edges   []int32

	// forward and backward search for a pair. toImproved and fromImproved search from all improved edges at once.
	forward, backward, toImproved, fromImproved dijkstra
	aStar                                       *aStar // made when first needed
}

// dijkstra is a search by Dijkstra's method. It settles a node at a time, so that two searches can take turns.
type dijkstra struct {
	arcs   *search.Adjacency
	labels search.Marks[label]
	heap   search.Heap
	turn   int32
	work   int // the arcs that it has looked at in this scenario
}

// label holds the complement of a node's cost, so that the zero label is that of a node with no route.
type label struct {
	complement uint64
	edge       int32
}

func newSearcher(x *searchBase) *searcher {
	g := x.graph()
	return &searcher{searchBase: x, touched: newBitset(x.network.Nodes), changed: newBitset(len(x.network.Src)),
		forward: dijkstra{arcs: g.Out}, backward: dijkstra{arcs: g.In}, toImproved: dijkstra{arcs: g.In}, fromImproved: dijkstra{arcs: g.Out}}
}

// begin applies a scenario's changes until end is called. Calling it again before that does nothing.
func (s *searcher) begin(ctx context.Context, changes changeList) {
	if s.changes != nil {
		return
	}
	s.watch, s.changes = search.NewWatch(ctx), changes
	s.forward.work, s.backward.work, s.toImproved.work, s.fromImproved.work = 0, 0, 0, 0
	for _, c := range changes {
		s.changed.add(c.Edge)
		s.touched.add(s.network.Src[c.Edge])
		s.touched.add(s.network.Dst[c.Edge])
	}
}

func (s *searcher) end() {
	for _, c := range s.changes {
		s.touched[s.network.Src[c.Edge]>>6], s.touched[s.network.Dst[c.Edge]>>6], s.changed[c.Edge>>6] = 0, 0, 0
	}
	s.changes = nil
}

func (d *dijkstra) reset() {
	if d.labels.At == nil {
		d.labels = search.NewMarks(d.arcs.Nodes(), label{})
	}
	d.labels.Reset()
	d.heap, d.turn = d.heap[:0], 0
}

func (d *dijkstra) cost(node int32) uint64 { return ^d.labels.At[node].complement }

// frontCost returns a lower bound on the cost of every node that is not yet settled.
func (d *dijkstra) frontCost() uint64 {
	if len(d.heap) == 0 {
		return noRoute
	}
	return d.heap[0].Key
}

// offer lowers a node's cost, if this one is less. Nodes of equal cost are settled first in, first out, so that
// the search spreads evenly over a plateau of equal widths.
func (d *dijkstra) offer(node int32, cost uint64, edge int32) bool {
	if cost >= d.cost(node) {
		return false
	}
	d.labels.Set(node, label{^cost, edge})
	d.turn = d.turn%math.MaxInt32 + 1
	d.heap.Push(search.NewItem(cost, d.turn, node))
	return true
}

// meeting is the best route so far on which two searches meet.
type meeting struct {
	cost uint64
	node int32
}

// advance settles a search's next node. It looks only for costs below the meeting's, which it improves if there is
// another search.
func (s *searcher) advance(d, other *dijkstra, best *meeting) {
	item := d.heap.Pop()
	node, arcs := item.Node(), d.arcs.Of(item.Node())
	if d.work++; item.Key > d.cost(node) {
		return
	}
	d.work += len(arcs)
	goal, touched := s.objective, s.touched.has(node)
	for _, arc := range arcs {
		cost := goal.Cost(arc.Weight)
		if touched {
			if c := s.changes.of(arc.Edge); c != nil {
				cost = s.costAfter(*c)
			}
		}
		if cost = goal.Join(item.Key, cost); cost < best.cost && d.offer(arc.To, cost, arc.Edge) && other != nil {
			if whole := goal.Join(cost, other.cost(arc.To)); whole < best.cost {
				*best = meeting{whole, arc.To}
			}
		}
	}
}

// better returns the edges of a pair's best route if that costs less than a limit. Costs below the floor count as the
// floor. The slice is valid until the next call.
func (s *searcher) better(pair kernels.Pair, floor, limit uint64) []int32 {
	edges, _ := s.betterWithin(pair, floor, limit, math.MaxInt)
	return edges
}

// betterWithin is better, but gives up after about so much work.
func (s *searcher) betterWithin(pair kernels.Pair, floor, limit uint64, work int) (edges []int32, done bool) {
	forward, backward, best := &s.forward, &s.backward, meeting{limit, search.None}
	forward.reset()
	backward.reset()
	forward.offer(pair.Src, floor, search.None)
	backward.offer(pair.Dst, floor, search.None)
	before := forward.work + backward.work
	for lead := forward.work - backward.work; s.objective.Join(forward.frontCost(), backward.frontCost()) < best.cost && !s.watch.Stopped(); {
		if forward.work+backward.work-before >= work {
			return nil, false
		}
		if forward.work-backward.work <= lead {
			s.advance(forward, backward, &best)
		} else {
			s.advance(backward, forward, &best)
		}
	}
	if best.node == search.None {
		return nil, true
	}
	s.edges = s.edges[:0]
	s.walkBack(forward, best.node)
	slices.Reverse(s.edges)
	s.walkBack(backward, best.node)
	return s.edges, true
}

func (s *searcher) walkBack(d *dijkstra, node int32) {
	for edge := d.labels.At[node].edge; edge != search.None; edge = d.labels.At[node].edge {
		s.edges = append(s.edges, edge)
		node ^= s.network.Src[edge] ^ s.network.Dst[edge]
	}
}

// startBound starts the searches to and from the improved edges.
func (s *searcher) startBound() {
	s.toImproved.reset()
	s.fromImproved.reset()
	for _, c := range s.changes {
		if !s.improves(c) {
			continue
		}
		src, dst, cost := s.network.Src[c.Edge], s.network.Dst[c.Edge], s.costAfter(c)
		s.toImproved.offer(src, cost, c.Edge)
		s.fromImproved.offer(dst, 0, c.Edge)
		if !s.directed {
			s.toImproved.offer(dst, cost, c.Edge)
			s.fromImproved.offer(src, 0, c.Edge)
		}
	}
}

// bound returns a lower bound on the cost of a pair's routes over improved edges: such a route must reach and cross one,
// and get from one to the target. The two searches that tighten the bound may do only as much work as those for pairs
// have done. So a scenario costs at most about twice the cheaper of solving every pair and finishing the bound first.
func (s *searcher) bound(pair kernels.Pair) uint64 {
	to, from, unlimited := &s.toImproved, &s.fromImproved, meeting{cost: noRoute}
	for to.work+from.work <= s.forward.work+s.backward.work && len(to.heap)+len(from.heap) > 0 && !s.watch.Stopped() {
		if len(from.heap) == 0 || len(to.heap) > 0 && to.work <= from.work {
			s.advance(to, nil, &unlimited)
		} else {
			s.advance(from, nil, &unlimited)
		}
	}
	return s.objective.Join(min(to.cost(pair.Src), to.frontCost()), min(from.cost(pair.Dst), from.frontCost()))
}
