package load

import (
	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// allowAnyUnits converts each cell of a number column that has a unit, and adds a last column with their base units.
func (s *selection) allowAnyUnits(c int, decimal string) {
	last := len(s.columns)
	s.columns, s.names = append(s.columns, Column{As: table.AsText}), append(s.names, "")
	s.steps = append(s.steps, func(b *batch) {
		cells, bases, problems := b.columns[c], &column.Vector{Kind: column.Text}, b.takeProblems(c)
		for row := range b.span {
			var amount units.Amount
			if problems != nil && problems[row].Reason != "" {
				if parsed, ok := units.Parse(problems[row].Value, decimal); !ok || parsed.Unit.Base == "" {
					b.problems = append(b.problems, problems[row])
				} else if amount, cells.Floats[row] = parsed, parsed.Value(); row < len(cells.Nulls) {
					cells.Nulls[row] = false
				}
			}
			bases.AppendString(amount.Unit.Base)
		}
		b.columns[last] = bases
	})
}
