package changes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// pairTable is one result's pairs, by row number.
type pairTable struct {
	result        analysis.Result
	list          []pairRow
	ids, src, dst column.Vector // ids is empty if the pairs have none
	// hasBackups is false for a result of an earlier release.
	hasBackups bool
	// recounted is set if its edges' counts of cuts do not hold, so that suspected takes their place.
	recounted bool
	// cutting has the edges whose failure cuts off some pair, by row.
	cutting map[int64]cutEdge
	// suspected counts the pairs of which an edge is a suspect. unmatched counts the comparable pairs of which it is a
	// cut or a suspect in this result alone.
	suspected, unmatched map[key]float64
}

type pairRow struct {
	number, worstEdge   int64
	value, hops, backup float64
	status              string
	// cuts counts the edges whose failure cuts it off, and cutSum is their checksum. Suspects may stand in for them.
	cuts, cutSum uint64
}

func (t *pairTable) connects(i int) bool { return t.result.Connects(t.list[i].status, t.list[i].value) }

// survives reports whether the pair is known to be connected after any one failure.
func (t *pairTable) survives(i int) bool {
	return t.result.Connects(t.list[i].status, t.list[i].backup)
}

func (t *pairTable) listsRoutes() bool { return t.result.Option("layout") == "sparse" }

var statuses = []string{result.OK, result.Unreachable, result.SameNode, result.UnknownNode}

func readPairs(ctx context.Context, r analysis.Result) (*pairTable, error) {
	t := &pairTable{result: r}
	columns := []stored.Column{stored.Int("pair"), stored.Text("pair_id").IfPresent(), stored.Text("src"), stored.Text("dst"),
		stored.Text("status"), stored.Float("value"), stored.Float("hops"),
		stored.Float("value_after_failure").IfPresent(), stored.Int("worst_edge").IfPresent()}
	return t, r.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		t.hasBackups = c[7] != nil
		for i := range b.Rows {
			if c[1] != nil {
				t.ids.AppendFrom(c[1], i)
			}
			t.src.AppendFrom(c[2], i)
			t.dst.AppendFrom(c[3], i)
			status := c[4].String(i)
			if known := slices.Index(statuses, status); known >= 0 {
				status = statuses[known] // one copy for all rows
			}
			t.list = append(t.list, pairRow{number: c[0].Ints[i], status: status, value: numberAt(c[5], i), hops: numberAt(c[6], i),
				backup: numberAt(c[7], i), worstEdge: rowOf(numberAt(c[8], i))})
		}
		return nil
	})
}

func (t *pairTable) ends(i int, directed bool) key {
	return edgeKeys{directed: directed}.ofEdge(word(&t.src, i, 0), word(&t.dst, i, 0), nil, 0)
}

// nodeID returns the id of a node that a pair names, perhaps by its label. Only today's labels are known.
func (c *comparison) nodeID(name string) string {
	if c.network != nil {
		if node := c.network.Nodes.Number(name); node != ids.Unknown {
			return c.network.Nodes.Names().String(int(node))
		}
	}
	return name
}

func (t *pairTable) change(kind string, i int) Change {
	change := newChange(kind)
	change.Src, change.Dst = t.src.String(i), t.dst.String(i)
	if t.ids.Len() > 0 {
		change.PairID = t.ids.String(i)
	}
	return change
}

// matchPairs returns the index in before of each pair of after, or -1. Of pairs with the same id, those with the
// same ends are matched first, and then the others in order.
func matchPairs(before, after *pairTable, byID, directed bool) []int {
	earlier, taken := slices.Repeat([]int{-1}, len(after.list)), make([]bool, len(before.list))
	match := func(keyOf func(t *pairTable, i int) key) {
		first, next := make(map[key]int), make([]int, len(taken)) // lists of indexes plus 1
		for i := len(taken) - 1; i >= 0; i-- {
			if k := keyOf(before, i); !taken[i] {
				next[i], first[k] = first[k], i+1
			}
		}
		for i := range earlier {
			if k := keyOf(after, i); earlier[i] < 0 && first[k] > 0 {
				earlier[i] = first[k] - 1
				taken[earlier[i]], first[k] = true, next[earlier[i]]
			}
		}
	}
	if byID {
		match(func(t *pairTable, i int) key { return key{idKey(&t.ids, i).hash(), t.ends(i, directed).hash()} })
		match(func(t *pairTable, i int) key { return idKey(&t.ids, i) })
	} else {
		match(func(t *pairTable, i int) key { return t.ends(i, true) })
		match(func(t *pairTable, i int) key { return t.ends(i, directed) })
	}
	return earlier
}

