package page

import (
	"fmt"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result"
)

func (f *paths) routed() int { return f.statuses[result.OK] }

func (f *paths) describe(p *page) {
	p.Facts = append(p.Facts, words.Count(len(f.pairs), "pair"))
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
	cutOff, unknown := f.statuses[result.Unreachable], f.statuses[result.UnknownNode]
	single, harmful := f.census.levels[critical], f.census.levels[risky]
	p.Verdict, p.Mood = f.verdict(cutOff, unknown, single, harmful)

	pairs := "of " + words.Whole(len(f.pairs))
	if unknown > 0 {
		pairs += fmt.Sprintf("; %s more %s an unknown node", words.Whole(unknown), words.Agree(unknown, "names", "name"))
	}
	exposed := "edges that a pair cannot do without"
	if f.hasRoutes && single > 0 {
		n := 0
		for i := range f.pairs {
			n += int(min(f.pairs[i].cuts, 1))
		}
		exposed = fmt.Sprintf("%s %s on %s", words.Count(n, "pair"), words.Agree(n, "depends", "depend"), words.Agree(single, "it", "them"))
	}
	p.Tiles = []tile{
		tileOf(cutOff, "pair cut off", "pairs cut off", pairs, critical),
		tileOf(single, "single point of failure", "single points of failure", exposed, critical),
		tileOf(harmful, "edge with a worse backup", "edges with a worse backup", "if one fails, a pair gets "+f.Objective.Worse, risky),
		tileOf(f.census.levels[safe], "edge fully backed up", "edges fully backed up", "of "+words.Whole(f.census.inUse())+" on a route", safe),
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
	p.nameSome(words.Agree(single, "Single point", "Single points"), critical, points, single)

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
	points := fmt.Sprintf("%s %s", words.Count(single, "edge"), words.Agree(single, "is a single point of failure", "are single points of failure"))
	routes := "Every pair has a route"
	if unknown > 0 {
		routes = "Every known pair has a route"
	}
	switch {
	case cutOff > 0 && single > 0:
		return fmt.Sprintf("%s %s cut off, and %s.", words.Count(cutOff, "pair"), words.Agree(cutOff, "is", "are"), points), critical
	case cutOff > 0:
		return fmt.Sprintf("%s %s cut off.", words.Count(cutOff, "pair"), words.Agree(cutOff, "is", "are")), critical
	case f.routed() == 0:
		return "No pair has two different nodes of the network.", idle
	case single > 0:
		return routes + ", but " + points + ".", critical
	case harmful > 0:
		return fmt.Sprintf("%s and survives any one failure, though %s would make some %s.", routes, words.Count(harmful, "edge"), f.Objective.Worse), risky
	}
	return routes + ", and no single failure makes one " + f.Objective.Worse + ".", safe
}

// explain says what an edge's failure does.
func (f *paths) explain(e *edge) string {
	cut := words.Count(e.cuts, "pair") + words.Agree(e.cuts, " is", " are") + " cut off"
	worse := words.Count(e.degrades-e.cuts, "pair") + words.Agree(e.degrades-e.cuts, " gets ", " get ") + f.Objective.Worse
	var effect string
	switch {
	case e.routes == 0:
		return ""
	case e.degrades == 0:
		return "On " + words.Count(e.routes, "route") + ". Its failure does no harm."
	case e.cuts == 0:
		effect = worse
	case e.cuts == e.degrades:
		effect = cut
	default:
		effect = cut + " and " + worse
	}
	if f.hasDemand() {
		return fmt.Sprintf("If it fails, %s. Demand at risk: %s.", effect, words.Figure(e.load))
	}
	return "If it fails, " + effect + "."
}
