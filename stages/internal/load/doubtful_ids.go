package load

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// nullLike is what spreadsheets, databases and R write for a missing value.
var nullLike = []string{"NA", "#N/A", "NULL", `\N`, "N/A", "n/a", "null", "Null", "NaN", "nan", "None", "<NA>", "#REF!", "#VALUE!"}

// placeholders may stand for a missing value too, or be meant as names.
var placeholders = []string{"-", "--", ".", "?", "none", "NONE", "nil", "(null)", "(blank)", "undefined", "NaT", "#NAME?", "#DIV/0!", "#NV"}

func isNullLike(text string) bool { return slices.Contains(nullLike, text) }

// dropNullIDs makes a bad row of each one with an end such as NA, if all other ends in the batch are integers.
// As a node, that would join all the rows that lack one.
func (s *selection) dropNullIDs(b *batch) {
	type cell struct{ row, column int }
	var nulls []cell
	integers := false
	for c, ends := range b.columns[:dstColumn+1] {
		integers = integers || ends.Kind == column.Int
		for row := 0; ends.Kind == column.Text && row < b.span; row++ {
			switch _, isInteger := column.ParseInt(ends.Text(row)); {
			case isInteger:
				integers = true
			case ends.IsNull(row):
			case isNullLike(string(ends.Text(row))):
				nulls = append(nulls, cell{row, c})
			default:
				return
			}
		}
	}
	if !integers {
		return
	}
	for _, null := range nulls {
		b.doubt(null.row, null.column, "stands for a missing id")
	}
	for c, ends := range b.columns[:dstColumn+1] {
		if slices.ContainsFunc(nulls, func(null cell) bool { return null.column == c }) {
			b.columns[c] = &column.Vector{Ints: make([]int64, b.span), Nulls: make([]bool, b.span)}
			for row := range b.span {
				id, isInteger := column.ParseInt(ends.Text(row))
				b.columns[c].Ints[row], b.columns[c].Nulls[row] = id, !isInteger
			}
		}
	}
}

// warnOfIDs warns of nodes that may stand for no node, or for the same one.
func (e *Edges) warnOfIDs(r *run.Run) {
	names := e.Nodes.Names()
	if names.Kind != column.Text {
		return
	}
	for _, id := range slices.Concat(nullLike, placeholders) {
		if e.Nodes.Number(id) != ids.Unknown {
			r.Warn("%s has a node %q, which joins all the rows that name it; if it stands for a missing id, mend those rows or leave them out with --where", e.Location, id)
		}
	}
	if alike := e.LookAlikes(); len(alike) > 0 {
		r.Warn("%s has %s from another only in case, spacing, trailing punctuation or Unicode form (%s); they are separate nodes unless you spell them alike",
			e.Location, words.Count(len(alike), "id")+words.Agree(len(alike), " that differs", " that differ"), strings.Join(alike[:min(len(alike), 3)], "; "))
	}
}

// LookAlikes shows each id that looks like an earlier one, beside that.
func (e *Edges) LookAlikes() (shown []string) {
	names := e.Nodes.Names()
	for _, pair := range ids.LookAlikes(names) {
		a, b, form := names.String(int(pair[0])), names.String(int(pair[1])), "%.60q and %.60q"
		if norm.NFC.String(a) == norm.NFC.String(b) {
			form = "%+.60q and %+.60q" // or they would look the same
		}
		shown = append(shown, fmt.Sprintf(form, a, b))
	}
	return shown
}

// WarnOfOwnNumbers warns that a table names edges by row number, if the edge table has a column that it may have meant.
func (e *Edges) WarnOfOwnNumbers(r *run.Run, location string) {
	for _, s := range e.selected {
		if own := named(s.Table.Columns(), "edge"); len(own) > 0 {
			r.Warn("the column edge of %s is read as row numbers, counted from 0, and not as the column %q of %s; to use that, add --id-col %[2]s and call it edge_id in %[1]s",
				location, own[0], s.Location)
		}
	}
}

// Unused returns the columns of the edge tables that are not read.
func (e *Edges) Unused() (names []string) {
	for _, s := range e.selected {
		names = append(names, s.unused()...)
	}
	return names
}
