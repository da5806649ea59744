package findings

import (
	"fmt"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result"
)

func (f *paths) routed() int64 { return f.statuses[result.OK] }

func (f *paths) describe(p *Story) {
	p.Facts = append(p.Facts, f.countPairs(p))
	p.Legend = [...]string{Idle: "On no route", Safe: "Fully backed up", Risky: "Worse backup", Critical: "Single point of failure"}
	p.explain = f.explain
	f.headline(p)
	f.listSingle(p)
	f.listEdges(p)
	f.listTightest(p)
	f.listUpgrades(p)
	p.chartMargins(&f.census, fmt.Sprintf("An edge’s margin is its smallest tolerance over all pairs, as a share of its %s. "+
		"A single point of failure may have no limit: there is no other route to prefer. "+
		"Edges off the routes count only if they have a limit.", p.weight()))
	if record := f.Manifest.Pairs; record != nil {
		f.describeRecorded(p, record)
		return
	}
	f.tablePairs(p, f.chartRoutes(p))
	if !f.hasRoutes {
		missing := "The routes"
		if f.isBottleneck() {
			missing += " and the upgrades"
		}
		p.leaveOut("%s are not shown: they need --layout sparse, and this result has --layout %s.", missing, p.name(f.Option("layout")))
	}
}

func (f *paths) headline(p *Story) {
	// A node that was there in the baseline has been cut off. Any other may be a mistake.
	cutOff, unknown := f.statuses[result.Unreachable]+p.since.Vanished, f.statuses[result.UnknownNode]-p.since.Vanished
	single, harmful := f.census.levels[Critical], f.census.levels[Risky]
	p.unrouted = cutOff > 0
	p.Verdict, p.Mood = f.verdict(cutOff, unknown, single, harmful)
	if p.since.Counts["split"] > 0 {
		p.Verdict, p.Mood = "The network has split: some nodes have been cut off. "+p.Verdict, Critical
	}

	pairs := "of " + words.Whole(f.total)
	if unknown > 0 {
		pairs += fmt.Sprintf("; %s more %s an unknown node", words.Whole(unknown), words.Agree(unknown, "names", "name"))
	}
	exposed := "edges that a pair cannot do without"
	if f.hasBackups && single > 0 {
		n := 0
		for i := range f.pairs {
			if f.pairs[i].isExposed() {
				n++
			}
		}
		exposed = fmt.Sprintf("%s %s on %s", words.Count(n, "pair"), words.Agree(n, "depends", "depend"), words.Agree(single, "it", "them"))
	}
	p.Tiles = []Tile{
		tileOf(cutOff, "pair cut off", "pairs cut off", pairs, Critical),
		tileOf(single, "single point of failure", "single points of failure", exposed, Critical),
		tileOf(harmful, "edge with a worse backup", "edges with a worse backup", "if one fails, a pair gets "+f.Objective.Worse, Risky),
		tileOf(f.census.levels[Safe], "edge fully backed up", "edges fully backed up", "of "+words.Whole(f.census.inUse())+" on a route", Safe),
	}

	var cutPairs, points []string
	named := cutOff
	if unknown > 0 {
		named = f.statuses[result.Unreachable]
	}
	for _, pair := range f.listed[:min(named, namedFew, int64(len(f.listed)))] {
		name := p.pairCell(pair.name)
		cutPairs = append(cutPairs, name.Text+" ("+name.Detail+")")
	}
	if record := f.Manifest.Pairs; record != nil && record.Unreachable != nil {
		cutPairs = append(cutPairs, p.recordedPair(record.Unreachable))
	} else if record != nil && Void(f.Result) > 0 {
		cutPairs = append(cutPairs, p.recordedPair(&record.Worst[0].Example))
	}
	for _, e := range f.single[:min(len(f.single), namedFew)] {
		points = append(points, p.edgeName(&e))
	}
	p.nameSome("Cut off", Critical, cutPairs, cutOff)
	p.nameSome(words.Agree(single, "Single point", "Single points"), Critical, points, single)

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

func (f *paths) verdict(cutOff, unknown, single, harmful int64) (string, Level) {
	points := fmt.Sprintf("%s %s", words.Count(single, "edge"), words.Agree(single, "is a single point of failure", "are single points of failure"))
	routes, least := "Every pair has a route", Safe
	if unknown > 0 {
		routes, least = words.Count(unknown, "pair")+words.Agree(unknown, " names", " name")+" a node that is not in the network. Every other pair has a route", Critical
	}
	switch {
	case cutOff > 0 && single > 0:
		return fmt.Sprintf("%s %s cut off, and %s.", words.Count(cutOff, "pair"), words.Agree(cutOff, "is", "are"), points), Critical
	case cutOff > 0:
		return fmt.Sprintf("%s %s cut off.", words.Count(cutOff, "pair"), words.Agree(cutOff, "is", "are")), Critical
	case f.routed() == 0 && unknown > 0:
		return "No pair has two different nodes of the network.", Critical
	case f.routed() == 0:
		return "No pair has two different nodes of the network.", Idle
	case single > 0:
		return routes + ", but " + points + ".", Critical
	case harmful > 0:
		return fmt.Sprintf("%s and survives any one failure, though %s would make some %s.", routes, words.Count(harmful, "edge"), f.Objective.Worse), max(least, Risky)
	}
	return routes + ", and no single failure makes one " + f.Objective.Worse + ".", least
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
		return fmt.Sprintf("If it fails, %s. Demand at risk: %s.", effect, f.demand(e.load))
	}
	return "If it fails, " + effect + "."
}
