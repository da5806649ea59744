package flow

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
)

// Need says whether a problem can do without an edge.
type Need uint8

// The problem is feasible without a Dispensable edge, and infeasible without an Essential one.
const (
	Undecided Need = iota
	Dispensable
	Essential
)

// The searches of Needs may look at this many arcs, and so many more for each edge.
const (
	fixedEffort   = 1 << 25
	effortPerEdge = 32
)

// Needs says of each edge whether the problem is infeasible once it is gone, with its segments and its minimum flow.
// limits are those from [Solution.Ranges]. The only error is the context's.
//
// An edge can go if the residual network has room for all its flow, which takes a maximum flow to find out. So the
// effort is bounded by O(m): edges are taken in order of flow, and in a large network the last may stay Undecided.
func (s *Solution) Needs(ctx context.Context, limits []Limits) ([]Need, error) {
	return s.needs(ctx, limits, fixedEffort+effortPerEdge*len(s.units))
}

func (s *Solution) needs(ctx context.Context, limits []Limits, effort int) ([]Need, error) {
	m, doubt := s.model, s.doubt()
	needs, size := make([]Need, len(s.units)), func(e int32) int64 { return max(s.units[e], -s.units[e]) }
	var open []int32
	for e, x := range s.units {
		switch {
		case size(int32(e)) <= doubt || m.Src[e] == m.Dst[e]:
			needs[e] = Dispensable
		case x > max(m.least[e], 0) && math.IsInf(limits[e].Upper, 1), x < min(m.most(e), 0) && math.IsInf(limits[e].Lower, 1):
			needs[e] = Essential // not one unit has another way
		default:
			open = append(open, int32(e))
		}
	}
	slices.SortFunc(open, func(a, b int32) int { return cmp.Or(cmp.Compare(size(b), size(a)), cmp.Compare(a, b)) })
	r, mostForOne := newRerouter(m, s.units), effort/4
	for _, e := range open {
		if effort <= 0 || ctx.Err() != nil {
			break
		}
		arc := 2 * e
		if s.units[e] < 0 {
			arc++
		}
		r.looked = 0
		needs[e] = r.reroute(arc, size(e)-doubt, mostForOne)
		effort -= r.looked
	}
	return needs, ctx.Err()
}

// doubt is how many units of flow across a cut may be due to rounding. It is 0 for an exact flow.
func (s *Solution) doubt() int64 {
	m := s.model
	excess := slices.Clone(m.supplies)
	var imbalance, size int64
	for e, x := range s.units {
		excess[m.Src[e]] -= x
		excess[m.Dst[e]] += x
		size = max(size, x, -x)
	}
	for v, units := range excess {
		imbalance, size = imbalance+max(units, -units), max(size, m.supplies[v], -m.supplies[v])
	}
	return imbalance + m.flowNoise(2*size)
}

// rerouter sends flow through the residual network. Arc 2e runs along edge e, and arc 2e+1 against it.
type rerouter struct {
	room []int64 // by arc
	head []int32 // by arc
	// sides are the searches from the source and from the target.
	sides   [2]side
	leaving group.Lists[int32, int32]
	changed []oldRoom
	looked  int
}

type oldRoom struct {
	arc  int32
	room int64
}

// side is a breadth-first search. via has, by node, the arc that it was reached over, in the direction of the flow.
type side struct {
	queue []int32
	next  int
	via   []int32
}

const (
	unreached = -1
	origin    = -2
)

func newRerouter(m *model, flows []int64) *rerouter {
	r := &rerouter{room: make([]int64, 2*len(flows)), head: make([]int32, 2*len(flows))}
	for e, x := range flows {
		r.room[2*e], r.room[2*e+1], r.head[2*e], r.head[2*e+1] = m.most(e)-x, x-m.least[e], m.Dst[e], m.Src[e]
	}
	r.leaving = group.Collect[int32](m.Nodes, func(add func(node, arc int32)) {
		for arc := range int32(len(r.head)) {
			add(r.head[arc^1], arc)
		}
	})
	for i := range r.sides {
		r.sides[i].via = slices.Repeat([]int32{unreached}, m.Nodes)
	}
	return r
}

// reroute tries to send an amount from an arc's tail to its head without its edge, and then undoes that.
func (r *rerouter) reroute(arc int32, amount int64, effort int) Need {
	defer func() {
		for _, old := range slices.Backward(r.changed) {
			r.room[old.arc] = old.room
		}
		r.changed = r.changed[:0]
	}()
	r.add(arc, -r.room[arc])
	r.add(arc^1, -r.room[arc^1])
	var path []int32
	for amount > 0 {
		if r.looked > effort {
			return Undecided
		}
		if path = r.findPath(r.head[arc^1], r.head[arc], path[:0]); len(path) == 0 {
			return Essential
		}
		sent := amount
		for _, step := range path {
			sent = min(sent, r.room[step])
		}
		for _, step := range path {
			r.add(step, -sent)
			r.add(step^1, sent)
		}
		amount -= sent
	}
	return Dispensable
}

func (r *rerouter) add(arc int32, room int64) {
	r.changed = append(r.changed, oldRoom{arc, r.room[arc]})
	r.room[arc] += room
}

// findPath appends the arcs of a path with room, if there is one. It searches from both ends, so it soon finds a small cut at either.
func (r *rerouter) findPath(from, to int32, path []int32) []int32 {
	for i, start := range [2]int32{from, to} {
		s := &r.sides[i]
		for _, node := range s.queue {
			s.via[node] = unreached
		}
		s.queue, s.next, s.via[start] = append(s.queue[:0], start), 0, origin
	}
	for {
		backward := int32(0)
		if len(r.sides[1].queue)-r.sides[1].next < len(r.sides[0].queue)-r.sides[0].next {
			backward = 1
		}
		s, other := &r.sides[backward], &r.sides[backward^1]
		if s.next == len(s.queue) {
			return path
		}
		s.next++
		for _, arc := range r.leaving.Of(s.queue[s.next-1]) {
			r.looked++
			node := r.head[arc]
			if s.via[node] != unreached || r.room[arc^backward] <= 0 {
				continue
			}
			if s.queue, s.via[node] = append(s.queue, node), arc^backward; other.via[node] == unreached {
				continue
			}
			for step := r.sides[0].via[node]; step != origin; step = r.sides[0].via[r.head[step^1]] {
				path = append(path, step)
			}
			for step := r.sides[1].via[node]; step != origin; step = r.sides[1].via[r.head[step]] {
				path = append(path, step)
			}
			return path
		}
	}
}
