package changes

import (
	"cmp"
	"context"
	"math"
	"sort"
	"strings"
	"sync/atomic"

	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// mostHopsShown is the longest route that the changes table spells out.
const mostHopsShown = 12

// shortRoutes has the routes that changed and are short enough to show, by the index of their pair.
type shortRoutes struct{ before, after map[int]shownRoute }

type shownRoute struct {
	text, ids string
	at        string // the last node so far
}

// compareRoutes gives the pairs the checksums of their routes, if both results list routes.
func (c *comparison) compareRoutes(ctx context.Context, before, after *pairTable, earlier []int) (shortRoutes, error) {
	if c.before.Option("layout") != "sparse" || c.after.Option("layout") != "sparse" {
		c.note("Only the sparse layout lists routes, so a route counts as changed only if its number of hops has.")
		return shortRoutes{}, nil
	}
	for _, t := range []*pairTable{before, after} {
		err := t.scanRoutes(ctx, c.Workers, func(pair int, e edgeRow) { atomic.AddUint64(&t.list[pair].route, c.keys.of(e).hash()) })
		if err != nil {
			return shortRoutes{}, err
		}
	}
	routes := shortRoutes{map[int]shownRoute{}, map[int]shownRoute{}}
	for i, was := range earlier {
		if was >= 0 && rerouted(before.list[was], after.list[i]) && max(before.list[was].hops, after.list[i].hops) <= mostHopsShown {
			routes.before[was], routes.after[i] = before.start(was), after.start(i)
		}
	}
	if len(routes.after) == 0 {
		return routes, nil
	}
	return routes, cmp.Or(before.spellOut(ctx, routes.before), after.spellOut(ctx, routes.after))
}

// scanRoutes calls each with the edges of every route. One worker gets them in order.
func (t *pairTable) scanRoutes(ctx context.Context, workers int, each func(pair int, e edgeRow)) error {
	last := make([]int, workers)
	return scanEdges(ctx, t.result, "tolerances", workers, []stored.Column{stored.Int("pair"), stored.Float("step")}, func(worker int, e edgeRow) error {
		if math.IsNaN(e.more(1)) || len(t.list) == 0 {
			return nil
		}
		if number := e.columns[moreColumns].Ints[e.i]; t.list[last[worker]].number != number {
			pair := sort.Search(len(t.list), func(i int) bool { return t.list[i].number >= number })
			last[worker] = min(pair, len(t.list)-1)
		}
		each(last[worker], e)
		return nil
	})
}

func (t *pairTable) start(pair int) shownRoute {
	return shownRoute{text: t.src.String(pair), at: t.src.String(pair)}
}

// spellOut extends routes from their sources.
func (t *pairTable) spellOut(ctx context.Context, routes map[int]shownRoute) error {
	return t.scanRoutes(ctx, 1, func(pair int, e edgeRow) {
		route, wanted := routes[pair]
		if !wanted {
			return
		}
		edge := e.change(Route)
		next := edge.Dst
		if edge.Src != route.at {
			next = edge.Src
		}
		routes[pair] = shownRoute{route.text + " → " + next, strings.TrimPrefix(route.ids+", "+edge.EdgeID, ", "), next}
	})
}
