package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/results"
)

func (f *paths) routed() int { return f.statuses[results.OK] }

func (f *paths) describe(p *page) {
	p.Facts = append(p.Facts, count(len(f.pairs), "pair"))
	p.legend = [...]string{idle: "On no route", safe: "On a route, fully backed up",
		risky: "Failure makes a pair " + f.worse, critical: "Failure cuts a pair off"}
	p.explain = f.explain
	f.headline(p)
	f.listEdges(p)
	f.listUpgrades(p)
	f.tablePairs(p, f.chartRoutes(p))
	p.chartMargins(&f.census, fmt.Sprintf("An edge’s margin is its smallest tolerance over all pairs, as a share of its %s. "+
		"A single point of failure may have no limit: there is no other route to prefer. "+
		"Edges off the routes count only if they have a limit.", p.weight()))
	if !f.hasRoutes {
		missing := "The routes and each pair’s worst failure"
		if f.isBottleneck() {
			missing = "The routes, each pair’s worst failure and the upgrades"
		}
		p.leaveOut("%s are not shown: they need --layout sparse, and this result has --layout %s.", missing, p.name(f.Option("layout")))
	}
}

func (f *paths) headline(p *page) {
	cutOff, unknown := f.statuses[results.Unreachable], f.statuses[results.UnknownNode]
	single, harmful := f.census.levels[critical], f.census.levels[risky]
	p.Verdict, p.Mood = f.verdict(cutOff, unknown, single, harmful)

	pairs := "of " + whole(len(f.pairs))
	if unknown > 0 {
		pairs += fmt.Sprintf("; %s more %s an unknown node", whole(unknown), agree(unknown, "names", "name"))
	}
	exposed := "each would cut a pair off"
	if f.hasRoutes && single > 0 {
		n := 0
		for i := range f.pairs {
			n += int(min(f.pairs[i].cuts, 1))
		}
		exposed = fmt.Sprintf("%s %s on %s", count(n, "pair"), agree(n, "depends", "depend"), agree(single, "it", "them"))
	}
	p.Tiles = []tile{
		tileOf(cutOff, "pair cut off", "pairs cut off", pairs, critical),
		tileOf(single, "single point of failure", "single points of failure", exposed, critical),
		tileOf(harmful, "edge with a worse backup", "edges with a worse backup", "each would make a pair "+f.worse, risky),
		tileOf(f.census.levels[safe], "edge fully backed up", "edges fully backed up", "of "+whole(f.census.inUse())+" on a route", safe),
	}

	p.WorryTitle = "Edges with the most pairs at risk"
	if f.hasDemand() {
		p.WorryTitle = "Edges with the most demand at risk"
	}
	for _, e := range f.edges[:min(len(f.edges), worries)] {
		if e.degrades > 0 {
			p.worryAbout(&e, f.explain(&e))
		}
	}
}

func (f *paths) verdict(cutOff, unknown int, single, harmful int64) (string, level) {
	points := fmt.Sprintf("%s %s", count(single, "edge"), agree(single, "is a single point of failure", "are single points of failure"))
	routes := "Every pair has a route"
	if unknown > 0 {
		routes = "Every known pair has a route"
	}
	switch {
	case cutOff > 0 && single > 0:
		return fmt.Sprintf("%s %s cut off, and %s.", count(cutOff, "pair"), agree(cutOff, "is", "are"), points), critical
	case cutOff > 0:
		return fmt.Sprintf("%s %s cut off.", count(cutOff, "pair"), agree(cutOff, "is", "are")), critical
	case f.routed() == 0:
		return "No pair has two different nodes of the network.", idle
	case single > 0:
		return routes + ", but " + points + ".", critical
	case harmful > 0:
		return fmt.Sprintf("%s and survives any one failure, though %s would make some %s.", routes, count(harmful, "edge"), f.worse), risky
	}
	return routes + ", and no single failure makes one " + f.worse + ".", safe
}

// explain says what an edge's failure does.
func (f *paths) explain(e *edge) string {
	cut := count(e.cuts, "pair") + agree(e.cuts, " is", " are") + " cut off"
	worse := count(e.degrades-e.cuts, "pair") + agree(e.degrades-e.cuts, " gets ", " get ") + f.worse
	var effect string
	switch {
	case e.routes == 0:
		return ""
	case e.degrades == 0:
		return "On " + count(e.routes, "route") + ". Its failure does no harm."
	case e.cuts == 0:
		effect = worse
	case e.cuts == e.degrades:
		effect = cut
	default:
		effect = cut + " and " + worse
	}
	if f.hasDemand() {
		return fmt.Sprintf("If it fails, %s. Demand at risk: %s.", effect, number(e.load))
	}
	return "If it fails, " + effect + "."
}

