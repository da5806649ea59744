package changes

import (
	"cmp"
	"math"
	"slices"
)

// edgeState is what is compared of an edge.
type edgeState struct {
	// place is its row number today, or its place in the baseline's table.
	place int64
	// use is its flow, or 1 if it is in the tree.
	weight, use float64
}

// gone is the state of an edge that was not found today.
var gone = edgeState{place: -1, weight: none, use: none}

func byState(a, b edgeState) int {
	return cmp.Or(cmp.Compare(a.weight, b.weight), cmp.Compare(a.use, b.use))
}

// matchParallel matches edges that have the same key, and calls differs with those that are not as they were. Nothing
// but their weights tells them apart, so equal ones are matched first, and the rest in order of weight, each with the
// nearest that leaves enough for the others. It reorders both lists.
func matchParallel(before, after []edgeState, differs func(old, now edgeState)) {
	for _, list := range [][]edgeState{before, after} {
		slices.SortFunc(list, func(a, b edgeState) int { return cmp.Or(byState(a, b), cmp.Compare(a.place, b.place)) })
	}
	before, after = withoutEquals(before, after)
	distance := func(old, now int) float64 { return math.Abs(before[old].weight - after[now].weight) }
	for len(before) > 0 {
		switch {
		case len(after) > len(before) && distance(0, 1) <= distance(0, 0):
			after = after[1:]
		case len(after) == 0, len(before) > len(after) && distance(1, 0) <= distance(0, 0):
			differs(before[0], gone)
			before = before[1:]
		default:
			differs(before[0], after[0])
			before, after = before[1:], after[1:]
		}
	}
}

// withoutEquals removes from two sorted lists what they have in common.
func withoutEquals(a, b []edgeState) (onlyA, onlyB []edgeState) {
	onlyA, onlyB = a[:0], b[:0]
	for len(a) > 0 && len(b) > 0 {
		switch order := byState(a[0], b[0]); {
		case order < 0:
			onlyA, a = append(onlyA, a[0]), a[1:]
		case order > 0:
			onlyB, b = append(onlyB, b[0]), b[1:]
		default:
			a, b = a[1:], b[1:]
		}
	}
	return append(onlyA, a...), append(onlyB, b...)
}
