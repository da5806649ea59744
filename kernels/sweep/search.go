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
	*answered
	watch   *search.Watch
	changes changeList // nil between scenarios
	touched bitset     // the nodes of changed edges
	edges   []int32

	// ahead and behind search for a pair. toImproved and fromImproved search from all improved edges at once.
	ahead, behind, toImproved, fromImproved wave
}

// wave is a search by Dijkstra's method that goes on a node at a time.
type wave struct {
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

func newSearcher(x *answered) *searcher {
	g := x.graph()
	return &searcher{answered: x, touched: newBitset(x.network.Nodes),
		ahead: wave{arcs: g.Out}, behind: wave{arcs: g.In}, toImproved: wave{arcs: g.In}, fromImproved: wave{arcs: g.Out}}
}

// begin applies a scenario's changes, unless they are applied, until end is called.
func (s *searcher) begin(ctx context.Context, changes changeList) {
	if s.changes != nil {
		return
	}
	s.watch, s.changes = search.NewWatch(ctx), changes
	s.ahead.work, s.behind.work, s.toImproved.work, s.fromImproved.work = 0, 0, 0, 0
	for _, c := range changes {
		s.touched.add(s.network.Src[c.Edge])
		s.touched.add(s.network.Dst[c.Edge])
	}
}

func (s *searcher) end() {
	for _, c := range s.changes {
		s.touched[s.network.Src[c.Edge]>>6], s.touched[s.network.Dst[c.Edge]>>6] = 0, 0
	}
	s.changes = nil
}

func (w *wave) reset() {
	if w.labels.At == nil {
		w.labels = search.NewMarks(w.arcs.Nodes(), label{})
	}
	w.labels.Reset()
	w.heap, w.turn = w.heap[:0], 0
}

func (w *wave) cost(node int32) uint64 { return ^w.labels.At[node].complement }

// front is a cost that no node is below unless it is settled.
func (w *wave) front() uint64 {
	if len(w.heap) == 0 {
		return noRoute
	}
	return w.heap[0].Key
}

// offer lowers a node's cost, if this one is less. Nodes of equal cost take turns, which keeps a wave round.
func (w *wave) offer(node int32, cost uint64, edge int32) bool {
	if cost >= w.cost(node) {
		return false
	}
	w.labels.Set(node, label{^cost, edge})
	w.turn = w.turn%math.MaxInt32 + 1
	w.heap.Push(search.NewItem(cost, w.turn, node))
	return true
}

// meeting is the best route so far on which two waves meet.
type meeting struct {
	cost uint64
	node int32
}

// advance settles a wave's next node. It looks only for costs below the meeting's, which it improves if there is
// another wave.
func (s *searcher) advance(w, other *wave, best *meeting) {
	item := w.heap.Pop()
	node, arcs := item.Node(), w.arcs.Of(item.Node())
	if w.work++; item.Key > w.cost(node) {
		return
	}
	w.work += len(arcs)
	goal, touched := s.objective, s.touched.has(node)
	for _, arc := range arcs {
		cost := goal.Cost(arc.Weight)
		if touched {
			if c := s.changes.of(arc.Edge); c != nil {
				cost = s.costAfter(*c)
			}
		}
		if cost = goal.Join(item.Key, cost); cost < best.cost && w.offer(arc.To, cost, arc.Edge) && other != nil {
			if whole := goal.Join(cost, other.cost(arc.To)); whole < best.cost {
				*best = meeting{whole, arc.To}
			}
		}
	}
}

// better returns the edges of a pair's best route if that costs less than a limit. Costs below the floor count as the
// floor. The slice is valid until the next call.
func (s *searcher) better(pair kernels.Pair, floor, limit uint64) []int32 {
	ahead, behind, best := &s.ahead, &s.behind, meeting{limit, search.None}
	ahead.reset()
	behind.reset()
	ahead.offer(pair.Src, floor, search.None)
	behind.offer(pair.Dst, floor, search.None)
	for lead := ahead.work - behind.work; s.objective.Join(ahead.front(), behind.front()) < best.cost && !s.watch.Stopped(); {
		if ahead.work-behind.work <= lead {
			s.advance(ahead, behind, &best)
		} else {
			s.advance(behind, ahead, &best)
		}
	}
	if best.node == search.None {
		return nil
	}
	s.edges = s.edges[:0]
	s.walkBack(ahead, best.node)
	slices.Reverse(s.edges)
	s.walkBack(behind, best.node)
	return s.edges
}

func (s *searcher) walkBack(w *wave, node int32) {
	for edge := w.labels.At[node].edge; edge != search.None; edge = w.labels.At[node].edge {
		s.edges = append(s.edges, edge)
		node ^= s.network.Src[edge] ^ s.network.Dst[edge]
	}
}

// startBound starts the waves to and from the improved edges.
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

// bound returns a cost that no route of a pair over an improved edge is below: it must cross a first such edge, and
// get on from a last. The bound tightens as its waves spread, and they may work as much as the searches for pairs
// have. So the scenario costs at most about twice the cheaper of searching for every pair, and of spreading fully first.
func (s *searcher) bound(pair kernels.Pair) uint64 {
	to, from, unlimited := &s.toImproved, &s.fromImproved, meeting{cost: noRoute}
	for to.work+from.work <= s.ahead.work+s.behind.work && len(to.heap)+len(from.heap) > 0 && !s.watch.Stopped() {
		if len(from.heap) == 0 || len(to.heap) > 0 && to.work <= from.work {
			s.advance(to, nil, &unlimited)
		} else {
			s.advance(from, nil, &unlimited)
		}
	}
	return s.objective.Join(min(to.cost(pair.Src), to.front()), min(from.cost(pair.Dst), from.front()))
}
