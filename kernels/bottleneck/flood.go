package bottleneck

import (
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// floodFill collects the nodes that wide edges join to one end of a pair. It goes on a node at a time, so that the
// fills from both ends can take turns, and the smaller one finishes first.
type floodFill struct {
	arcs     *search.Adjacency
	order    objective.Order
	seen     search.Marks[bool]
	next     int         // seen.Nodes before this index are expanded
	work     int         // the arcs of those nodes
	boundary search.Heap // narrower arcs that lead out
}

func newFloodFill(arcs *search.Adjacency, order objective.Order) floodFill {
	return floodFill{arcs: arcs, order: order, seen: search.NewMarks(arcs.Nodes(), false)}
}

func (f *floodFill) start(node int32) {
	f.seen.Reset()
	f.seen.Set(node, true)
	f.next, f.work, f.boundary = 0, 0, f.boundary[:0]
}

func (f *floodFill) exhausted() bool { return f.next == len(f.seen.Nodes) }

// front returns the next node to expand.
func (f *floodFill) front() int32 { return f.seen.Nodes[f.next] }

// byTurn puts first the fill that is exhausted, or else will have looked at fewer arcs after its next node. So a node
// with many arcs waits for as long as the other fill has less to do.
func byTurn(a, b *floodFill) (first, second *floodFill) {
	if a.exhausted() || !b.exhausted() && a.work+len(a.arcs.Of(a.front())) <= b.work+len(b.arcs.Of(b.front())) {
		return a, b
	}
	return b, a
}

// pop takes the next node, and returns its arcs.
func (f *floodFill) pop() []search.Arc {
	arcs := f.arcs.Of(f.front())
	f.next, f.work = f.next+1, f.work+len(arcs)
	return arcs
}

// expand follows the next node's arcs that are below this cost.
func (f *floodFill) expand(cost uint64) {
	for _, arc := range f.pop() {
		if f.order.Key(arc.Weight) < cost && !f.seen.At[arc.To] {
			f.seen.Set(arc.To, true)
		}
	}
}

// reaches expands until the fill holds the node or is exhausted, and reports which.
func (f *floodFill) reaches(watch *search.Watch, node int32, cost uint64) bool {
	for !f.seen.At[node] && !f.exhausted() && !watch.Stopped() {
		f.expand(cost)
	}
	return f.seen.At[node]
}

// spread follows the next node's arcs of up to this cost, and keeps the others for overflow.
func (f *floodFill) spread(cost uint64) {
	for _, arc := range f.pop() {
		switch own := f.order.Key(arc.Weight); {
		case f.seen.At[arc.To]:
		case own <= cost:
			f.seen.Set(arc.To, true)
		default:
			f.boundary.Push(search.NewItem(own, arc.Edge, arc.To))
		}
	}
}

// overflow gives a fill that is exhausted the node beyond its widest arc out. It returns the cost that the fill has
// then reached: noRoute if there is no way on.
func (f *floodFill) overflow(cost uint64) uint64 {
	for f.exhausted() {
		if len(f.boundary) == 0 {
			return noRoute
		}
		if item := f.boundary.Pop(); !f.seen.At[item.Node()] {
			cost = max(cost, item.Key)
			f.seen.Set(item.Node(), true)
		}
	}
	return cost
}
