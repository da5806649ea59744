package findings

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
)

// Changes is how a result differs from an earlier one.
type Changes struct {
	Baseline string
	// Counts has the number of changes of each kind.
	Counts map[string]int64
	// Rows are the most important few hundred, in that order.
	Rows  []Change
	Notes []string
	// Vanished counts the pairs that had a route, and now name a node that is not in the network.
	Vanished int64
}

// Change is one row of the changes table, as text.
type Change struct{ Kind, Pair, Edge, Src, Dst, Before, After string }

// changeList is the section on changes.
type changeList struct {
	Listing *Listing
	Summary string
	Counts  []Tile
	Notes   []string
}

func (p *Story) listChanges(changes *Changes) {
	rows := changes.Rows[:min(len(changes.Rows), tableRows)]
	baseline := p.name(baseName(changes.Baseline))
	l := &Listing{ID: "changes", Title: "Changes since the baseline", Intro: "Compared with " + baseline + ".", Empty: "Nothing has changed."}
	p.Changes = &changeList{Listing: l, Notes: sentences(changes.Notes), Summary: "Nothing has changed since " + baseline + "."}

	// The kinds come in the order of their first rows, which is that of their importance.
	place := func(kind string) uint {
		return uint(slices.IndexFunc(rows, func(c Change) bool { return c.Kind == kind }))
	}
	var total int64
	for _, kind := range slices.SortedFunc(maps.Keys(changes.Counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a, b))
	}) {
		if n := changes.Counts[kind]; n > 0 {
			total += n
			p.Changes.Counts = append(p.Changes.Counts, Tile{Figure: words.Whole(n), Label: p.kindWords(kind, n), Level: changeKinds[kind].level})
		}
	}
	if total > 0 {
		p.Changes.Summary = words.Count(total, "change") + " since " + baseline + "."
	}

	l.columns("Change", "Pair", "Edge", "Between", "Before", "Now")
	for _, c := range rows {
		var link string
		switch {
		case c.Pair == "" && c.Src != "" && !strings.HasPrefix(c.Kind, "pair_"):
			link = p.link(c.Src, c.Dst)
		case c.Src != "":
			link = p.node(c.Src) + " to " + p.node(c.Dst)
		}
		l.Rows = append(l.Rows, []Cell{p.kindCell(&c), {Text: p.name(c.Pair)}, {Text: p.name(c.Edge)}, {Text: link}, p.state(c.Before), p.state(c.After)})
	}
	l.dropBlank()
	if total > int64(len(rows)) {
		l.Note = fmt.Sprintf("These are the %s most important of %s changes.", words.Whole(len(rows)), words.Whole(total))
		p.leaveOut("Of %s changes, %s are listed.", words.Whole(total), words.Whole(len(rows)))
	}
}

// changeKind is how a kind of change is shown.
type changeKind struct {
	one, many string
	level     Level
}

var changeKinds = map[string]changeKind{
	"status":       {"pair changed status", "pairs changed status", Critical},
	"split":        {"split in the network", "splits in the network", Critical},
	"backup":       {"backup changed", "backups changed", Risky},
	"new_cut":      {"new single point of failure", "new single points of failure", Critical},
	"value":        {"VALUE changed", "VALUEs changed", Risky},
	"out_of_range": {"edge left its range", "edges left their range", Risky},
	"edge_removed": {"edge removed", "edges removed", Risky},
	"objective":    {"total changed", "totals changed", Risky},
	"in_tree":      {"edge entered or left the tree", "edges entered or left the tree", Safe},
	"flow":         {"flow changed", "flows changed", Safe},
	"route":        {"route changed", "routes changed", Safe},
	"former_cut":   {"former single point of failure", "former single points of failure", Idle},
	"pair_removed": {"pair removed", "pairs removed", Idle},
	"pair_added":   {"pair added", "pairs added", Idle},
}

func (p *Story) kindWords(kind string, n int64) string {
	k, known := changeKinds[kind]
	if !known {
		return p.name(strings.ReplaceAll(kind, "_", " "))
	}
	return strings.Replace(words.Agree(n, k.one, k.many), "VALUE", cmp.Or(p.Objective.Short, "value"), 1)
}

func (p *Story) kindCell(c *Change) Cell {
	text, l := p.kindWords(c.Kind, 1), changeKinds[c.Kind].level
	switch had, has := statusWords[c.Before] == "", statusWords[c.After] == ""; {
	case c.Kind != "status":
	case had:
		text = "pair lost its route"
	case has:
		text, l = "pair gained a route", Safe
	}
	return Cell{Text: words.Capital(text), Class: "edge " + l.String()}
}

// state shows what something was or is, which may be a whole route.
func (p *Story) state(text string) Cell {
	if route := strings.Split(text, " → "); len(route) > 1 {
		for i, id := range route {
			route[i] = p.node(id)
		}
		text = strings.Join(route, " → ")
	}
	text, _ = Clip(cmp.Or(statusWords[text], text), 3*p.nameBytes)
	return Cell{Text: text, Class: "wraps"}
}
