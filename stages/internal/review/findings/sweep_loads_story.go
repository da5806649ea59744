package findings

import (
	"fmt"
	"math"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/analysis"
)

// describeLoads puts the loads first, in place of the headline about the pairs.
func (f *sweep) describeLoads(p *Story) {
	t := f.traffic
	p.Term, p.Definition = "An edge’s utilization", "is its load as a share of its capacity. Demand takes the shortest routes, and splits "+
		"evenly at a node where they tie. A two-way edge counts its busier direction."
	p.Legend = [...]string{Idle: "Up to 50% full", Safe: "50 to 80%", Risky: "80 to 100%", Critical: "Overloaded in its worst scenario"}
	switch edges, _ := f.Rows("loads"); {
	case t.rated == 0:
		p.Legend[Idle], p.Legend[Safe] = "Carries nothing", "Carries load; thicker for more"
	case t.rated < edges:
		p.Legend[Idle] += ", or of unknown capacity"
	}
	p.explain = func(e *edge) string {
		if loaded := t.byRow[e.row]; loaded != nil {
			return f.whyFull(p, loaded)
		}
		return ""
	}
	f.loadHeadline(p)
	p.WorryTitle, p.Worries = "The fullest edges", nil
	if t.rated == 0 {
		p.WorryTitle = "The busiest edges"
	}
	for i := range t.fullest[:min(len(t.fullest), worries)] {
		p.worryAbout(&t.fullest[i].edge, f.whyFull(p, &t.fullest[i]))
	}
	f.listLoads(p)
	f.listStrains(p)
}

func (f *sweep) loadHeadline(p *Story) {
	t := f.traffic
	overloaded, already := above(t.worst, 1), above(t.now, 1)
	switch edges, _ := f.Rows("loads"); {
	case t.inUse == 0:
		p.Verdict, p.Mood = "No edge carries any load.", Idle
	case t.rated == 0:
		p.Verdict, p.Mood = "The busiest edge carries up to "+f.demand(t.fullest[0].worst)+".", Idle
	case overloaded == 0 && t.rated < edges:
		p.Verdict, p.Mood = "No scenario overloads an edge of known capacity: the fullest reaches "+utilizationText(f.peak())+".", max(levelOf(f.peak()), Safe)
	case overloaded == 0:
		p.Verdict, p.Mood = "No scenario overloads an edge: the fullest reaches "+utilizationText(f.peak())+".", max(levelOf(f.peak()), Safe)
	default:
		p.Verdict, p.Mood = fmt.Sprintf("%s can be overloaded, up to %s", words.Count(overloaded, "edge"), utilizationText(f.peak())), Critical
		if already > 0 {
			p.Verdict += fmt.Sprintf(", and %s %s already", words.Whole(already), words.Agree(already, "is", "are"))
		}
		p.Verdict += "."
	}
	of, lost := "of "+f.countScenarios(), "all demand keeps a route"
	if f.cutting > 0 {
		p.Verdict += fmt.Sprintf(" %s %s a pair off.", words.Count(f.cutting, "scenario"), words.Agree(f.cutting, "cuts", "cut"))
		p.Mood, lost = Critical, "losing a demand of up to "+f.demand(t.mostCutOff)
	}
	p.Tiles = nil
	if t.rated > 0 {
		p.Tiles = []Tile{
			tileOf(overloaded, "edge can be overloaded", "edges can be overloaded", words.Whole(already)+" with no change", Critical),
			tileOf(above(t.worst, nearlyFull)-overloaded, "edge can get 80 to 100% full", "edges can get 80 to 100% full", "of "+words.Whole(t.rated)+" with a capacity", Risky),
			tileOf(t.overloading, "scenario has an overload", "scenarios have an overload", of, Critical),
		}
	}
	p.Tiles = append(p.Tiles, tileOf(f.cutting, "scenario cuts a pair off", "scenarios cut a pair off", lost, Critical))
}

// peak is the highest utilization. It is 0 if no edge with a capacity carries anything.
func (f *sweep) peak() float64 {
	if utilization := f.traffic.fullest[0].utilization; utilization > 0 {
		return utilization
	}
	return 0
}

