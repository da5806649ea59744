package findings

import (
	"fmt"

	"github.com/edgetol/edgetol/internal/words"
)

// chartedEdges is how many edges of a tree or a flow one chart shows.
const chartedEdges = 20

func (f *solution) describe(p *Story) {
	p.Legend = [...]string{Idle: f.Words.Unused, Safe: f.Words.InUse, Risky: "Margin under " + words.Percent(tightMargin), Critical: "Nothing can replace it"}
	p.explain = f.explain
	f.headline(p)
	if !f.hasEdges {
		return
	}
	p.ChartTitle = "Each " + p.weight() + " inside its range"
	p.ChartHelp = fmt.Sprintf("The dot is an edge’s %s. It can move anywhere along its bar before %s.", p.weight(), f.Words.Breaks)
	c, unlimited := &f.census, len(marginBands)-1
	f.list(p, &Listing{ID: "single", Title: "Single points of failure",
		Intro: "The " + f.Words.Solution + " needs these edges whatever their " + p.weight() + "."}, f.fixed, c.levels[Critical])
	f.list(p, &Listing{ID: "edges", Title: "Tightest edges in the " + f.Words.Solution,
		Intro: "The smallest margins come first: it takes least to make another " + f.Words.Solution + " better."}, f.tightest, c.inUse()-c.margins[0][unlimited])
	vital := &Listing{ID: "vital", Title: "Edges that cost most to replace", Intro: "Their stand-ins are furthest behind."}
	if f.isFlow {
		vital.Title, vital.Intro = "Edges with the most flow", "Those whose flow could go another way, at a price."
	}
	f.list(p, vital, f.vital, c.levels[Safe]+c.levels[Risky])
	f.list(p, &Listing{ID: "unused", PageOnly: true, Title: "Unused edges that are closest to entering",
		Intro: "Each would be worth using if its " + p.weight() + " moved past its limit."}, f.closest, c.levels[Idle]-c.margins[1][unlimited])
	p.chartMargins(&f.census, "An edge’s margin is the smaller of its two tolerances, as a share of its "+p.weight()+".")
}

func (f *solution) headline(p *Story) {
	fixed, tight := f.census.levels[Critical], f.census.tight()
	p.unrouted = f.unreached > 0
	objective, _ := f.Manifest.Objective.Float64()
	switch {
	case f.nodes > 0:
		p.Verdict = fmt.Sprintf("The tree from %s reaches %s of %s", p.node(f.Option("from")), words.Whole(f.nodes-f.unreached), words.Count(f.nodes, "node"))
		p.Tiles = []Tile{tileOf(f.unreached, "node cut off", "nodes cut off", "of "+words.Whole(f.nodes), Critical)}
	case f.Manifest.Objective == "":
		p.Verdict = "The total of the " + f.Words.Solution + " is too large to give"
	case f.isFlow:
		p.Verdict, p.Tiles = "The cheapest flow costs "+words.Figure(objective), []Tile{{Figure: words.Figure(objective), Label: "total cost"}}
	default:
		p.Verdict = "The " + f.Words.Solution + "’s total " + p.weight() + " is " + f.amount(objective)
		p.Tiles = []Tile{{Figure: f.amount(objective), Label: "total " + p.weight()}}
	}
	if !f.hasEdges {
		p.Verdict += "."
		return
	}
	switch {
	case fixed > 0:
		p.Verdict, p.Mood = fmt.Sprintf("%s, and nothing can replace %s of its edges.", p.Verdict, words.Whole(fixed)), Critical
	case tight > 0:
		p.Verdict, p.Mood = fmt.Sprintf("%s, and %s of its edges %s a margin under %s.", p.Verdict, words.Whole(tight),
			words.Agree(tight, "has", "have"), words.Percent(tightMargin)), Risky
	default:
		p.Verdict, p.Mood = fmt.Sprintf("%s, and its edges all have a margin of %s or more.", p.Verdict, words.Percent(tightMargin)), Safe
	}
	if n := f.undecided.Load(); n > 0 {
		p.Verdict, p.Mood = fmt.Sprintf("%s For %s it is not known whether the %s can do without.", p.Verdict, words.Count(n, "edge"), f.Words.Solution), max(p.Mood, Risky)
	}
	if f.unreached > 0 {
		p.Mood = Critical
	}
	if apart := f.apart(p); apart != "" {
		p.Verdict, p.Mood = apart+" "+p.Verdict, Critical
	}
	edges, _ := f.Rows("tolerances")
	if f.brief && !f.isFlow {
		edges = p.edges
	}
	p.Tiles = append(p.Tiles,
		tileOf(f.census.inUse(), "edge in use", "edges in use", "of "+words.Whole(edges), Safe),
		tileOf(fixed, "single point of failure", "single points of failure", "nothing can replace "+words.Agree(fixed, "it", "them"), Critical),
		tileOf(tight, "tight edge", "tight edges", "in use, with a margin under "+words.Percent(tightMargin), Risky))

	var points []string
	for _, e := range f.fixed[:min(len(f.fixed), namedFew)] {
		points = append(points, p.edgeName(&e))
	}
	p.nameSome(words.Agree(fixed, "Single point", "Single points"), Critical, points, fixed)

	p.WorryTitle = "Edges closest to changing the " + f.Words.Solution
	for _, e := range f.tightest[:min(len(f.tightest), worries)] {
		why := fmt.Sprintf("Its %s of %s %s", p.weight(), f.amount(e.weight), f.room(e.lower, e.upper))
		if e.swap >= 0 {
			why += " before edge " + p.swapCell(e.swap).Text + " enters the tree"
		}
		p.worryAbout(&e, why+".")
	}
}

