package widest

import (
	"iter"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// PairGroup is some of the pairs of an [AllPairs] that have the same width.
type PairGroup struct {
	Pairs   int64
	Width   float64
	Example kernels.Pair
	// Cut is set if the pairs are left with no route. Width then means nothing.
	Cut bool
}

// Widths yields all pairs that have a route, in fewer groups than there are nodes, the widest first.
func (a *AllPairs) Widths() iter.Seq[PairGroup] {
	return func(yield func(PairGroup) bool) {
		for place, group := range a.merges(a.placesByRank()) {
			if group.Width = a.index.edges[place].Weight; !yield(group) {
				return
			}
		}
	}
}

// WidthsAfterFailure is Widths with each pair's width after the one failure that hurts it most.
// That is the narrowest of the backups along its route.
func (a *AllPairs) WidthsAfterFailure() iter.Seq[PairGroup] {
	return func(yield func(PairGroup) bool) {
		for place, group := range a.merges(a.placesByBackup()) {
			if group.Width, group.Cut = a.index.edges[place].backupWeight, a.index.base.Backup[place] == forest.None; !yield(group) {
				return
			}
		}
	}
}

// Component returns a number, below that of the nodes, which two nodes share exactly if a route joins them.
func (x *Index) Component(node int32) int32 {
	return x.base.Line.Component(node, forest.Disconnected).From
}

// merges joins the nodes by the edges of some places, in turn. It yields those that connect any pairs, with these.
func (a *AllPairs) merges(places []int32) iter.Seq2[int32, PairGroup] {
	return func(yield func(int32, PairGroup) bool) {
		parts, base := a.newParts(), &a.index.base
		// member returns a chosen node of the part that holds a place: its own, if it can.
		member := func(place, top int32) int32 {
			if a.chosen[place] != forest.None {
				return a.chosen[place]
			}
			return parts[top].member
		}
		for _, child := range places {
			parent := base.Parent[child]
			top := parts.find(parent)
			group := PairGroup{Pairs: int64(parts[top].count) * int64(parts[child].count),
				Example: kernels.Pair{Src: member(parent, top), Dst: member(child, child)}}
			if parts.join(child, top); group.Pairs > 0 && !yield(child, group) {
				return
			}
		}
	}
}

// placesByRank lists the places that have an edge, from the widest edge to the narrowest.
func (a *AllPairs) placesByRank() []int32 {
	places := flat.Make[int32](a.index.base.Best.Len())
	for place, rank := range a.index.base.Rank {
		if rank != forest.None {
			places[rank] = int32(place)
		}
	}
	return places
}

// placesByBackup lists the places that have an edge, from the widest backup to none.
func (a *AllPairs) placesByBackup() []int32 {
	base := &a.index.base
	backups, ranks := base.Second.Len(), flat.Make[int32](base.Nodes)
	for place, backup := range base.Backup {
		if ranks[place] = backup; backup == forest.None && base.Parent[place] != forest.None {
			ranks[place] = int32(backups)
		}
	}
	return group.Indexes(backups+1, ranks).Items
}

// parts are the pieces of the tree that some of its edges have joined, by place. The top place of each stands for it.
type parts []part

type part struct {
	up int32 // the place itself at the top
	// At the top, the number of chosen nodes, and one of them or None.
	count, member int32
}

func (a *AllPairs) newParts() parts {
	p := flat.Make[part](len(a.chosen))
	for place, node := range a.chosen {
		if p[place] = (part{up: int32(place), member: node}); node != forest.None {
			p[place].count = 1
		}
	}
	return p
}

func (p parts) find(place int32) int32 {
	for p[place].up != place {
		p[place].up = p[p[place].up].up
		place = p[place].up
	}
	return place
}

// join adds the part whose top is child to that of a place above it, and returns their top.
func (p parts) join(child, above int32) int32 {
	top := p.find(above)
	p[child].up, p[top].count, p[top].member = top, p[top].count+p[child].count, max(p[top].member, p[child].member)
	return top
}
