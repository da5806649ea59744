package sweep

import (
	"cmp"
	"fmt"
	"math"
	"regexp"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
)

// unitRefusal says why an edit's value may not be in some base unit, or is empty if it may. It notes a bare number
// among weights with units.
func (n *baseNetwork) unitRefusal(o edit, base string) string {
	weights := n.Table.Record.Unit
	if n.objective.Combine == analysis.Product {
		weights = units.Fraction
	}
	switch {
	case o.verb == fail:
	case o.verb == scale && base != "" && base != units.Fraction:
		return "the factor of scale can have no unit; write it like 2 or 50%"
	case o.verb == scale || base == weights:
	case base == units.Fraction:
		return fmt.Sprintf("%s takes an amount, not a percentage; for a share of the weight, use scale, as in 110%%", verbNames[o.verb])
	case base != "":
		return fmt.Sprintf("the value is in %s, but the weights are in %s; write it as they are written", base, cmp.Or(weights, "no unit"))
	case isBaseUnit(weights) && o.value != 0 && !math.IsInf(o.value, 0) && n.bareValue == "":
		n.bareValue = fmt.Sprintf("%s %s has no unit, so it is taken as %s %s; give it a unit if you mean another", verbNames[o.verb],
			words.Exact(o.value), words.Exact(o.value), weights)
	}
	return ""
}

// isBaseUnit reports whether weights in this unit may have been written in another. A fraction needs no unit.
func isBaseUnit(name string) bool {
	unit, known := units.Named(name)
	return known && unit.Base == name
}

var lastWord = regexp.MustCompile(`[^\pL](\pL+)[)\]\s]*$`)

// scaleRepairTimes puts the times to repair in the unit of the times between failures. A unit may be in the cells, or
// end the column's name, as in mtbf_years.
func (s *study) scaleRepairTimes() error {
	if s.extra[mtbfColumn] == nil {
		return nil
	}
	var names [2]string
	var seconds [2]float64 // 0 if it is not known
	converted := false
	for _, input := range s.env.Inputs() {
		for i, role := range []string{mtbfColumn, mttrColumn} {
			names[i] = cmp.Or(names[i], input.Columns[role])
			if base := input.Units[role]; base == units.Time {
				seconds[i], converted = 1, true
			} else if base != "" {
				return fault.Input("%s: column %q is in %s, which is no time; write times like 4 h, 30 days or 2 years", s.Table.Location, names[i], base)
			} else if word := lastWord.FindStringSubmatch(input.Columns[role]); word != nil && s.env.Job.UnitCol != "none" {
				if unit, _ := units.Named(word[1]); unit.Base == units.Time {
					seconds[i] = unit.Convert(1)
				}
			}
		}
	}
	switch known := seconds[0] > 0 && seconds[1] > 0; {
	case !known && converted:
		return fault.Input("%s: only one of the columns %q and %q has a unit; give both one, as in 4 h or 2 years", s.Table.Location, names[0], names[1])
	case known && seconds[0] != seconds[1]:
		s.repairScale = seconds[1] / seconds[0]
		s.env.Note(fmt.Sprintf("In %s: columns %q and %q are converted to one unit of time (--unit-col none turns this off).", s.Table.Location, names[0], names[1]))
	}
	return nil
}
