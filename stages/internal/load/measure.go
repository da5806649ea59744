package load

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/spec"
)

// measure turns the cells of a number column into amounts of a base unit.
type measure struct {
	column int
	// tally is the column whose units these must be of one kind with.
	tally         int
	name, decimal string
	// A bare number is in the unit that unitColumn has for its row, if that is not 0, or else in header.
	unitColumn int
	header     units.Unit
	// bare is set if cells may not have units.
	bare bool
	// closes is set if a negative number only marks a closed way.
	closes bool
	// fallback stands in for an empty cell.
	fallback *units.Amount
	// A cell that is the text unlimited, or the amount endless, stands for inf.
	unlimited string
	endless   *units.Amount
}

// measureOf returns the measure of a column that goes by its cells and its name alone.
func (s *selection) measureOf(c int, job *spec.Job) measure {
	m := measure{column: c, tally: c, name: s.names[c], decimal: job.CSVDecimal, bare: job.UnitCol == none || !s.columns[c].Units}
	// Numbers under a header such as "Capacity (Mbps)" stay as they are written, unless they meet those of another column.
	if _, remark := splitHeader(m.name); !m.bare && (len(job.MoreEdges) > 0 || job.Loads) {
		if m.header, _ = units.Named(remark); m.header.Base != "" {
			s.honour("unit-col", "column %q has its unit in its name", m.name)
		}
	}
	return m
}

// asWritten returns a flag's amount as a cell would have it: 1G is 1000 under a header "Capacity (Mbps)" that is not converted.
func (m measure) asWritten(amount units.Amount) *units.Amount {
	_, remark := splitHeader(m.name)
	if unit, known := units.Named(remark); known && unit.Base == amount.Unit.Base && m.header.Base == "" && m.unitColumn == 0 {
		return &units.Amount{Number: amount.Value() / unit.Convert(1)}
	}
	return &amount
}

const noSuchUnit = "is not a number with a known unit"

var likeAmount = regexp.MustCompile(`^[-+]?[\d.,]+\s*[\pL%][\pL/]*$`)

// needsNoUnit reports whether an amount is the same in every unit.
func needsNoUnit(x float64) bool { return x == 0 || math.IsInf(x, 0) }

func (m measure) apply(b *batch) {
	if b.columns[m.column] == nil { // every row has the default weight
		b.columns[m.column] = &column.Vector{Kind: column.Float, Floats: make([]float64, b.span), Nulls: slices.Repeat([]bool{true}, b.span)}
	}
	cells, problems := b.columns[m.column], b.takeProblems(m.column)
	// A plain column needs no more than a look at its first number.
	plain := problems == nil && m.unitColumn == 0 && m.header.Base == "" && m.fallback == nil && m.endless == nil
	for row := range b.span {
		if !b.wants(row) {
			continue
		}
		var problem table.Problem
		if problems != nil {
			problem = problems[row]
		}
		amount, known := m.amountAt(b, row, problem)
		if !known {
			continue
		}
		if cells.Floats[row] = amount.Value(); row < len(cells.Nulls) {
			cells.Nulls[row] = false
		}
		if needsNoUnit(amount.Number) || amount.Number < 0 && amount.Unit.Base == "" && m.closes {
			continue
		}
		if !slices.ContainsFunc(b.units, func(s Sighting) bool { return s.Column == m.tally && s.Base == amount.Unit.Base }) {
			b.units = append(b.units, Sighting{m.tally, m.name, amount.Unit.Base, b.origin.Where(row), cmp.Or(problem.Value, units.Show(amount.Value(), amount.Unit.Base, words.Exact))})
		}
		if plain {
			return
		}
	}
}

