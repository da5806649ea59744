package findings

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// amount shows a weight, a tolerance or a route's value, with its unit if it has one.
func (a *source) amount(x float64) string { return units.Show(x, a.Manifest.Unit(), words.Figure) }

func (a *source) amountCell(x float64) Cell { return keyed(a.amount(x), x) }

// demand shows a demand, a load or a capacity, in the unit of the pairs' demands.
func (a *source) demand(x float64) string {
	pairs, _ := a.Input("pairs")
	return units.Show(x, pairs.Units["demand"], words.Figure)
}

func (a *source) demandCell(x float64) Cell { return keyed(a.demand(x), x) }

// AllOneWay reports whether every edge runs from its src to its dst only.
func (a *source) AllOneWay() bool {
	network := a.Manifest.Network()
	return a.Directed && (network == nil || network.Direction == run.Directed)
}

// describeReading says what the input was taken for: whether it is directed, and which columns were used.
func (p *Story) describeReading() string {
	text := "The network is " + map[bool]string{true: "directed", false: "undirected"}[p.Directed]
	if network := p.Manifest.Network(); network != nil {
		if network.Direction == run.Mixed {
			text = "The network is mixed, with one-way and two-way edges"
		}
		if network.NoTransit > 0 {
			text += "; no route may pass " + words.Whole(network.NoTransit) + " of its nodes"
		}
		if network.Components > 1 || network.Components == 1 && p.unrouted {
			text += "; it has " + words.Count(network.Components, "component")
			if p.Directed {
				text += " if directions are ignored"
			}
		}
	}
	edges := p.Network()
	var used []string
	for _, columns := range append([]map[string]string{edges.Columns}, edges.MoreColumns...) {
		if list := p.listColumns(columns); list != "" && !slices.Contains(used, list) && len(used) < namedFew+1 {
			used = append(used, list)
		}
	}
	if pairs, _ := p.Input("pairs"); len(pairs.Columns) > 0 {
		used = append(used, "of the pairs, "+p.listColumns(pairs.Columns))
	}
	if len(used) > 0 {
		text += ". Columns used: " + strings.Join(used, "; ")
	}
	text, _ = Clip(text+".", sentenceBytes)
	return text
}

// listColumns names the columns of a table, each with what it was taken for if its name does not say.
func (p *Story) listColumns(columns map[string]string) string {
	place := func(role string) uint {
		return uint(slices.Index([]string{"src", "dst", "weight", "cost"}, role)) // any other comes last
	}
	var list []string
	for _, role := range slices.SortedFunc(maps.Keys(columns), func(a, b string) int { return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a, b)) }) {
		switch name := p.name(columns[role]); {
		case strings.HasPrefix(role, "where "):
			list = append(list, p.name(role))
		case strings.EqualFold(name, role):
			list = append(list, name)
		default:
			list = append(list, name+" as "+p.name(strings.ReplaceAll(role, "_", " ")))
		}
	}
	return strings.Join(list, ", ")
}
