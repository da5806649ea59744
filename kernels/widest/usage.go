package widest

import (
	"slices"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// Use says what depends on an edge that lies on at least one route.
type Use struct {
	// Row is the edge's row, and Backup that of the best edge that reconnects its ends if it fails, or -1.
	Row, Backup int64
	// Routes run over the edge. Degrades of them get narrower if it fails or, with no backup, are all cut.
	Routes, Degrades int32
	// DemandAtRisk is the demand of the routes that degrade.
	DemandAtRisk float64
	// Range is the edge's tightest range over its routes.
	Range kernels.Range
}

// Uses returns, by row, the use of every edge on the routes. demand has a finite value, 0 or more, for each route,
// or is nil for 1 each. It never lists a route, so it costs O((n + k) log n) however long they are.
func (x *Index) Uses(routes []Route, demand []float64) []Use {
	ranks := flat.Filled[int32](len(routes), forest.None)
	for i := range routes {
		if routes[i].Hops > 0 {
			ranks[i] = routes[i].rank
		}
	}
	widestFirst := group.Indexes(x.base.Best.Len(), ranks).Items
	sorted := gatherRoutes(x.base.Workers, routes, demand, widestFirst)

	var places, widestOver []int32
	var uses []Use
	flat.Together(x.base.Workers,
		func() {
			places, uses = x.usedEdges(sorted)
			x.countDegraded(sorted, places, uses)
		},
		func() { widestOver = x.base.Cover(sorted.src, sorted.dst) })

	// So far the uses were in order of place, which reads the tree in order.
	order, rows := flat.Make[int32](len(uses)), flat.Make[int64](len(uses))
	flat.Ranges(x.base.Workers, len(uses), func(from, to int) {
		for i := from; i < to; i++ {
			order[i], rows[i] = int32(i), uses[i].Row
			uses[i].Range = x.onRoute(places[i], sorted.width[widestOver[places[i]]])
		}
	})
	forest.SortByKey(order, rows)
	byRow := flat.Make[Use](len(uses))
	flat.Ranges(x.base.Workers, len(uses), func(from, to int) {
		for i := from; i < to; i++ {
			byRow[i] = uses[order[i]]
		}
	})
	return byRow
}

// sortedRoutes are routes in order of width, widest first.
type sortedRoutes struct {
	src, dst []int32
	places   [][3]int32 // from, to and ancestor
	width    []float64
	demand   []float64 // nil for 1 each
}

func gatherRoutes(workers int, routes []Route, demand []float64, order []int32) sortedRoutes {
	k := len(order)
	l := sortedRoutes{flat.Make[int32](k), flat.Make[int32](k), flat.Make[[3]int32](k), flat.Make[float64](k), nil}
	if demand != nil {
		l.demand = flat.Make[float64](k)
	}
	flat.Ranges(workers, k, func(from, to int) {
		for at := from; at < to; at++ {
			r := &routes[order[at]]
			l.src[at], l.dst[at], l.places[at], l.width[at] = r.pair.Src, r.pair.Dst, [3]int32{r.from, r.to, r.ancestor}, r.Width
			if demand != nil {
				l.demand[at] = demand[order[at]]
			}
		}
	})
	return l
}

// usedEdges counts the routes over each edge. A route adds 1 at each end and -2 at their lowest common ancestor, so the
// sum over a subtree is the number of routes that leave it.
func (x *Index) usedEdges(routes sortedRoutes) (places []int32, uses []Use) {
	leaving := flat.Make[int32](x.base.Nodes)
	for _, p := range routes.places {
		leaving[p[0]]++
		leaving[p[1]]++
		leaving[p[2]] -= 2
	}
	places = flat.Make[int32](len(leaving))[:0]
	for place := int32(len(leaving)) - 1; place >= 0; place-- {
		if leaving[place] != 0 {
			leaving[x.base.Parent[place]] += leaving[place]
			places = append(places, place)
		}
	}
	uses = flat.Make[Use](len(places))
	for i, place := range places {
		backup, _ := x.base.BackupEdge(place)
		uses[i] = Use{Row: x.edges[place].Row, Backup: backup, Routes: leaving[place]}
	}
	return places, uses
}

// countDegraded visits the edges from the best backup to none. Before each, it adds the routes that are wider than
// that backup, so the routes that then leave the edge's subtree are the ones that degrade.
func (x *Index) countDegraded(routes sortedRoutes, places []int32, uses []Use) {
	backups, ranks := x.base.Second.Len(), flat.Make[int32](len(places))
	for i, place := range places {
		ranks[i] = int32(min(uint32(x.base.Backup[place]), uint32(backups))) // None comes last
	}
	byBackup := group.Indexes(backups+1, ranks).Items
	sums, added := newSubtreeSums(x.base.Nodes, routes.demand), 0
	type subtree struct {
		from, to     int32
		backupWeight float64
		bridge       bool
	}
	var ahead [256]subtree
	for run := range slices.Chunk(byBackup, len(ahead)) {
		// These reads do not wait for each other, so their cache misses overlap.
		for j, i := range run {
			ahead[j] = subtree{places[i], x.base.End[places[i]], x.edges[places[i]].backupWeight, uses[i].Backup == forest.None}
		}
		for j, i := range run {
			below := &ahead[j]
			for ; added < len(routes.width) && (below.bridge || x.base.Order.Better(routes.width[added], below.backupWeight)); added++ {
				sums.addRoute(added, routes.places[added])
			}
			uses[i].Degrades, uses[i].DemandAtRisk = sums.over(below.from, below.to)
		}
	}
}
