package load

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
)

// These match the plain names of columns.
var (
	statusName = regexp.MustCompile(`status$|^(is)?((link|oper|admin)?state|(in)?active|enabled|disabled|closed|open|up|down|online|available|blocked|failed|outage|` +
		`operational|(in|outof)?service|inoperation|underconstruction|planned|decommissioned|retired|deleted|inuse|lifecycle)$`)
	nodeStatusName = regexp.MustCompile(`^(is)?(status|active|enabled|disabled|inservice)$`)
	oneWayName     = regexp.MustCompile(`^(is)?oneway$`)
	directionName  = regexp.MustCompile(`^(dir|dirflag|direction|directionality|arrows)$`)
	twoWayName     = regexp.MustCompile(`^(is)?(bidirectional|twoway|bothways|undirected)$`)
	unitName       = regexp.MustCompile(`^unit|units?$|uom$`)
)

// unusedLike returns the columns that are not selected, and whose plain names match one of some patterns.
func (s *selection) unusedLike(patterns ...*regexp.Regexp) []string {
	return slices.DeleteFunc(s.unused(), func(name string) bool {
		bare, _ := splitHeader(name)
		return !slices.ContainsFunc(patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(bare) })
	})
}

// warnOfUnused names the columns that look as if they change the network, but are not read.
func (x *edgeSelector) warnOfUnused(ctx context.Context, s *selection) error {
	if others := named(s.unused(), x.spec.Weight.Synonyms...); plain(s.names[weightColumn]) == "weight" && x.job.WeightCol == "" && len(others) > 0 {
		s.warn("has both %q and %q, and %[1]q is used; choose with --weight-col", s.names[weightColumn], others[0])
	}
	if x.job.ServiceCol != "" {
		return nil
	}
	for _, name := range s.unusedLike(statusName) {
		first, err := s.peek(ctx, x.run, name)
		if err != nil {
			return err
		}
		if first.sortsRows() {
			s.warn("has a column %q %.100s, but all its rows are used; keep only some with --where '%[1]s=VALUE', or all with --service-col none",
				name, list(first.values))
		}
	}
	if nodes, ok := s.Table.Nodes(); ok {
		listed := &selection{Source: Source{Table: nodes}}
		for _, name := range listed.unusedLike(nodeStatusName) {
			if first := listed.glimpse(ctx, name); first.sortsRows() {
				s.warn("gives its nodes %q %.100s, but all of them are used; close some with --no-transit, or accept all with --service-col none", name, list(first.values))
			}
		}
	}
	return ctx.Err()
}

// warnOfUnusedWays is for a table in which no column of directions has been found.
func (x *edgeSelector) warnOfUnusedWays(ctx context.Context, s *selection) error {
	if found := s.unusedLike(oneWayName); len(found) > 0 {
		s.warn("has a column %q, which is not used; if a two-way link is one row, add --direction-col %[1]s; if it is a row for each way, add --directed --direction-col none", found[0])
		return nil
	}
	for _, name := range s.unusedLike(directionName, twoWayName) {
		first, err := s.peek(ctx, x.run, name)
		if err != nil {
			return err
		}
		switch bare, _ := splitHeader(name); {
		case len(first.values) == 0 || len(first.values) > few || s.oneWay && !first.sortsRows():
		case twoWayName.MatchString(bare):
			s.warn("has a column %q, which is not used; add a column directed that is true for one-way rows, or say --direction-col none", name)
		default:
			s.warn("has a column %q %.100s, which is not used; if true or 1 means one-way, add --direction-col %[1]s, or else say --direction-col none", name, list(first.values))
		}
	}
	return nil
}

// warnOfUnusedReverse is for a table in which no column of reverse weights has been found.
func (s *selection) warnOfUnusedReverse() {
	weight, _ := splitHeader(s.names[weightColumn])
	names := []string{"reverse_cost", "reverse_weight"}
	for _, mark := range []string{"r", "rev", "reverse", "back", "backward", "ba"} {
		names = append(names, mark+weight, weight+mark)
	}
	for forward, backward := range map[string]string{"ab": "ba", "fwd": "bwd", "forward": "backward"} {
		if stem := strings.TrimSuffix(strings.TrimPrefix(weight, forward), forward); stem != weight {
			names = append(names, backward+stem, stem+backward)
		}
	}
	if found := named(s.unused(), names...); len(found) > 0 && weight != "" {
		s.warn("has a column %q, which is not used; if it has the weights of %q from dst to src, add --reverse-weight-col %[1]s, or else say --reverse-weight-col none",
			found[0], s.names[weightColumn])
	}
}

// warnOfUnusedUnits is for a table in which no column of units has been found. One unit throughout changes no route.
func (x *edgeSelector) warnOfUnusedUnits(ctx context.Context, s *selection) error {
	weight := s.names[weightColumn]
	for _, name := range s.unusedLike(unitName) {
		first, err := s.peek(ctx, x.run, name)
		if err != nil {
			return err
		}
		suits := func(text string) bool {
			unit, known := units.Named(text)
			return known && (basesOf(weight) == nil || slices.Contains(basesOf(weight), unit.Base))
		}
		if first.count(suits) > 1 {
			s.warnOfUnits(name, first)
		}
	}
	return nil
}

func (s *selection) warnOfUnits(name string, first glimpse) {
	s.warn("has a column %q %.100s, which is not taken for the units of %q, so weights are compared as they are written; settle it with --unit-col %[1]s or none",
		name, list(first.values), s.names[weightColumn])
}
