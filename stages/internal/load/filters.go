package load

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// findFilters adds the steps that leave rows out: those out of service, and those that --where does not keep.
func (x *edgeSelector) findFilters(ctx context.Context, s *selection) error {
	for _, text := range x.job.Where {
		test, err := parseCondition(text, x.job.CSVDecimal)
		if err != nil {
			return err
		}
		if x.onlyElsewhere(s.Source, test.name) {
			s.warn("has no column %q, so --where %q keeps all its rows", test.name, text)
			continue
		}
		names, err := matchAll(s.Location, s.Table, []Column{{Name: test.name, Flag: "where", Chosen: test.name, Optional: true}})
		if err != nil {
			return err
		}
		if _, remark := splitHeader(names[0]); test.amount.Unit.Base != "" {
			test.header, _ = units.Named(remark)
		}
		if err := x.warnOfNearMiss(ctx, s, test, names[0]); err != nil {
			return err
		}
		as := table.AsText
		if test.numeric && test.ordered() {
			as = table.AsNumber
		}
		test.column = s.consult("where "+text, "", names[0], as)
		s.steps = append(s.steps, test.apply)
	}

	name, err := x.find(s, "service-col", x.job.ServiceCol, s.Table.Description().Columns["in_service"], "in_service")
	if name == "" {
		return err
	}
	if x.job.ServiceCol == "" {
		s.honour("service-col", "rows that are false or 0 in column %q are left out", name)
	}
	c := s.consult("in_service", "service-col", name, table.AsText)
	s.steps = append(s.steps, func(b *batch) {
		for row := range b.span {
			switch truthOf(b.columns[c].Text(row)) {
			case no:
				b.leaveOut(row)
			case unclear:
				b.doubt(row, c, "is not true or false")
			}
		}
	})
	return nil
}

// warnOfNearMiss speaks up where state!=Planned would keep the rows that say planned.
func (x *edgeSelector) warnOfNearMiss(ctx context.Context, s *selection, test *condition, name string) error {
	if test.numeric || test.ordered() {
		return nil
	}
	first, err := s.peek(ctx, x.run, name)
	if at := slices.IndexFunc(first.values, func(cell string) bool { return ids.Alike(cell, test.value) && !test.equals(cell) }); at >= 0 {
		s.warn("has %+.60q in column %q, which --where tells apart from %+.60q; spell them alike if they are the same", first.values[at], name, test.value)
	}
	return err
}

// truth is what a cell says to a question of yes or no.
type truth uint8

const (
	unclear truth = iota
	unsaid
	yes
	no
)

var truths = map[string]truth{"": unsaid, "true": yes, "t": yes, "yes": yes, "y": yes, "1": yes, "1.0": yes, "1,0": yes, "on": yes,
	"false": no, "f": no, "no": no, "n": no, "0": no, "0.0": no, "0,0": no, "off": no}

func truthOf(cell []byte) truth {
	if known, found := truths[string(cell)]; found {
		return known
	}
	text := strings.TrimSpace(string(cell))
	if isNullLike(text) {
		return unsaid
	}
	return truths[strings.ToLower(text)]
}

// condition is one --where.
type condition struct {
	name, operator, value string
	// If the value is numeric, amount is that. header is the unit in the column's name, if the amount has one too.
	numeric bool
	amount  units.Amount
	header  units.Unit
	// dated is set if it is a date or a time of day.
	dated   bool
	decimal string
	column  int
}

var conditionForm = regexp.MustCompile(`^\s*("[^"]+"|'[^']+'|[^=!<>]*[^=!<>\s])\s*(!=|<>|<=|>=|==?|<|>)\s*([^=<>].*?)?\s*$`)

func parseCondition(text, decimal string) (*condition, error) {
	parts := conditionForm.FindStringSubmatch(text)
	if parts == nil {
		return nil, fault.Input("--where %.60q is not COLUMN OP VALUE; write it like 'kv >= 220' or state=built, with one of = != < <= > >=", text)
	}
	if unquoted(parts[3]) == parts[3] && twoConditions.MatchString(parts[3]) {
		return nil, fault.Input("--where %.60q has more than one condition; give --where once for each, and all must hold", text)
	}
	c := &condition{name: unquoted(parts[1]), operator: strings.NewReplacer("==", "=", "<>", "!=").Replace(parts[2]), value: unquoted(parts[3]), decimal: decimal}
	c.amount, c.numeric = units.Parse(c.value, "")
	if c.dated = sortableTime.MatchString(c.value); c.ordered() && !c.numeric && !c.dated && strings.IndexAny(c.value, "0123456789") == 0 {
		return nil, fault.Input("--where %.60q would compare %.60q letter by letter, so that 9 is above 10; give a number, a date like 2026-12-20, or = and !=", text, c.value)
	}
	return c, nil
}

