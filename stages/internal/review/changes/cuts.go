package changes

import (
	"cmp"
	"context"
	"maps"
	"math"
	"sync/atomic"

	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// An edge is a new cut if its failure cuts off a pair that it did not in the baseline, and that is connected in both
// networks. So a pair that is added, or has just gained its first route, is no loss of safety. An edge is a former cut if
// it cut off such a pair, and now cuts off none.

// cutEdge is an edge whose failure cuts off some pairs.
type cutEdge struct {
	key   key
	pairs float64
}

// cutChanges has the edges that have become cuts for some pair, and those that have stopped being so.
type cutChanges struct{ gained, lost map[key]bool }

// prove adds to found the edges that surely cut off a pair in this result alone: those with more cuts than the other
// pairs that suspect them can account for. It reports whether every suspect is a cut.
func (t *pairTable) prove(found map[key]bool, cuts map[key]float64) (exact bool) {
	for k, pairs := range t.unmatched {
		if t.listsRoutes() || cuts[k] > t.suspected[k]-pairs {
			found[k] = true
		}
	}
	return t.listsRoutes() || maps.Equal(t.suspected, cuts)
}

// comparable reports whether today's pair i is connected in both networks.
func (m *matchedPairs) comparable(i int) bool {
	return m.sameEnds(i) && m.old.connects(m.earlier[i]) && m.now.connects(i)
}

func (m *matchedPairs) compareCuts(ctx context.Context) error {
	exact, traceable := false, m.old.hasSuspects() && m.now.hasSuspects()
	// An earlier release's counts leave out the failures that leave a width of 0. They are counted again where they can be.
	uncounted := !m.old.hasBackups && m.before.Manifest.ZeroIsCut
	m.old.recounted = uncounted && traceable && (m.old.listsRoutes() || !m.before.Directed)
	withZeros := !uncounted || m.old.recounted
	for _, t := range []*pairTable{m.old, m.now} {
		if err := t.readCutting(ctx, m.keys, withZeros); err != nil {
			return err
		}
	}
	found := cutChanges{map[key]bool{}, map[key]bool{}}
	before, after := m.old.cutsByKey(), m.now.cutsByKey()
	if withZeros && traceable {
		if err := m.traceCuts(ctx); err != nil {
			return err
		}
		if m.old.recounted {
			before = m.old.suspected
		}
		if m.old.suspectsAll(before) && m.now.suspectsAll(after) {
			oldExact, nowExact := m.old.prove(found.lost, before), m.now.prove(found.gained, after)
			exact = oldExact && nowExact
		}
	}
	if !withZeros {
		m.note("An edge whose only backup has a width of 0 was not counted as a single point of failure: the baseline is from a release that did not give those.")
	}
	if !exact && len(before)+len(after) > 0 {
		m.inferCuts(found, before, after)
		m.note("A new single point of failure of a pair that had one may be missing: for this network, that takes the sparse layout in both results.")
	}
	maps.DeleteFunc(found.lost, func(k key, _ bool) bool { return after[k] > 0 })
	return cmp.Or(m.listCuts(ctx, m.now, NewCut, found.gained, before, after), m.listCuts(ctx, m.old, FormerCut, found.lost, before, after))
}

func (c *comparison) listCuts(ctx context.Context, t *pairTable, kind string, wanted map[key]bool, before, after map[key]float64) error {
	if len(wanted) == 0 {
		return nil
	}
	return scanEdges(ctx, t.result, "edges", 1, []stored.Column{stored.Int("degrades")}, func(_ int, e edgeRow) error {
		k := c.keys.of(e)
		if _, cutting := t.cutting[e.number()]; !wanted[k] || e.more(0) == 0 || (kind == NewCut && !cutting) {
			return nil
		}
		delete(wanted, k)
		change := e.change(kind)
		if change.Before = cmp.Or(before[k], none); kind == NewCut {
			change.Edge, change.After = e.number(), after[k]
		}
		return c.emit(change)
	})
}

func (t *pairTable) readCutting(ctx context.Context, keys edgeKeys, withZeros bool) error {
	t.cutting = map[int64]cutEdge{}
	columns := []stored.Column{stored.Int("cuts"), stored.Int("cuts_off").IfPresent(), stored.Float("weight"), stored.Float("min_lower")}
	return scanEdges(ctx, t.result, "edges", 1, columns, func(_ int, e edgeRow) error {
		pairs := e.more(0)
		if withZeros && t.result.Manifest.ZeroIsCut && !math.IsNaN(e.more(1)) {
			pairs = e.more(1)
		}
		if pairs > 0 || (t.recounted && e.more(2)-e.more(3) == 0) { // the way round it has no width
			t.cutting[e.number()] = cutEdge{keys.of(e), pairs}
		}
		return nil
	})
}

func (t *pairTable) cutsByKey() map[key]float64 {
	pairs := map[key]float64{}
	for _, e := range t.cutting {
		pairs[e.key] += e.pairs
	}
	return pairs
}

// inferCuts does what it can by counts alone. A pair that survived any failure and no longer does names an edge. And an
// edge's count of pairs may have moved by more than the pairs that cannot be compared would explain.
func (m *matchedPairs) inferCuts(found cutChanges, before, after map[key]float64) {
	var oldOnly, newOnly float64
	compared := make([]bool, len(m.old.list))
	exposed := func(t *pairTable, i int) bool {
		return t.list[i].status == result.OK && !t.survives(i) && (t.connects(i) || !m.old.hasBackups)
	}
	for i, was := range m.earlier {
		if !m.comparable(i) {
			if exposed(m.now, i) {
				newOnly++
			}
			continue
		}
		compared[was] = true
		if e, cuts := m.now.cutting[m.now.list[i].worstEdge]; cuts && m.old.survives(was) && !m.now.survives(i) {
			found.gained[e.key] = true
		}
		if e, cut := m.old.cutting[m.old.list[was].worstEdge]; cut && !m.old.survives(was) {
			found.lost[e.key] = true
		}
	}
	for was := range compared {
		if !compared[was] && exposed(m.old, was) {
			oldOnly++
		}
	}
	for k, pairs := range after {
		if pairs-newOnly > before[k] {
			found.gained[k] = true
		}
	}
	for k, pairs := range before {
		if pairs > oldOnly {
			found.lost[k] = true
		}
	}
}

// cutBytes is the memory that traceCuts takes for one cut of one pair.
const cutBytes = 96

// traceCuts compares the cuts of each pair: by checksum and, where that differs, one by one, for as many pairs at a time
// as fit in memory.
func (m *matchedPairs) traceCuts(ctx context.Context) error {
	for _, t := range []*pairTable{m.old, m.now} {
		t.suspected, t.unmatched = map[key]float64{}, map[key]float64{}
		workers, counting := m.Workers, t.recounted || !t.listsRoutes()
		if counting {
			workers = 1
		}
		err := m.scanCuts(ctx, t, workers, func(pair int, k key) {
			atomic.AddUint64(&t.list[pair].cuts, 1)
			atomic.AddUint64(&t.list[pair].cutSum, k.hash())
			if counting {
				t.suspected[k]++
			}
		})
		if err != nil {
			return err
		}
	}
	some, bytes := map[int]bool{}, int64(0) // by the index in the baseline
	for i, was := range m.earlier {
		if m.comparable(i) && m.old.list[was].cutSum != m.now.list[i].cutSum {
			some[was], bytes = true, bytes+cutBytes*int64(m.old.list[was].cuts)
		}
		if len(some) > 0 && (bytes > m.MemoryLimit/8 || i == len(m.earlier)-1) {
			if err := m.traceSome(ctx, some); err != nil {
				return err
			}
			some, bytes = map[int]bool{}, 0
		}
	}
	return nil
}

func (m *matchedPairs) traceSome(ctx context.Context, some map[int]bool) error {
	type cut struct {
		pair int
		edge key
	}
	earlier := map[cut]bool{}
	err := m.scanCuts(ctx, m.old, 1, func(was int, k key) {
		if some[was] {
			earlier[cut{was, k}] = true
		}
	})
	err = cmp.Or(err, m.scanCuts(ctx, m.now, 1, func(i int, k key) {
		if c := (cut{m.earlier[i], k}); some[c.pair] && !earlier[c] {
			m.now.unmatched[k]++
		} else {
			delete(earlier, c)
		}
	}))
	for c := range earlier {
		m.old.unmatched[c.edge]++
	}
	return err
}

// scanCuts calls each with the connected pairs, and the edges whose failure would cut them off or, if the result does not
// list the routes, their suspects.
func (m *matchedPairs) scanCuts(ctx context.Context, t *pairTable, workers int, each func(pair int, edge key)) error {
	if len(t.cutting) == 0 && !t.result.Manifest.ZeroIsCut {
		return nil
	}
	if !t.listsRoutes() {
		return m.scanSuspects(ctx, t, each)
	}
	bound := map[bool]string{false: "min_weight", true: "max_weight"}[m.problem.Objective.LessIsBetter]
	return t.scanRoutes(ctx, workers, stored.Float(bound), func(pair int, e edgeRow) {
		// There is no way round an edge if the route stays best however bad that gets, unless the way round is as bad.
		_, cutting := t.cutting[e.number()]
		if bound := e.more(askedColumn); t.connects(pair) && !t.survives(pair) && ((cutting && math.IsInf(bound, 0)) || t.result.CarriesNothing(bound)) {
			each(pair, m.keys.of(e))
		}
	})
}
