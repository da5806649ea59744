package report

import (
	"fmt"

	"github.com/edgetol/edgetol/stages/internal/results"
)

func (f *paths) routed() int { return f.statuses[results.OK] }

func (f *paths) describe(p *page) {
	p.Facts = append(p.Facts, count(len(f.pairs), "pair"))
	p.legend = [...]string{idle: "On no route", safe: "Fully backed up", risky: "Worse backup", critical: "Single point of failure"}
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
	exposed := "edges that a pair cannot do without"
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
		tileOf(harmful, "edge with a worse backup", "edges with a worse backup", "if one fails, a pair gets "+f.worse, risky),
		tileOf(f.census.levels[safe], "edge fully backed up", "edges fully backed up", "of "+whole(f.census.inUse())+" on a route", safe),
	}

	var cutPairs, points []string
	for _, pair := range f.listed[:min(cutOff, namedFew)] {
		name := p.pairCell(pair.name)
		cutPairs = append(cutPairs, name.Text+" ("+name.Detail+")")
	}
	for _, e := range f.single[:min(len(f.single), namedFew)] {
		points = append(points, p.edgeName(&e))
	}
	p.nameSome("Cut off", critical, cutPairs, int64(cutOff))
	p.nameSome(agree(single, "Single point", "Single points"), critical, points, single)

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
