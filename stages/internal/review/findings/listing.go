package findings

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
)

// Listing is a table that can be sorted and searched.
type Listing struct {
	ID, Title, Intro string
	// Empty is said in place of no rows, and Note below the rows.
	Empty, Note string
	Columns     []heading
	Rows        [][]Cell
	// Total is how many rows there would be without a limit. PageOnly keeps the listing out of the terminal.
	Total    int64
	PageOnly bool
}

type heading struct {
	Name              string
	Numeric, PageOnly bool
}

// columns names the columns. A name that starts with ">" is of numbers, and one that ends with "~" is left
// out of the terminal, which is narrow.
func (l *Listing) columns(names ...string) {
	for _, name := range names {
		name, numeric := strings.CutPrefix(name, ">")
		name, pageOnly := strings.CutSuffix(name, "~")
		l.Columns = append(l.Columns, heading{name, numeric, pageOnly})
	}
}

// dropBlank removes the columns that say nothing.
func (l *Listing) dropBlank() {
	for c := len(l.Columns) - 1; c >= 0; c-- {
		if !slices.ContainsFunc(l.Rows, func(row []Cell) bool { return row[c].Text != "" }) {
			l.Columns = slices.Delete(l.Columns, c, c+1)
			for i, row := range l.Rows {
				l.Rows[i] = slices.Delete(row, c, c+1)
			}
		}
	}
}

// add puts a listing in the story.
func (p *Story) add(l *Listing) {
	l.dropBlank()
	l.Total = max(l.Total, int64(len(l.Rows)))
	p.Tables = append(p.Tables, l)
}

// outOf says how many rows were left out, if any were.
func (l *Listing) outOf(p *Story, total int64, things, table string) {
	if l.Total = total; total > int64(len(l.Rows)) {
		l.Note = fmt.Sprintf("This page has %s of the %s %s.", words.Whole(len(l.Rows)), words.Whole(total), things)
		p.leaveOut("“%s” lists %s of %s %s; the result’s %s table has the rest.", l.Title, words.Whole(len(l.Rows)), words.Whole(total), things, table)
	}
}

// Cell is a value in a listing. Key is the number that it sorts by, and Chart counts from 1 the chart that it opens.
type Cell struct {
	Text, Detail, Key, Class string
	Chart                    int
}

func keyed(text string, key float64) Cell {
	c := Cell{Text: text, Key: strings.Replace(strconv.FormatFloat(key, 'g', 12, 64), "Inf", "Infinity", 1)}
	if key == 0 || math.IsInf(key, 0) {
		c.Class = "faint"
	}
	return c
}

func numberCell(x float64) Cell { return keyed(words.Figure(x), x) }

func countCell[N int | int32 | int64](n N) Cell { return keyed(words.Whole(n), float64(n)) }

// NoLimit is the text of an infinite tolerance.
const NoLimit = "no limit"

func (a *source) toleranceCell(x float64) Cell {
	if math.IsInf(x, 1) {
		return keyed(NoLimit, x)
	}
	return a.amountCell(x)
}

func marginCell(margin float64) Cell {
	switch {
	case margin == 0:
		return Cell{Text: "tie", Key: "0"}
	case math.IsInf(margin, 1):
		return keyed(NoLimit, margin)
	}
	return keyed(words.Percent(margin), margin)
}

// when makes a cell blank unless it applies.
func (c Cell) when(applies bool) Cell {
	if !applies {
		return Cell{}
	}
	return c
}

// flagged colours a cell that is not zero.
func (c Cell) flagged(l Level) Cell {
	if c.Key != "0" {
		c.Class = "flag " + l.String()
	}
	return c
}
