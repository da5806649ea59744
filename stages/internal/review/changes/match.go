package changes

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/analysis"
)

// edgeState is what is compared of an edge.
type edgeState struct {
	// place is its row number today, or its place in the baseline's table.
	place int64
	// use is its flow, or 1 if it is in the tree.
	weight, use float64
	// mayGain and mayLose are set if a solution that is just as good uses it more, or less.
	mayGain, mayLose bool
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

// routeEdge is an edge on the baseline's routes.
type routeEdge struct {
	// place is that in the baseline's table. row and backup are its rows in the baseline's input; backup may be -1.
	place, row, backup int64
	// bound is the worst weight in its range. If its failure degrades a pair, that is the weight of the way round it.
	bound    float64
	degrades bool
}

// among says which of today's parallel edges this one may have become, if none has its weight. A result of widths need
// not list the others, but they mostly keep their rows, and one may be known as the way round this edge.
func (r routeEdge) among(today []edgeState, weight float64) []edgeState {
	atRow := func(row int64) int { return slices.IndexFunc(today, func(e edgeState) bool { return e.place == row }) }
	wasWayRound := func(e edgeState) bool {
		return analysis.NearlyEqual(e.weight, r.bound) || (!r.degrades && min(r.bound, weight) <= e.weight && e.weight <= max(r.bound, weight))
	}
	if slices.ContainsFunc(today, func(e edgeState) bool { return e.weight == weight }) {
		return today
	}
	own, twin := atRow(r.row), atRow(r.backup)
	if (twin >= 0 && !wasWayRound(today[twin])) || (twin < 0 && own < 0) {
		twin = slices.IndexFunc(today, wasWayRound)
	}
	switch {
	case twin >= 0 && (own < 0 || own == twin):
		return slices.Delete(today, twin, twin+1)
	case own >= 0:
		return today[own : own+1]
	}
	return today
}
