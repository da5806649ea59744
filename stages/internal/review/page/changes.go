package page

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
}

// Change is one row of the changes table, as text.
type Change struct{ Kind, Pair, Edge, Src, Dst, Before, After string }

// changeList is the section on changes.
type changeList struct {
	Listing *listing
	Summary string
	Counts  []tile
	Notes   []string
}

func (p *page) listChanges(changes *Changes) {
	rows := changes.Rows[:min(len(changes.Rows), tableRows)]
	baseline := p.name(baseName(changes.Baseline))
	l := &listing{ID: "changes", Title: "Changes since the baseline", Intro: "Compared with " + baseline + ".", Empty: "Nothing has changed."}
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
			p.Changes.Counts = append(p.Changes.Counts, tile{Figure: words.Whole(n), Label: p.kindWords(kind, n), Level: changeKinds[kind].level})
		}
	}
	if total > 0 {
		p.Changes.Summary = words.Count(total, "change") + " since " + baseline + "."
	}

	l.columns("Change", "Pair", "Edge", "Between", "Before", "Now")
	for _, c := range rows {
		var link string
		switch {
		case c.Edge != "":
			link = p.link(c.Src, c.Dst)
		case c.Src != "":
			link = p.node(c.Src) + " to " + p.node(c.Dst)
		}
		l.Rows = append(l.Rows, []cell{p.kindCell(&c), {Text: p.name(c.Pair)}, {Text: p.name(c.Edge)}, {Text: link}, p.state(c.Before), p.state(c.After)})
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
	level     level
}

var changeKinds = map[string]changeKind{
	"status":       {"pair changed status", "pairs changed status", critical},
	"new_cut":      {"new single point of failure", "new single points of failure", critical},
	"value":        {"VALUE changed", "VALUEs changed", risky},
	"out_of_range": {"edge left its range", "edges left their range", risky},
	"edge_removed": {"edge removed", "edges removed", risky},
	"objective":    {"total changed", "totals changed", risky},
	"in_tree":      {"edge entered or left the tree", "edges entered or left the tree", safe},
	"flow":         {"flow changed", "flows changed", safe},
	"route":        {"route changed", "routes changed", safe},
	"former_cut":   {"former single point of failure", "former single points of failure", idle},
	"pair_removed": {"pair removed", "pairs removed", idle},
	"pair_added":   {"pair added", "pairs added", idle},
}

func (p *page) kindWords(kind string, n int64) string {
	k, known := changeKinds[kind]
	if !known {
		return p.name(strings.ReplaceAll(kind, "_", " "))
	}
	return strings.Replace(words.Agree(n, k.one, k.many), "VALUE", cmp.Or(p.Objective.Short, "value"), 1)
}

func (p *page) kindCell(c *Change) cell {
	text, l := p.kindWords(c.Kind, 1), changeKinds[c.Kind].level
	switch had, has := statusWords[c.Before] == "", statusWords[c.After] == ""; {
	case c.Kind != "status":
	case had:
		text = "pair lost its route"
	case has:
		text, l = "pair gained a route", safe
	}
	return cell{Text: words.Capital(text), Class: "edge " + l.String()}
}

// state shows what something was or is, which may be a whole route.
func (p *page) state(text string) cell {
	text, _ = clip(cmp.Or(statusWords[text], text), 3*p.nameBytes)
	return cell{Text: text, Class: "wraps"}
}
