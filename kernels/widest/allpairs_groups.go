package widest

import (
	"iter"
	"slices"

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

// Widths yields all pairs that have a route, in fewer groups than there are nodes, the narrowest first.
func (a *AllPairs) Widths() iter.Seq[PairGroup] {
	return func(yield func(PairGroup) bool) {
		for rank, m := range slices.Backward(a.merges) {
			if m.pairs > 0 && !yield(PairGroup{Pairs: m.pairs, Width: a.index.base.Best.Weight[rank], Example: m.example}) {
				return
			}
		}
	}
}

// WidthsAfterFailure is Widths, in no order, with each pair's width after the one failure that hurts it most.
// That is the narrowest of the backups along its route.
func (a *AllPairs) WidthsAfterFailure() iter.Seq[PairGroup] {
	return func(yield func(PairGroup) bool) {
		parts, base := a.newParts(), &a.index.base
		for _, place := range a.placesByBackup() {
			m := parts.join(place, parts.find(parts[place].parent))
			if m.pairs > 0 && !yield(PairGroup{m.pairs, a.index.edges[place].backupWeight, m.example, base.Backup[place] == forest.None}) {
				return
			}
		}
	}
}

// Component returns a number, below that of the nodes, which two nodes share exactly if a route joins them.
func (x *Index) Component(node int32) int32 {
	return x.base.Line.Component(node, forest.Disconnected).From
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
	up     int32 // the place itself at the top
	parent int32 // in the tree
	// At the top, the number of chosen nodes, and one of them or None.
	count, member int32
}

func (a *AllPairs) newParts() parts {
	p := flat.Make[part](len(a.chosen))
	for place, node := range a.chosen {
		if p[place] = (part{up: int32(place), parent: a.index.base.Parent[place], member: node}); node != forest.None {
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

// prefetch loads what joining some places to their parents will read.
//
//go:noinline
func (p parts) prefetch(places []int32) (sum int32) {
	for _, place := range places {
		sum += p[p[p[place].parent].up].up
	}
	return sum
}

// merge is the pairs that joining two parts connects. The example means nothing if there are none.
type merge struct {
	pairs   int64
	example kernels.Pair
}

// join makes one of two parts, given by their tops. The second lies above the first.
func (p parts) join(child, top int32) merge {
	lower, upper := &p[child], &p[top]
	m := merge{int64(upper.count) * int64(lower.count), kernels.Pair{Src: upper.member, Dst: lower.member}}
	if lower.count > upper.count { // so that an example names a far node with a central one
		upper.member = lower.member
	}
	lower.up, upper.count = top, upper.count+lower.count
	return m
}
