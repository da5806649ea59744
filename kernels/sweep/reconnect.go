package sweep

import (
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// members describes a group of joined fragments: how many places it has, and one of its runs.
type members struct{ places, run int32 }

// reconnect appends the links that complete the best forest of the network without its worsened edges.
//
// The best edge out of any set of nodes belongs to that forest. An edge's backup is the best out of its subtree, and
// mostly the backups join all fragments. Groups of fragments that are still apart then search for their best edge out,
// the smallest first, as in Borůvka's method. A group with most of its tree's nodes never needs to.
func (f *fragments) reconnect(ctx context.Context, changes changeList, links []link) []link {
	f.startGroups()
	for _, c := range f.cuts {
		if !c.worsened {
			f.merge(c.child, f.Parent[c.child])
		} else if backup := f.Backup[c.child]; backup != forest.None {
			edge := f.Second.Edge(int(backup))
			if !f.isWorsened(changes, f.edgeOf(edge.Row)) && f.merge(f.Place[edge.Src], f.Place[edge.Dst]) {
				links = append(links, link{cost: f.Order.Key(edge.Weight), a: edge.Src, b: edge.Dst, edge: f.edgeOf(edge.Row)})
			}
		}
	}

	f.queue = f.queue[:0]
	for group := range f.tops {
		f.enqueue(int32(group))
	}
	for len(f.queue) > 0 && ctx.Err() == nil {
		item := f.queue.Pop()
		group := item.Node()
		if f.groups.root(group) != group || item.Key != uint64(f.members[group].places) {
			continue
		}
		if edge := f.bestExit(group, changes); edge != forest.None {
			src, dst := f.network.Src[edge], f.network.Dst[edge]
			links = append(links, link{cost: f.costBefore(edge), a: src, b: dst, edge: edge})
			f.merge(f.Place[src], f.Place[dst])
			f.enqueue(f.groups.root(group))
		}
	}
	return links
}

func (x *indexBase) isWorsened(changes changeList, edge int32) bool {
	c := changes.of(edge)
	return c != nil && x.worsens(*c)
}

func (f *fragments) startGroups() {
	f.groups.reset(len(f.tops))
	f.members = append(f.members[:0], make([]members, len(f.tops))...)
	f.nextRun = f.nextRun[:0]
	for run, owner := range f.owners {
		m := &f.members[owner]
		if f.nextRun = append(f.nextRun, int32(run)); m.places == 0 {
			m.run = int32(run)
		}
		f.nextRun[run], f.nextRun[m.run] = f.nextRun[m.run], f.nextRun[run]
		m.places += f.ends[run] - f.starts[run]
	}
}

// merge joins the groups of two places, and reports whether they were apart.
func (f *fragments) merge(a, b int32) bool {
	large, small := f.groups.link(f.of(a), f.of(b), 0)
	if large == small {
		return false
	}
	stays, goes := &f.members[large], f.members[small]
	stays.places += goes.places
	f.nextRun[stays.run], f.nextRun[goes.run] = f.nextRun[goes.run], f.nextRun[stays.run]
	return true
}

func (f *fragments) enqueue(group int32) {
	root, places := f.rootOf(f.tops[group]), f.members[group].places
	if f.groups.root(group) == group && places <= (f.End[root]-root)/2 {
		f.queue.Push(search.NewItem(uint64(places), 0, group))
	}
}

// bestExit returns the best edge out of a group that has not got worse, or None.
func (f *fragments) bestExit(group int32, changes changeList) int32 {
	chords, edge, best := f.chords(), int32(forest.None), uint64(noRoute)
	for first, run := f.members[group].run, f.members[group].run; ; {
		own := forest.Interval{From: f.starts[run], To: f.ends[run]}
		for place := own.From; place < own.To; place++ {
			if chords.best[place] >= best {
				continue
			}
			for _, arc := range chords.arcs.Of(place) {
				if cost := f.Order.Key(arc.Weight); cost < best && !own.Has(arc.To) &&
					f.groups.root(f.of(arc.To)) != group && !f.isWorsened(changes, arc.Edge) {
					edge, best = arc.Edge, cost
				}
			}
		}
		if run = f.nextRun[run]; run == first {
			return edge
		}
	}
}

// chords are the edges outside the forest, as arcs between places, so that a fragment's lie together in memory.
type chords struct {
	arcs *search.Adjacency
	best []uint64 // by place: the least cost of its arcs, which rules out most places
}

func (x *indexBase) newChords(workers int) *chords {
	n := x.network
	placed := kernels.Network{Nodes: n.Nodes, Src: flat.Make[int32](len(n.Src)), Dst: flat.Make[int32](len(n.Src)), Weight: n.Weight}
	flat.Ranges(workers, len(n.Src), func(from, to int) {
		for e := from; e < to; e++ {
			placed.Src[e], placed.Dst[e] = x.Place[n.Src[e]], x.Place[n.Dst[e]]
		}
	})
	for _, row := range x.Best.Rows {
		edge := x.edgeOf(row)
		placed.Src[edge] = placed.Dst[edge] // loops are left out
	}
	c := &chords{search.NewAdjacency(placed, false, workers), flat.Make[uint64](n.Nodes)}
	flat.Ranges(workers, n.Nodes, func(from, to int) {
		for place := from; place < to; place++ {
			best := uint64(noRoute)
			for _, arc := range c.arcs.Of(int32(place)) {
				best = min(best, x.Order.Key(arc.Weight))
			}
			c.best[place] = best
		}
	})
	return c
}
