package widest

import (
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// Failure is the one edge failure that hurts a pair most.
type Failure struct {
	// Row is that of the edge; of several, the earliest. It is -1 if no failure hurts, or the pair has no route.
	Row int64
	// Width is what the pair has without the edge, unless the failure Cuts it.
	Width float64
	Cuts  bool
}

// Failures returns the worst Failure of each route: that of its edge with the worst backup. It never lists a route,
// so it costs O((n + k) log n) however long they are.
func (x *Index) Failures(routes []Route) []Failure {
	order, ancestors := flat.Make[int32](len(routes)), flat.Make[int64](len(routes))
	for i := range routes {
		order[i], ancestors[i] = int32(i), int64(routes[i].ancestor)
	}
	forest.SortByKey(order, ancestors)
	slices.Reverse(order) // so that no jump made for one route leads past the ancestor of a later one

	failures, jumps := flat.Make[Failure](len(routes)), jumps{x, flat.Make[jump](x.base.Nodes)}
	var ahead [256]struct {
		from, to, ancestor int32
		width              float64
	}
	for run := range slices.Chunk(order, len(ahead)) {
		// These reads do not wait for each other, so their cache misses overlap.
		for j, i := range run {
			r, a := &routes[i], &ahead[j]
			a.from, a.to, a.ancestor, a.width = r.from, r.to, r.ancestor, r.Width
		}
		for _, a := range ahead[:len(run)] {
			if a.from != a.to {
				jumps.at(a.from)
				jumps.at(a.to)
			}
		}
		for j, i := range run {
			a := &ahead[j]
			switch worst := jumps.climb(a.from, a.ancestor).or(jumps.climb(a.to, a.ancestor)); {
			case worst.cost == objective.NoRoute:
				failures[i] = Failure{Row: worst.row, Cuts: true}
			case worst.cost > x.base.Order.Key(a.width):
				failures[i] = Failure{Row: worst.row, Width: x.base.Order.Weight(worst.cost)}
			default:
				failures[i] = Failure{Row: forest.None, Width: a.width}
			}
		}
	}
	return failures
}

// weakest is the edge with the worst backup among some, and the cost of that backup. The zero value is no edge.
type weakest struct {
	cost uint64
	row  int64
}

func (a weakest) or(b weakest) weakest {
	if b.cost > a.cost || b.cost == a.cost && b.row < a.row {
		return b
	}
	return a
}

// jump leads from a place to one above it, and knows the weakest edge between them.
type jump struct {
	weakest
	to int32
}

// jumps has a jump for each place that a climb has met.
type jumps struct {
	index   *Index
	byPlace []jump
}

func (j jumps) at(place int32) *jump {
	if j.byPlace[place].cost == 0 {
		j.start(place)
	}
	return &j.byPlace[place]
}

func (j jumps) start(place int32) {
	base, edge, cost := &j.index.base, &j.index.edges[place], uint64(objective.NoRoute)
	if edge.backupWeight != base.Order.Worst() || base.Backup[place] != forest.None {
		cost = base.Order.Key(edge.backupWeight)
	}
	j.byPlace[place] = jump{weakest{cost, edge.Row}, base.Parent[place]}
}

// climb returns the weakest edge between a place and an ancestor, and halves the jumps that the next climb needs.
func (j jumps) climb(place, ancestor int32) (worst weakest) {
	for place != ancestor {
		here := j.at(place)
		if here.to != ancestor {
			next := j.at(here.to)
			*here = jump{here.or(next.weakest), next.to}
		}
		worst, place = worst.or(here.weakest), here.to
	}
	return worst
}