// amountAt returns what a cell stands for. If it is not known, the cell is empty or has been made a problem.
func (m measure) amountAt(b *batch, row int, problem table.Problem) (amount units.Amount, known bool) {
	cells := b.columns[m.column]
	amount.Number = cells.Floats[row]
	switch text := strings.TrimSpace(problem.Value); {
	case problem.Reason != "" && m.unlimited != "" && strings.EqualFold(text, m.unlimited):
		return units.Amount{Number: math.Inf(1)}, true
	case problem.Reason != "" && (!isNullLike(text) || m.fallback == nil && m.column == m.tally):
		if amount, known = units.Parse(width.Fold.String(text), m.decimal); !known || amount.Unit.Base == "" || m.bare {
			if either, ok := units.Parse(text, "point"); ok && either.Unit.Base != "" && !m.bare {
				problem.Reason = "has a mark that may be a decimal mark or separate thousands"
			} else if !m.bare && likeAmount.MatchString(text) {
				problem.Reason = noSuchUnit
			}
			b.problems = append(b.problems, problem)
			return amount, false
		}
	case !cells.IsNull(row) && !math.IsNaN(amount.Number):
	case m.fallback == nil:
		return amount, false
	default:
		amount = *m.fallback
	}
	if m.endless != nil && m.endless.Unit.Base == "" && amount.Number == m.endless.Number {
		return units.Amount{Number: math.Inf(1)}, true
	}
	if amount.Unit.Base == "" && m.unitColumn != 0 {
		if name := strings.TrimSpace(string(b.columns[m.unitColumn].Text(row))); name != "" && !isNullLike(name) {
			if amount.Unit, known = units.Named(name); !known {
				b.doubt(row, m.unitColumn, "is not a known unit")
				return amount, false
			}
		}
	}
	amount.Unit = cmp.Or(amount.Unit, m.header)
	if m.endless != nil && m.endless.Unit.Base == amount.Unit.Base && amount.Value() == m.endless.Value() {
		amount.Number = math.Inf(1)
	}
	return amount, true
}

// Sighting is the first cell of a column that has some base unit, or none.
type Sighting struct {
	Column                   int
	Name, Base, Where, Value string
}

// sightings has one for each column.
type sightings []Sighting

// add takes those of later rows, and refuses a column whose amounts cannot be compared.
func (seen *sightings) add(later []Sighting) error {
	for _, next := range later {
		at := slices.IndexFunc(*seen, func(s Sighting) bool { return s.Column == next.Column })
		if at < 0 {
			*seen = append(*seen, next)
		} else if first := (*seen)[at]; first.Base != next.Base {
			return fault.Input("%s, column %q: %s, but %s (%s); give every one a unit of the same kind, or none", next.Where, next.Name, next.says(), first.says(), first.Where)
		}
	}
	return nil
}

func (s Sighting) says() string {
	if s.Base == "" {
		return fmt.Sprintf("%.60q has no unit", s.Value)
	}
	return fmt.Sprintf("%.60q is %s", s.Value, map[string]string{units.Rate: "a bit rate", units.Length: "a length", units.Time: "a time",
		units.Power: "a power", units.ApparentPower: "an apparent power", units.Fraction: "a percentage"}[s.Base])
}

func (seen sightings) base(column int) string {
	if at := slices.IndexFunc(seen, func(s Sighting) bool { return s.Column == column }); at >= 0 {
		return seen[at].Base
	}
	return ""
}