// utilizationText never shows an edge that is past a limit as just at it.
func utilizationText(utilization float64) string {
	if utilization > 2 { // Percent stops at 999%
		return words.Figure(math.Round(100*utilization)) + "%"
	}
	text := words.Percent(utilization)
	if text == "100%" && analysis.Fuller(utilization, 1) || text == "80%" && analysis.Fuller(utilization, nearlyFull) {
		return ">" + text
	}
	return text
}

func utilizationCell(utilization float64) Cell {
	c := keyed(utilizationText(utilization), utilization)
	if level := levelOf(utilization); level > Safe {
		c = c.flagged(level)
	}
	return c.when(!math.IsNaN(utilization))
}

func (f *sweep) causeCell(p *Story, e *loadedEdge) Cell {
	s := f.traffic.causes[e.cause]
	if s == nil {
		return Cell{Text: "no change", Class: "faint"}
	}
	c := f.scenarioCell(p, s)
	c.Class = ""
	return c
}

func (f *sweep) whyFull(p *Story, e *loadedEdge) string {
	text, now := "Carries "+f.demand(e.worst), f.demand(e.base)
	if !math.IsNaN(e.capacity) {
		text, now = fmt.Sprintf("%s full, with %s of %s", utilizationText(e.utilization), f.demand(e.worst), f.demand(e.capacity)), utilizationText(e.base/e.capacity)
	}
	s := f.traffic.causes[e.cause]
	if s == nil {
		return text + ", with no change."
	}
	cause := f.scenarioCell(p, s)
	if s.first.edge >= 0 && cause.Detail != "" {
		cause.Text += " (" + cause.Detail + ")"
	}
	if e.base == 0 {
		now = "unused"
	}
	return fmt.Sprintf("%s; now %s. Worst case: %s.", text, now, cause.Text)
}

func (f *sweep) listLoads(p *Story) {
	t := f.traffic
	l := &Listing{ID: "loads", Title: "Worst loads", Intro: "What each edge carries now, and in the scenario that loads it most.", Empty: "No edge carries any load."}
	l.columns("Edge", ">Capacity", ">Load now", ">Full now~", ">Worst load", ">Full at worst", "Worst scenario")
	for i := range t.fullest[:min(len(t.fullest), tableRows)] {
		e := &t.fullest[i]
		l.Rows = append(l.Rows, []Cell{p.edgeCell(&e.edge), f.demandCell(e.capacity).when(!math.IsNaN(e.capacity)), f.demandCell(e.base),
			utilizationCell(e.base / e.capacity), f.demandCell(e.worst), utilizationCell(e.utilization), f.causeCell(p, e)})
	}
	l.outOf(p, t.inUse, "edges that carry load", "loads")
	p.add(l)
}

func (f *sweep) listStrains(p *Story) {
	t := f.traffic
	if t.overloading == 0 {
		return
	}
	l := &Listing{ID: "overloads", Title: "Scenarios with an overload", Intro: "Those that overload most edges come first."}
	l.columns("Scenario", ">Edges overloaded", ">Fullest edge", ">Demand cut off")
	for i := range t.straining {
		s := &t.straining[i]
		l.Rows = append(l.Rows, []Cell{f.scenarioCell(p, s), countCell(s.overloaded), utilizationCell(s.utilization),
			f.demandCell(s.demandCutOff).flagged(Critical).when(f.cutting > 0)})
	}
	l.outOf(p, t.overloading, "scenarios with an overload", "scenarios")
	p.add(l)
}

func (f *sweep) chartUtilization(p *Story) {
	h := &histogram{Title: "How full the edges get", Intro: "Edges by their load as a share of their capacity.", Heading: "Utilization"}
	for _, b := range utilizationBands {
		h.Bands = append(h.Bands, band{Label: b.label})
	}
	h.addSeries("With no change", f.traffic.now[:], Safe)
	h.addSeries("In each edge’s worst scenario", f.traffic.worst[:], Safe)
	for i, b := range utilizationBands {
		for series := range h.Bands[i].Bars {
			h.Bands[i].Bars[series].Level = levelOf(b.upTo)
		}
	}
	p.Histogram = h
}
