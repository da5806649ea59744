package findings

import (
	"cmp"
	"strings"

	"github.com/edgetol/edgetol/internal/decimal"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// scenario is a row of the scenarios table. Its cut includes the pairs whose width falls to 0, and it does no harm to
// those whose width was 0 already.
type scenario struct {
	chunk, place                            int // order the rows
	name, change                            string
	first, second                           culprit
	value                                   float64
	changes, degraded, improved, cut, moved int64
	demand, demandImproved, loss, gain      float64

	// These are for loads.
	overloaded                int64
	utilization, demandCutOff float64
}

// culprit is the edge, node or group that a scenario is for, if each has its own. edge is -1 unless it is an edge.
type culprit struct {
	edge            int64
	id, node, group string
}

// scenarioColumns start with those that tell whether a scenario touches any pair.
var scenarioColumns = []stored.Column{stored.Int("degraded"), stored.Int("improved"), stored.Int("rerouted"), stored.Int("cut"),
	stored.Float("demand_at_risk"), stored.Float("demand_improved"), stored.Float("worst_loss"), stored.Float("best_gain"), stored.Int("changes"),
	stored.Float("value").IfPresent(), stored.Int("zero_width").IfPresent(),
	stored.Int("overloaded").IfPresent(), stored.Float("max_utilization").IfPresent(), stored.Float("demand_cut_off").IfPresent(),
	stored.Int("cut_at_zero").IfPresent(), stored.Float("demand_cut_at_zero").IfPresent(),
	nameColumn: stored.Text("scenario"), stored.Text("change").IfPresent(),
	firstColumn: stored.Int("edge").IfPresent(), stored.Text("edge_id").IfPresent(), stored.Text("node").IfPresent(), stored.Text("group").IfPresent(),
	secondColumn: stored.Int("second_edge").IfPresent(), stored.Text("second_edge_id").IfPresent(), stored.Text("second_node").IfPresent(),
	stored.Text("second_group").IfPresent()}

const nameColumn, firstColumn, secondColumn = 16, 18, 22

// readScenario leaves out the names, which few scenarios need.
func readScenario(b *stored.Batch, i, place int) scenario {
	c := b.Columns
	s := scenario{chunk: b.Chunk, place: place, degraded: c[0].Ints[i], improved: c[1].Ints[i], moved: c[2].Ints[i], cut: c[3].Ints[i] + max(rowAt(c[10], i), 0),
		demand: c[4].Floats[i], demandImproved: c[5].Floats[i], loss: c[6].Floats[i], gain: c[7].Floats[i], changes: c[8].Ints[i], value: floatAt(c[9], i),
		overloaded: rowAt(c[11], i), utilization: floatAt(c[12], i), demandCutOff: floatAt(c[13], i),
		first: culprit{edge: rowAt(c[firstColumn], i)}, second: culprit{edge: rowAt(c[secondColumn], i)}}
	if atZero := rowAt(c[14], i); atZero > 0 {
		s.cut, s.degraded, s.demand = s.cut-atZero, s.degraded-atZero, decimal.Add(s.demand, -c[15].Floats[i])
	}
	return s
}

func (s scenario) named(b *stored.Batch, i int) scenario {
	culpritAt := func(at int) culprit {
		c := b.Columns[at:]
		return culprit{rowAt(c[0], i), textAt(c[1], i), textAt(c[2], i), textAt(c[3], i)}
	}
	s.name, s.change, s.first, s.second = b.Columns[nameColumn].String(i), textAt(b.Columns[nameColumn+1], i), culpritAt(firstColumn), culpritAt(secondColumn)
	return s
}

func (s *scenario) level() Level {
	switch {
	case s.cut > 0:
		return Critical
	case s.degraded > 0:
		return Risky
	case s.improved > 0 || s.moved > 0:
		return Safe
	}
	return Idle
}

func byPlace(a, b scenario) int { return cmp.Or(a.chunk-b.chunk, a.place-b.place) }

func worseFirst(a, b scenario) int {
	return cmp.Or(cmp.Compare(b.demandCutOff, a.demandCutOff), cmp.Compare(b.demand, a.demand), cmp.Compare(b.cut, a.cut), cmp.Compare(b.loss, a.loss),
		cmp.Compare(b.degraded, a.degraded), cmp.Compare(b.moved, a.moved), byPlace(a, b))
}

func betterFirst(a, b scenario) int {
	return cmp.Or(cmp.Compare(b.demandImproved, a.demandImproved), cmp.Compare(b.gain, a.gain), cmp.Compare(b.improved, a.improved), byPlace(a, b))
}

// culpritName returns what kind of thing a culprit is, its name, and an edge's ends. All are empty if there is none.
func (p *Story) culpritName(c culprit) (kind, name, link string) {
	switch {
	case c.node != "":
		return "Node", p.node(c.node), ""
	case c.group != "":
		return "Group", p.name(c.group), ""
	case c.edge < 0:
		return "", "", ""
	}
	if e := p.find(c.edge); e != nil {
		link = p.link(e.Src, e.Dst)
	}
	return "", p.label(c.id, c.edge), link
}

// scenarioCell names a scenario by what it changes, if that is one thing or two.
func (f *sweep) scenarioCell(p *Story, s *scenario) Cell {
	c := Cell{Text: p.name(s.name), Detail: words.Count(s.changes, "edge") + " changed", Class: "edge " + s.level().String()}
	change := map[string]string{"fail": " fails", "set": " set to " + f.amount(s.value), "scale": " × " + words.Figure(s.value),
		"add": strings.Replace(" + "+f.amount(s.value), "+ -", "− ", 1)}[s.change]
	kind, name, link := p.culpritName(s.first)
	if _, second, secondLink := p.culpritName(s.second); second != "" {
		name, change = name+" and "+second, " fail"
		if link != "" && secondLink != "" {
			link += ", " + secondLink
		} else {
			link = ""
		}
		if kind != "" {
			kind += "s"
		}
	}
	switch {
	case kind != "":
		c.Text = kind + " " + name + change
	case name != "":
		c.Text, c.Detail = name+change, link
	case f.isRandom:
		c.Text, c.Detail = "Scenario "+c.Text, words.Count(s.changes, "edge")+" failed"
	}
	return c
}

// scenarioCells gives each half of a double failure a cell of its own.
func (f *sweep) scenarioCells(p *Story, s *scenario) []Cell {
	if f.job.Depth != 2 {
		return []Cell{f.scenarioCell(p, s)}
	}
	var cells []Cell
	for _, half := range []culprit{s.first, s.second} {
		kind, name, link := p.culpritName(half)
		cells = append(cells, Cell{Text: strings.TrimSpace(kind + " " + name), Detail: link, Class: "edge " + s.level().String()})
	}
	return cells
}