// findMeasures adds the steps that give each row its weights: units, --default-weight and --unlimited.
func (x *edgeSelector) findMeasures(ctx context.Context, s *selection) error {
	job, described := x.job, s.Table.Description()
	unitColumn, err := x.findUnitColumn(ctx, s)
	if err != nil {
		return err
	}
	s.unitLabel = described.Units[s.names[weightColumn]]

	// --unlimited is for the weights or, where none may be infinite, for the capacities beside them.
	limits := []int{weightColumn, reverseColumn}
	if c := slices.IndexFunc(s.columns, func(c Column) bool { return c.Name == "capacity" }); c >= extraColumns && !s.columns[weightColumn].Allowed.has(math.Inf(1)) {
		limits = []int{c}
	}
	for c := weightColumn; c < len(s.columns); c++ {
		m, isWeight := s.measureOf(c, job), c == weightColumn || c == reverseColumn && s.has(c)
		if isWeight {
			m.tally, m.unitColumn, m.closes = weightColumn, unitColumn, s.has(reverseColumn)
		}
		if fixed, _ := units.Named(described.Units[m.name]); isWeight && !m.bare && m.header.Base == "" && fixed.Convert(1) == 1 {
			m.header = fixed // a format's other units, such as MVA, stay as they are
		}
		if c == weightColumn && job.DefaultWeight != "" {
			amount, ok := units.Parse(job.DefaultWeight, "")
			if !ok {
				return fault.Input("--default-weight %.60q is not a number; write it like 1, inf or 10G", job.DefaultWeight)
			}
			if allowed := s.columns[c].Allowed; !allowed.has(amount.Value()) && (amount.Unit.Base != "" || m.unitColumn == 0 && m.header.Base == "") {
				return fault.Input("--default-weight %s %s; give another", job.DefaultWeight, allowed.Reason(amount.Value()))
			}
			m.fallback = m.asWritten(amount)
		}
		switch {
		case !slices.Contains(limits, c) || !s.has(c) || job.Unlimited == none:
		case job.Unlimited != "":
			m.unlimited = job.Unlimited
			if amount, ok := units.Parse(job.Unlimited, ""); ok {
				m.endless = m.asWritten(amount)
			}
		case slices.Contains(described.ZeroIsUnlimited, m.name):
			m.endless = new(units.Amount)
			s.honour("unlimited", "0 in column %q is unlimited", m.name)
		}
		if isWeight || s.has(c) && (s.columns[c].Units || m.unlimited != "" || m.endless != nil) {
			s.steps = append(s.steps, m.apply)
		}
	}
	if s.has(reverseColumn) {
		s.steps = append(s.steps, leaveOutClosed)
	}
	return nil
}

// basesOf returns the base units that a column's name calls for, if it does.
func basesOf(name string) []string {
	is := func(names ...string) bool { return len(named([]string{name}, names...)) > 0 }
	switch {
	case is(CapacityNames...):
		return []string{units.Rate, units.Power, units.ApparentPower, units.Length}
	case is("length", "distance", "dist"):
		return []string{units.Length}
	case is("time", "latency", "delay"):
		return []string{units.Time}
	case is("reliability", "availability", "probability"):
		return []string{units.Fraction}
	}
	return nil
}

// findUnitColumn returns the place of the column with the weights' units, or 0.
func (x *edgeSelector) findUnitColumn(ctx context.Context, s *selection) (int, error) {
	weight := s.names[weightColumn]
	bare, _ := splitHeader(weight)
	name, err := x.find(s, "unit-col", x.job.UnitCol, bare+"_unit", bare+"_units", "unit", "units")
	if name == "" {
		if x.job.UnitCol == "" && weight != "" && s.Table.Description().Units[weight] == "" {
			err = x.warnOfUnusedUnits(ctx, s)
		}
		return 0, err
	}
	if x.job.UnitCol == "" {
		first, err := s.peek(ctx, x.run, name)
		if err != nil || len(first.values) == 0 {
			return 0, err
		}
		// The units may be those of another column, such as the bandwidth beside a length.
		suits := func(text string) bool {
			unit, known := units.Named(text)
			calls := func(column string) bool {
				return slices.Contains(basesOf(column), unit.Base) && (unit.Base != units.Length || len(basesOf(column)) == 1 || plain(column) == "width")
			}
			return known && (len(plain(name)) > len("units") || calls(weight) || basesOf(weight) == nil && !slices.ContainsFunc(s.Table.Columns(), calls))
		}
		if first.count(suits) == 0 {
			s.warnOfUnits(name, first)
			return 0, nil
		}
		s.honour("unit-col", "column %q has the units", name)
	}
	return s.consult("unit", "unit-col", name, table.AsText), nil
}