// matchedPairs is the pairs of both results.
type matchedPairs struct {
	*comparison
	old, now *pairTable
	// earlier has the index in old of each pair of now, or -1.
	earlier []int
}

// sameEnds is false for a pair of today's that is new, or whose id stood for other nodes.
func (m *matchedPairs) sameEnds(i int) bool {
	directed := m.before.Directed || m.after.Directed
	return m.earlier[i] >= 0 && m.old.ends(m.earlier[i], directed) == m.now.ends(i, directed)
}

func (c *comparison) matchPairs(ctx context.Context) (m *matchedPairs, err error) {
	m = &matchedPairs{comparison: c}
	byID, err := c.bothHave(ctx, "pairs", "pair_id")
	if err != nil {
		return nil, err
	}
	if m.old, err = readPairs(ctx, c.before); err != nil {
		return nil, err
	}
	if m.now, err = readPairs(ctx, c.after); err != nil {
		return nil, err
	}
	m.earlier = matchPairs(m.old, m.now, byID, c.before.Directed || c.after.Directed)
	return m, nil
}

func (c *comparison) comparePairs(ctx context.Context) error {
	m, err := c.matchPairs(ctx)
	if err != nil {
		return err
	}
	if !m.old.listsRoutes() || !m.now.listsRoutes() {
		c.note("Only the sparse layout lists routes, so some changed routes may be missing.")
	}
	if !m.old.hasBackups {
		c.note("Backups were not compared: the baseline is from a release that did not give them.")
	}
	routes, err := m.compareRoutes(ctx)
	if err != nil {
		return err
	}
	kept := make([]bool, len(m.old.list))
	for i, was := range m.earlier {
		if was >= 0 {
			kept[was] = true
		}
		if err := m.comparePair(i, routes); err != nil {
			return err
		}
	}
	for i, pair := range m.old.list {
		if !kept[i] {
			change := m.old.change(PairRemoved, i)
			change.Before, change.BeforeText = pair.value, pair.status
			if err := c.emit(change); err != nil {
				return err
			}
		}
	}
	return m.compareCuts(ctx)
}

// comparePair emits the changes of today's pair i.
func (m *matchedPairs) comparePair(i int, routes changedRoutes) (err error) {
	was, old, now := m.earlier[i], pairRow{value: none}, m.now.list[i]
	if was >= 0 {
		old = m.old.list[was]
	}
	emit := func(kind string, before, after float64, beforeText, afterText string) {
		change := m.now.change(kind, i)
		change.Pair, change.Before, change.After, change.BeforeText, change.AfterText = now.number, before, after, beforeText, afterText
		err = cmp.Or(err, m.emit(change))
	}
	routed := old.status == result.OK && now.status == result.OK
	switch {
	case was < 0:
		emit(PairAdded, none, now.value, "", now.status)
	case old.status != now.status:
		emit(Status, old.value, now.value, old.status, now.status)
	case routed && !m.same(old.value, now.value):
		emit(Value, old.value, now.value, old.status, now.status)
	}
	if cut := math.IsNaN(now.backup); routed && m.old.hasBackups && m.now.hasBackups &&
		(cut != math.IsNaN(old.backup) || (!cut && !m.same(old.backup, now.backup))) {
		emit(Backup, old.backup, now.backup, "", "")
	}
	if routes.changed[i] {
		before, after := routes.before[was], routes.after[i]
		if before.text == after.text && before.ids != after.ids { // it moved to a parallel edge
			before.text, after.text = before.ids, after.ids
		}
		emit(Route, old.hops, now.hops, before.text, after.text)
	}
	return err
}
