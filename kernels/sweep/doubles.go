package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
)

// Doubles is plumbing. It prepares to find every two of some sets of edges whose failing together leaves a pair worse
// than the failure of either. The sets are numbered from 0, and may overlap. edgesOf appends a set's edges to a list.
//
// One of the two must lie on the pair's route, and the other on a best route that is left without the first. So each
// pair has about hops × hops candidates, whatever the size of the network.
//
// Each goroutine calls newFinder once. Its find appends the doubles that a set leads to, the smaller number first.
// Calling it for every set gives every double, some of them twice.
func (b *Base) Doubles(sets int, edgesOf func(set int32, list []int32) []int32) (
	newFinder func() (find func(ctx context.Context, set int32, found [][2]int32) ([][2]int32, error))) {
	var edges []int32
	setsOf := group.Collect[int](len(b.network.Src), func(add func(edge, set int32)) {
		for set := range int32(sets) {
			edges = edgesOf(set, edges[:0])
			for _, edge := range edges {
				add(edge, set)
			}
		}
	})
	return func() func(context.Context, int32, [][2]int32) ([][2]int32, error) {
		f := &finder{router: b.newRouter(), edgesOf: edgesOf, setsOf: &setsOf, affected: newPairSet(len(b.values)),
			marks: make([]int, sets), alone: map[[2]int32]path{}}
		return f.find
	}
}

type finder struct {
	router
	edgesOf func(set int32, list []int32) []int32
	setsOf  *group.Lists[int, int32]
	// alone remembers what a set, failing alone, leaves of a pair.
	alone map[[2]int32]path

	affected   pairSet
	candidates []candidate
	marks      []int // by set: clock if it lies on the route in hand, and clock+1 once it is a candidate
	clock      int
	edges      []int32
	changes    changeList
}

// candidate is a second set that lies on what the first leaves of a pair.
type candidate struct {
	second, pair int32
	onRoute      bool // the second set lies on the base route too
	left, both   path
}

func (f *finder) find(ctx context.Context, first int32, found [][2]int32) ([][2]int32, error) {
	f.listCandidates(ctx, first)
	slices.SortFunc(f.candidates, func(a, b candidate) int { return cmp.Compare(a.second, b.second) })
	for rest := f.candidates; len(rest) > 0 && ctx.Err() == nil; {
		second, same := rest[0].second, 1
		for same < len(rest) && rest[same].second == second {
			same++
		}
		if f.hurts(ctx, first, rest[:same]) {
			found = append(found, [2]int32{min(first, second), max(first, second)})
		}
		rest = rest[same:]
	}
	if ctx.Err() != nil {
		clear(f.alone) // a search that was stopped is wrong
	}
	return found, ctx.Err()
}

func (f *finder) listCandidates(ctx context.Context, first int32) {
	f.candidates, f.edges = f.candidates[:0], f.edgesOf(first, f.edges[:0])
	for _, edge := range f.edges {
		f.addPairsOver(edge, &f.affected)
	}
	pairs := f.affected.drain()
	if len(pairs) == 0 {
		return
	}
	f.failSets(ctx, first)
	for i := 0; i < len(pairs) && ctx.Err() == nil; i++ {
		f.clock += 2
		f.edges = f.baseRoute(pairs[i], f.edges[:0])
		for _, edge := range f.edges {
			for _, set := range f.setsOf.Of(edge) {
				f.marks[set] = f.clock
			}
		}
		var left path
		left, f.edges = f.bestRoute(pairs[i], f.edges[:0])
		for _, edge := range f.edges {
			for _, second := range f.setsOf.Of(edge) {
				// Two sets that both lie on the base route find each other, so one of them is enough.
				if onRoute := f.marks[second] == f.clock; f.marks[second] <= f.clock && (!onRoute || first < second) {
					f.marks[second], f.candidates = f.clock+1, append(f.candidates, candidate{second: second, pair: pairs[i], onRoute: onRoute, left: left})
				}
			}
		}
	}
}

// hurts reports whether some candidates, which all have the same second set, show a double.
func (f *finder) hurts(ctx context.Context, first int32, candidates []candidate) bool {
	second, doubtful := candidates[0].second, candidates[:0]
	f.failSets(ctx, first, second)
	for _, c := range candidates {
		if c.both = f.best(c.pair, c.left); !f.worse(c.both, c.left) {
			continue
		}
		switch alone, known := f.alone[[2]int32{second, c.pair}]; {
		case !c.onRoute || known && f.worse(c.both, alone):
			return true
		case !known:
			doubtful = append(doubtful, c)
		}
	}
	if len(doubtful) > 0 {
		f.failSets(ctx, second)
	}
	return slices.ContainsFunc(doubtful, func(c candidate) bool {
		alone := f.best(c.pair, path{})
		f.alone[[2]int32{second, c.pair}] = alone
		return f.worse(c.both, alone)
	})
}

func (f *finder) failSets(ctx context.Context, sets ...int32) {
	f.edges, f.changes = f.edges[:0], f.changes[:0]
	for _, set := range sets {
		f.edges = f.edgesOf(set, f.edges)
	}
	slices.Sort(f.edges)
	for _, edge := range slices.Compact(f.edges) {
		f.changes = append(f.changes, Change{Edge: edge, Fails: true})
	}
	f.fail(ctx, f.changes)
}
