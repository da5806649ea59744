package changes

import (
	"cmp"
	"context"
	"math"
	"sort"
	"strings"
	"sync"

	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// mostHopsShown is the longest route that the changes table spells out.
const mostHopsShown = 12

// changedRoutes says which of today's pairs have had to change their route. It has those routes that are short enough to
// show, by the index of their pair.
type changedRoutes struct {
	changed       []bool
	before, after map[int]shownRoute
}

type shownRoute struct {
	text, ids string
	at        string // the last node so far
}

// compareRoutes finds the pairs whose earlier route is gone, or is no longer among the best. Which of several best routes
// a result gives depends on the order of the rows, and is no news.
func (m *matchedPairs) compareRoutes(ctx context.Context) (changedRoutes, error) {
	routes := changedRoutes{make([]bool, len(m.earlier)), map[int]shownRoute{}, map[int]shownRoute{}}
	worth, err := m.revalueRoutes(ctx)
	if err != nil {
		return routes, err
	}
	for i, was := range m.earlier {
		if was < 0 || m.old.list[was].status != result.OK || m.now.list[i].status != result.OK {
			continue
		}
		switch old, now := m.old.list[was], m.now.list[i]; {
		case !m.sameEnds(i):
			routes.changed[i] = true
		case m.old.listsRoutes():
			routes.changed[i] = math.IsNaN(worth[was]) || !m.same(worth[was], now.value)
		default:
			routes.changed[i] = old.hops != now.hops && (len(m.moved) > 0 || !m.same(old.value, now.value))
		}
		if routes.changed[i] && m.old.listsRoutes() && m.now.listsRoutes() && max(m.old.list[was].hops, m.now.list[i].hops) <= mostHopsShown {
			routes.before[was], routes.after[i] = m.start(m.old, was), m.start(m.now, i)
		}
	}
	if len(routes.after) == 0 {
		return routes, nil
	}
	return routes, cmp.Or(m.old.spellOut(ctx, routes.before), m.now.spellOut(ctx, routes.after))
}

// revalueRoutes returns the value of each of the baseline's routes at today's weights, or NaN if it has lost an edge.
func (m *matchedPairs) revalueRoutes(ctx context.Context) ([]float64, error) {
	worth := make([]float64, len(m.old.list))
	for i := range worth {
		worth[i] = m.old.list[i].value
	}
	if len(m.moved) == 0 || !m.old.listsRoutes() {
		return worth, nil
	}
	started := make([]bool, len(worth))
	var locks [64]sync.Mutex // a pair's rows may be split among workers
	return worth, m.old.scanRoutes(ctx, m.Workers, stored.Float("weight"), func(pair int, e edgeRow) {
		weight, moved := m.moved[e.number()]
		if !moved {
			weight = e.more(askedColumn)
		}
		locks[pair%len(locks)].Lock()
		defer locks[pair%len(locks)].Unlock()
		if started[pair] {
			weight = m.problem.Objective.Extend(worth[pair], weight)
		}
		worth[pair], started[pair] = weight, true
	})
}

// askedColumn is the place among an edge's further columns of the one that scanRoutes is asked for.
const askedColumn = 2

// scanRoutes calls each with the edges of every route. One worker gets them in order.
func (t *pairTable) scanRoutes(ctx context.Context, workers int, asked stored.Column, each func(pair int, e edgeRow)) error {
	last := make([]int, workers)
	return scanEdges(ctx, t.result, "tolerances", workers, []stored.Column{stored.Int("pair"), stored.Float("step"), asked}, func(worker int, e edgeRow) error {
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

func (c *comparison) start(t *pairTable, pair int) shownRoute {
	id := c.nodeID(t.src.String(pair))
	return shownRoute{text: id, at: id}
}

// spellOut extends routes from their sources.
func (t *pairTable) spellOut(ctx context.Context, routes map[int]shownRoute) error {
	return t.scanRoutes(ctx, 1, stored.Float("weight"), func(pair int, e edgeRow) {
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
