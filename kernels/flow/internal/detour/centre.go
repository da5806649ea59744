package detour

import (
	"math"
	"slices"
)

// centre changes the hops' costs by potentials that favour neither direction, and returns those potentials.
// The costs of cycles stay the same.
//
// A solver's potentials make a whole tree of arcs free in one direction, and with tied costs far more than a tree.
// A search must cross such a plateau before it learns anything. Halfway between the distances from a hub and those to it,
// an arc is free only if it has to be. This is done only where it is exact: on whole numbers.
func (g *graph) centre() []float64 {
	shift := make([]float64, g.groups)
	if slices.ContainsFunc(g.out.Items, func(h hop) bool { return h.cost != math.Trunc(h.cost) }) {
		return shift
	}
	s := newSearch(g)
	hubs := make([]int32, g.Nodes) // of each component: its group with the most hops, plus 1
	for v, group := range g.group {
		if hub := &hubs[g.component[v]]; *hub == 0 || len(s.forward.hopsOf(group)) > len(s.forward.hopsOf(*hub-1)) {
			*hub = group + 1
		}
	}
	for _, f := range []*frontier{&s.forward, &s.backward} {
		for _, hub := range hubs {
			if hub > 0 {
				f.lower(hub-1, 0)
			}
		}
		f.exhaust()
	}
	for group := range shift {
		const exact = 1 << 50
		shift[group] = (min(s.forward.distance[group], exact) - min(s.backward.distance[group], exact)) / 2
	}
	for group := range int32(g.groups) {
		out, in := s.forward.hopsOf(group), s.backward.hopsOf(group)
		for i := range out {
			out[i].cost += shift[group] - shift[out[i].group]
		}
		for i := range in {
			in[i].cost += shift[in[i].group] - shift[group]
		}
	}
	return shift
}

func (f *frontier) exhaust() {
	for len(f.heap) > 0 {
		nearest := f.pop()
		for _, h := range f.hopsOf(nearest.group) {
			if distance := nearest.distance + h.cost; distance < f.distance[h.group] {
				f.lower(h.group, distance)
			}
		}
	}
}
