package detour

import "slices"

// search is one worker's pair of frontiers.
type search struct {
	*graph
	forward, backward frontier
	best              float64 // the shortest path found between their origins
	// While a group is split, the subtree of splitAt counts as the spare group, whose number is groups.
	split, splitAt int32
}

func newSearch(g *graph) *search {
	return &search{graph: g, forward: newFrontier(g, &g.out, g.outStart), backward: newFrontier(g, &g.in, g.inStart)}
}

// fromGroup records the way back for each arc into the group whose edge has no other arc, and returns their number.
// They share the forward search, which therefore goes further than each backward one.
func (s *search) fromGroup(group int32, record func(arc int32, back float64)) (done int) {
	arrivals := s.backward.hopsOf(group)
	s.split = none
	s.forward.reset(group, s.forward.hopsOf(group), nil)
	for _, h := range arrivals {
		if _, _, twin := s.arc(h.arc ^ 1); twin == inf {
			s.backward.reset(h.group, s.backward.hopsOf(h.group), nil)
			record(h.arc, s.meet(s.forward.distance[h.group], len(arrivals)))
			done++
		}
	}
	return done
}

// around returns the distance from an arc's head back to its tail without the arc's twin.
func (s *search) around(arc int32) float64 {
	tail, head, _ := s.arc(arc)
	child := s.child(arc >> 1)
	if child == none {
		s.split = none
		s.forward.resetWithout(s.group[head], arc^1)
		s.backward.resetWithout(s.group[tail], arc^1)
		return s.meet(inf, 0)
	}

	inner, outer, known := &s.forward, &s.backward, s.exit[child]
	if child == tail {
		inner, outer, known = outer, inner, s.entry[child]
	}
	s.split, s.splitAt = s.group[child], child
	from, to := s.position[child], s.position[child]+s.size[child]
	inner.reset(int32(s.groups), inner.hops.Span(from, to), nil)
	outer.reset(s.split, outer.hops.Span(s.groupStart[s.split], from), outer.hops.Span(to, s.groupStart[s.split+1]))
	return s.meet(known, 0)
}

func (f *frontier) resetWithout(origin, arc int32) {
	hops := f.hopsOf(origin)
	at := slices.IndexFunc(hops, func(h hop) bool { return h.arc == arc })
	f.reset(origin, hops[:at], hops[at+1:])
}

// meet grows the frontiers until no path between their origins can beat the best one known. It gives the two equal
// work, and so leaves a huge group unopened for as long as it can. If the forward search serves several
// others, sharers is their number.
func (s *search) meet(known float64, sharers int) float64 {
	forward, backward := &s.forward, &s.backward
	s.best = known
	for len(forward.heap) > 0 && len(backward.heap) > 0 && forward.heap[0].distance+backward.heap[0].distance < s.best {
		if ahead, behind := forward.workAfterNext(), backward.workAfterNext(); ahead <= behind*max(sharers, 1) {
			forward.work = ahead
			s.settle(forward, backward, sharers > 0)
		} else {
			backward.work = behind
			s.settle(backward, forward, false)
		}
	}
	return s.best
}

// settle takes the nearest group off a frontier and follows its hops. Unless the frontier is to be kept, it
// queues no group that is too far away to matter.
func (s *search) settle(f, other *frontier, keep bool) {
	nearest := f.pop()
	spans := f.seeds
	if nearest.group != f.origin {
		spans = [2][]hop{f.hopsOf(nearest.group)}
	}
	// A group that the other frontier has not settled is at least this far from its origin.
	beyond := other.heap[0].distance
	for _, hops := range spans {
		for _, h := range hops {
			distance, group := nearest.distance+h.cost, h.group
			if distance >= s.best && !keep {
				continue
			}
			if group == s.split && s.reachesSubtree(h.arc) {
				group = int32(s.groups)
			}
			if distance >= f.distance[group] {
				continue
			}
			if through := distance + other.distance[group]; through < s.best {
				s.best = through
			}
			if keep || distance+beyond < s.best {
				f.lower(group, distance)
			}
		}
	}
}

// reachesSubtree reports whether the end of a hop that lies in the split group lies in its subtree.
func (s *search) reachesSubtree(arc int32) bool {
	return s.holds(s.splitAt, s.Src[arc>>1]) || s.holds(s.splitAt, s.Dst[arc>>1])
}
