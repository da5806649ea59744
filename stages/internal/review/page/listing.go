package page

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
)

// listing is a table that can be sorted and searched.
type listing struct {
	ID, Title, Intro string
	// Empty is said in place of no rows, and Note below the rows.
	Empty, Note string
	Columns     []heading
	Rows        [][]cell
}

type heading struct {
	Name    string
	Numeric bool
}

// columns names the columns. A name that starts with ">" is of numbers.
func (l *listing) columns(names ...string) {
	for _, name := range names {
		name, numeric := strings.CutPrefix(name, ">")
		l.Columns = append(l.Columns, heading{name, numeric})
	}
}

// dropBlank removes the columns that say nothing.
func (l *listing) dropBlank() {
	for c := len(l.Columns) - 1; c >= 0; c-- {
		if !slices.ContainsFunc(l.Rows, func(row []cell) bool { return row[c].Text != "" }) {
			l.Columns = slices.Delete(l.Columns, c, c+1)
			for i, row := range l.Rows {
				l.Rows[i] = slices.Delete(row, c, c+1)
			}
		}
	}
}

// add puts a listing on the page.
func (p *page) add(l *listing) {
	l.dropBlank()
	p.Tables = append(p.Tables, l)
}

// outOf says how many rows were left out, if any were.
func (l *listing) outOf(p *page, total int64, things, table string) {
	if total > int64(len(l.Rows)) {
		l.Note = fmt.Sprintf("This page has %s of the %s %s.", words.Whole(len(l.Rows)), words.Whole(total), things)
		p.leaveOut("“%s” lists %s of %s %s; the result’s %s table has the rest.", l.Title, words.Whole(len(l.Rows)), words.Whole(total), things, table)
	}
}

// cell is a value in a listing. Key is the number that it sorts by, and Chart counts from 1 the chart that it opens.
type cell struct {
	Text, Detail, Key, Class string
	Chart                    int
}

func keyed(text string, key float64) cell {
	c := cell{Text: text, Key: strings.Replace(strconv.FormatFloat(key, 'g', 12, 64), "Inf", "Infinity", 1)}
	if key == 0 || math.IsInf(key, 0) {
		c.Class = "faint"
	}
	return c
}

func numberCell(x float64) cell { return keyed(words.Figure(x), x) }

func countCell[N int | int32 | int64](n N) cell { return keyed(words.Whole(n), float64(n)) }

func toleranceCell(x float64) cell {
	if math.IsInf(x, 1) {
		return keyed("no limit", x)
	}
	return numberCell(x)
}

func marginCell(margin float64) cell {
	switch {
	case margin == 0:
		return cell{Text: "tie", Key: "0"}
	case math.IsInf(margin, 1):
		return keyed("no limit", margin)
	}
	return keyed(words.Percent(margin), margin)
}

// when makes a cell blank unless it applies.
func (c cell) when(applies bool) cell {
	if !applies {
		return cell{}
	}
	return c
}

// flagged colours a cell that is not zero.
func (c cell) flagged(l level) cell {
	if c.Key != "0" {
		c.Class = "flag " + l.String()
	}
	return c
}