// sortableTime starts a date or a time of day whose order is that of its text.
var sortableTime = regexp.MustCompile(`^(\d{4}[-/]\d\d|\d\d:\d\d)`)

var twoConditions = regexp.MustCompile(`(?i)(\s(and|or)\s|[&|,;]).*[=<>]`)

func unquoted(text string) string {
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		return text[1:last]
	}
	return text
}

func (c *condition) ordered() bool { return c.operator[0] == '<' || c.operator[0] == '>' }

// accepts takes the order of a cell and the value.
func (c *condition) accepts(order int) bool {
	switch {
	case c.operator == "!=":
		return order != 0
	case order < 0:
		return c.operator[0] == '<'
	case order > 0:
		return c.operator[0] == '>'
	}
	return strings.HasSuffix(c.operator, "=")
}

func (c *condition) apply(b *batch) {
	if c.numeric && c.ordered() {
		c.compareNumbers(b)
		return
	}
	cells, known := b.columns[c.column], map[string]bool{}
	for row := range b.span {
		cell := bytes.TrimSpace(cells.Text(row))
		holds, seen := known[string(cell)]
		if !seen {
			if c.dated && c.ordered() && len(cell) > 0 && !isNullLike(string(cell)) && !sortableTime.Match(cell) {
				b.doubt(row, c.column, unlikeValue+strconv.Quote(c.value))
				continue
			}
			holds = c.holdsFor(string(cell))
			known[string(cell)] = holds
		}
		if !holds {
			b.leaveOut(row)
		}
	}
}

// holdsFor compares text. An empty cell is neither less nor more than anything, nor is NA beside a date.
func (c *condition) holdsFor(cell string) bool {
	if c.ordered() {
		return cell != "" && (!c.dated || !isNullLike(cell)) && c.accepts(strings.Compare(cell, c.value))
	}
	return c.equals(cell) == (c.operator == "=")
}

// equals takes 220 for 220.0, and true for True, 1 and t. But N is not F or 0: a letter may be a code of any kind.
func (c *condition) equals(cell string) bool {
	equal := cell == c.value
	if said := truthOf([]byte(c.value)); (said == yes || said == no) && truthOf([]byte(cell)) == said {
		isLetter := func(text string) bool { return len(text) == 1 && text[0] > '9' }
		isPlain := func(text string) bool { return strings.EqualFold(text, "true") || strings.EqualFold(text, "false") }
		equal = strings.EqualFold(cell, c.value) || isPlain(cell) || isPlain(c.value) || !isLetter(cell) && !isLetter(c.value)
	}
	_, cellErr := strconv.ParseInt(cell, 10, 64)
	if _, valueErr := strconv.ParseInt(c.value, 10, 64); c.numeric && !equal && (cellErr != nil || valueErr != nil) { // long ids are compared exactly
		amount, ok := units.Parse(cell, c.decimal)
		amount.Unit = cmp.Or(amount.Unit, c.header)
		equal = ok && amount.Unit.Base == c.amount.Unit.Base && amount.Value() == c.amount.Value()
	}
	return equal
}

func (c *condition) compareNumbers(b *batch) {
	cells, problems, limit := b.columns[c.column], b.takeProblems(c.column), c.amount.Value()
	for row, x := range cells.Floats {
		amount, problem := units.Amount{Number: x, Unit: c.header}, table.Problem{Row: row, Column: c.column}
		if problems != nil && problems[row].Reason != "" && !isNullLike(problems[row].Value) {
			var ok bool
			if amount, ok = units.Parse(problems[row].Value, c.decimal); !ok || amount.Unit.Base == "" {
				b.problems = append(b.problems, problems[row])
				continue
			}
			problem.Value = problems[row].Value
		} else if cells.IsNull(row) || math.IsNaN(x) {
			b.leaveOut(row)
			continue
		}
		if amount.Unit.Base != c.amount.Unit.Base && !needsNoUnit(limit) && !needsNoUnit(amount.Number) {
			problem.Value, problem.Reason = cmp.Or(problem.Value, cells.String(row)), unlikeUnits+strconv.Quote(c.value)
			b.problems = append(b.problems, problem)
		} else if !c.accepts(cmp.Compare(amount.Value(), limit)) {
			b.leaveOut(row)
		}
	}
}

const (
	unlikeUnits = "does not have the kind of unit of "
	unlikeValue = "cannot be put in order with "
)