// apart says so if the network has split or, for a spanning tree, is in several parts. A lighter tree is then no good news.
func (f *solution) apart(p *Story) string {
	parts := int64(1)
	if network := f.Manifest.Network(); network != nil && f.Tables.Bridges {
		parts = int64(network.Nodes) - f.census.inUse()
	}
	switch split := p.since.Counts["split"] > 0; {
	case split && parts > 1:
		return "The network has split, and is in " + words.Count(parts, "part") + "."
	case split:
		return "The network has split: some nodes have been cut off."
	case parts > 1:
		return "The network is in " + words.Count(parts, "part") + "."
	}
	return ""
}

func (f *solution) explain(e *edge) string {
	text := "It " + f.room(e.lower, e.upper) + "."
	if e.load != 0 {
		text = "Carries " + words.Figure(e.load) + ". " + text
	}
	return text
}

// list adds a table of some edges, if there are any, and a chart of the first.
func (f *solution) list(p *Story, l *Listing, edges []edge, total int64) {
	if len(edges) == 0 {
		return
	}
	if l.ID != "single" {
		f.chart(p, l.Title, edges[:min(len(edges), chartedEdges)])
	}
	l.columns("Edge", ">Flow", ">"+words.Capital(p.weight()), ">Can fall by", ">Can rise by", ">Margin", "Swaps first with")
	for i := range edges {
		e := &edges[i]
		l.Rows = append(l.Rows, []Cell{p.edgeCell(e), numberCell(e.load).when(e.load != 0), f.amountCell(e.weight), f.toleranceCell(e.lower), f.toleranceCell(e.upper),
			marginCell(e.margin), p.swapCell(e.swap).when(e.swap >= 0)})
	}
	l.outOf(p, total, "edges", "tolerances")
	p.add(l)
}

func (f *solution) chart(p *Story, label string, edges []edge) {
	var group chartGroup
	for i := range edges {
		e := &edges[i]
		group.Rows = append(group.Rows, chartRow{Edge: p.register(e), Weight: figure(e.weight), Min: figure(e.weight - e.lower),
			Max: figure(e.weight + e.upper), Level: e.level.String(), Note: f.room(e.lower, e.upper)})
	}
	p.Script.Charts = append(p.Script.Charts, chart{Label: label, Groups: []chartGroup{group}})
}