func (f *paths) listEdges(p *page) {
	l := &listing{ID: "edges", Title: "Critical edges", Empty: "No edge is on a route.",
		Intro: "What the failure of each edge would do, and how far its " + p.weight() + " can move before " + f.breaks + "."}
	l.columns("Edge", ">"+capital(p.weight()), ">Routes", ">Pairs cut off", ">Pairs "+f.worse, ">Demand at risk", ">Can fall by", ">Can rise by",
		">Margin", "Backup")
	for i := range f.edges {
		e := &f.edges[i]
		backup := p.swapCell(e.swap)
		if e.routes == 0 {
			backup.Text = ""
		}
		l.Rows = append(l.Rows, []cell{p.edgeCell(e), numberCell(e.weight), countCell(e.routes), countCell(e.cuts).flagged(critical),
			countCell(e.degrades - e.cuts).flagged(risky), numberCell(e.load), toleranceCell(e.lower), toleranceCell(e.upper),
			marginCell(e.margin), backup})
	}
	if !f.hasBackup {
		l.drop(-1)
	}
	if !f.hasDemand() {
		l.drop(5)
	}
	total, _ := f.Rows("edges")
	l.outOf(p, total, "edges that are on a route or have a limit", "edges")
	p.Tables = append(p.Tables, l)
}

func (f *paths) listUpgrades(p *page) {
	if f.upgrades == nil {
		if f.hasRoutes && f.isBottleneck() {
			p.leaveOut("The upgrades are not shown: counting them needs a higher --memory-limit.")
		}
		return
	}
	verb, beyond, done, bad := "widen", "Raise above", "widened", "narrow"
	if f.better < 0 {
		verb, beyond, done, bad = "improve", "Lower below", "improved", "high"
	}
	l := &listing{ID: "upgrades", Title: "Upgrades that would " + verb + " the most pairs",
		Intro: fmt.Sprintf("Each row changes one edge alone. Changing one of several equally %s bottlenecks gains nothing, and is not counted.", bad),
		Empty: "No change to a single edge would " + verb + " any pair."}
	l.columns("Edge", ">Pairs "+done, ">"+capital(p.weight())+" now", ">"+beyond, ">Routes over it now")
	best := slices.Clone(f.upgrades.best)
	gap := func(u upgrade) float64 { return math.Abs(u.beyond - f.details[u.edge].weight) }
	slices.SortStableFunc(best, func(a, b upgrade) int { return cmp.Or(cmp.Compare(b.pairs, a.pairs), cmp.Compare(gap(a), gap(b))) })
	for _, u := range best {
		e := f.details[u.edge]
		l.Rows = append(l.Rows, []cell{p.edgeCell(e), countCell(u.pairs).flagged(safe), numberCell(e.weight), numberCell(u.beyond), countCell(e.routes)})
	}
	if f.upgrades.useful > int64(len(best)) {
		l.Note = fmt.Sprintf("These are the first %s of %s edges.", whole(len(best)), whole(f.upgrades.useful))
		p.leaveOut("The upgrades are the first %s of %s edges that could %s a pair.", whole(len(best)), whole(f.upgrades.useful), verb)
	}
	p.Tables = append(p.Tables, l)
}

var statusWords = map[string]string{results.Unreachable: "cut off", results.UnknownNode: "unknown node", results.SameNode: "same node"}

func (f *paths) tablePairs(p *page, charts map[*listedPair]int) {
	l := &listing{ID: "pairs", Title: "Critical pairs", Intro: "Pairs without a route come first, then those with the worst " + f.value + "."}
	if f.hasRoutes {
		l.Intro = "Pairs without a route come first, then those that one failure hurts most. Choose a pair to see its route."
	}
	l.columns("Pair", ">"+capital(f.value), ">Edges", "Bottleneck", ">Single points of failure", ">After the worst failure", ">Margin")
	for _, pair := range f.listed {
		row := make([]cell, len(l.Columns))
		row[0] = cell{Text: p.label(pair.id, pair.row), Detail: p.name(pair.src) + " to " + p.name(pair.dst), Chart: charts[pair]}
		l.Rows = append(l.Rows, row)
		if !pair.isRouted() {
			row[1] = keyed(statusWords[statuses[pair.status]], math.Inf(-int(f.better)))
			if statuses[pair.status] == results.Unreachable {
				row[1] = row[1].flagged(critical)
			}
			continue
		}
		row[1], row[2], row[4], row[6] = numberCell(pair.value), countCell(pair.hops), countCell(pair.cuts).flagged(critical), marginCell(pair.margin)
		if e := f.details[pair.bottleneck]; e != nil {
			if row[3].Text = p.label(e.id, e.row); pair.ties > 1 {
				row[3].Detail = "and " + whole(pair.ties-1) + " more"
			}
		}
		switch share := shareOf(pair.loss, pair.value); {
		case pair.cuts > 0:
			row[5] = keyed("cut off", math.Inf(1)).flagged(critical)
		case pair.loss > 0:
			row[5] = keyed(number(pair.fallback), share).flagged(risky)
			row[5].Detail = f.change(share, pair.value)
		default:
			row[5] = keyed("no worse", 0)
		}
	}
	if !f.hasRoutes {
		l.drop(-1)
		l.drop(-1)
		l.drop(-1)
	}
	if !f.isBottleneck() {
		l.drop(3)
	}
	l.outOf(p, int64(len(f.pairs)), "pairs", "pairs")
	p.Tables = append(p.Tables, l)
}

// change shows a loss as a signed share of the value, where that means something.
func (p *problem) change(share, value float64) string {
	switch {
	case value == 0 || math.IsInf(value, 0):
		return ""
	case share < 0.001 || share > 9.99 || (share >= 0.995 && share < 1):
		return percent(share)
	case p.better > 0:
		return "−" + percent(share)
	}
	return "+" + percent(share)
}
