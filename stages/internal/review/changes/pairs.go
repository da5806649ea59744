package changes

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// pairTable is one result's pairs, by row number.
type pairTable struct {
	result        stored.Result
	list          []pairRow
	ids, src, dst column.Vector // ids is empty if the pairs have none
}

type pairRow struct {
	number      int64
	value, hops float64
	status      string
	// route is a checksum of its edges, in any order.
	route uint64
}

var statuses = []string{result.OK, result.Unreachable, result.SameNode, result.UnknownNode}

func readPairs(ctx context.Context, r stored.Result) (*pairTable, error) {
	t := &pairTable{result: r}
	columns := []stored.Column{stored.Int("pair"), stored.Text("pair_id").IfPresent(), stored.Text("src"), stored.Text("dst"),
		stored.Text("status"), stored.Float("value"), stored.Float("hops")}
	return t, r.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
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
			t.list = append(t.list, pairRow{number: c[0].Ints[i], status: status, value: numberAt(c[5], i), hops: numberAt(c[6], i)})
		}
		return nil
	})
}

func (t *pairTable) key(i int, byID bool) key {
	if byID {
		return idKey(&t.ids, i)
	}
	return key{word(&t.src, i, 0), word(&t.dst, i, 0)}
}

func (t *pairTable) change(kind string, i int) Change {
	change := newChange(kind)
	change.Src, change.Dst = t.src.String(i), t.dst.String(i)
	if t.ids.Len() > 0 {
		change.PairID = t.ids.String(i)
	}
	return change
}

// matchPairs returns the index in before of each pair of after, or -1. Of pairs with the same key, those with the
// same ends are matched first, and then the others in order.
func matchPairs(before, after *pairTable, byID bool) []int {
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
		match(func(t *pairTable, i int) key { return key{t.key(i, true).hash(), t.key(i, false).hash()} })
	}
	match(func(t *pairTable, i int) key { return t.key(i, byID) })
	return earlier
}

func (c *comparison) comparePairs(ctx context.Context) error {
	byID, err := c.bothHave(ctx, "pairs", "pair_id")
	if err != nil {
		return err
	}
	before, err := readPairs(ctx, c.before)
	if err != nil {
		return err
	}
	after, err := readPairs(ctx, c.after)
	if err != nil {
		return err
	}
	earlier := matchPairs(before, after, byID)
	routes, err := c.compareRoutes(ctx, before, after, earlier)
	if err != nil {
		return err
	}
	kept := make([]bool, len(before.list))
	for i, was := range earlier {
		if was >= 0 {
			kept[was] = true
		}
		if err := c.comparePair(before, after, was, i, routes); err != nil {
			return err
		}
	}
	for i, pair := range before.list {
		if !kept[i] {
			change := before.change(PairRemoved, i)
			change.Before, change.BeforeText = pair.value, pair.status
			if err := c.emit(change); err != nil {
				return err
			}
		}
	}
	return nil
}

// comparePair emits the changes of after's pair i, which was before's pair was.
func (c *comparison) comparePair(before, after *pairTable, was, i int, routes shortRoutes) error {
	old, now := pairRow{value: none}, after.list[i]
	if was >= 0 {
		old = before.list[was]
	}
	kind := ""
	switch {
	case was < 0:
		kind = PairAdded
	case old.status != now.status:
		kind = Status
	case now.status == result.OK && !c.same(old.value, now.value):
		kind = Value
	}
	if kind != "" {
		change := after.change(kind, i)
		change.Pair, change.Before, change.After, change.BeforeText, change.AfterText = now.number, old.value, now.value, old.status, now.status
		if err := c.emit(change); err != nil {
			return err
		}
	}
	if !rerouted(old, now) {
		return nil
	}
	change := after.change(Route, i)
	change.Pair, change.Before, change.After = now.number, old.hops, now.hops
	change.BeforeText, change.AfterText = routes.before[was].text, routes.after[i].text
	if change.BeforeText == change.AfterText { // it moved to a parallel edge
		change.BeforeText, change.AfterText = routes.before[was].ids, routes.after[i].ids
	}
	return c.emit(change)
}

func rerouted(old, now pairRow) bool {
	return old.status == result.OK && now.status == result.OK && (old.hops != now.hops || old.route != now.route)
}
