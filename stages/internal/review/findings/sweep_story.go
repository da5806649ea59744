package findings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
)

func (f *sweep) describe(p *Story) {
	pairs, _ := f.Rows("pairs")
	p.Kind = "What-if sweep · " + p.Kind
	p.Facts = append(p.Facts, words.Count(pairs, "pair"), f.countScenarios())
	p.Term, p.Definition = "A scenario", "changes or fails some edges at once. It reroutes a pair if it goes beyond the route’s "+
		"tolerance, which is how far weights can move before the route stops being the best."
	p.Legend = [...]string{Safe: "Helps or reroutes a pair", Risky: "Makes a pair " + f.Objective.Worse, Critical: "Cuts a pair off"}
	if f.Option("each-edge") != "" {
		p.Legend[Idle] = "No effect"
	}
	if f.job.Depth == 2 {
		p.Term, p.Definition = "A scenario", "is two failures at once that leave some pair worse than either does alone. No other two do. "+
			"Its figures count all that the two do, including what each would do alone."
		p.Legend = [...]string{Idle: "In no such double failure", Risky: "With another, makes a pair " + f.Objective.Worse, Critical: "With another, cuts a pair off"}
		if f.job.EachEdge == "" {
			p.Legend[Idle] = ""
		}
	}
	p.explain = func(e *edge) string {
		if s, found := f.byEdge[e.row]; found && s.second.edge >= 0 {
			return "With " + p.swapCell(s.first.edge+s.second.edge-e.row).Text + ": " + f.effect(&s)
		} else if found {
			return f.effect(&s)
		}
		return ""
	}
	f.headline(p)
	timed := f.job.MTBFCol != ""
	if timed {
		f.downtimeHeadline(p)
	}
	if f.traffic != nil {
		f.describeLoads(p)
	}
	if f.stranded > 0 {
		p.Verdict += fmt.Sprintf(" %s %s cut off even before any change.", words.Count(f.stranded, "pair"), words.Agree(f.stranded, "is", "are"))
		p.Mood = Critical
	}
	if timed {
		f.listDowntime(p)
	}
	f.listScenarios(p)
	f.tablePairs(p)
	if f.hasDowntime && !timed {
		f.listDowntime(p)
	}
	if f.chartReach(p); f.traffic != nil && f.traffic.rated > 0 {
		f.chartUtilization(p)
	}
	if unrouted := pairs - int64(len(f.pairs)); unrouted > 0 {
		p.unrouted = true
		p.leaveOut("%s no route even before any change, and %s not counted.", words.Count(unrouted, "pair")+words.Agree(unrouted, " has", " have"), words.Agree(unrouted, "is", "are"))
	}
	if f.Flag("only-effects") {
		p.leaveOut("Scenarios without an effect are not counted: this result has --only-effects.")
	}
}

func (f *sweep) countScenarios() string {
	rows, _ := f.Rows("scenarios")
	if f.Flag("only-effects") {
		return words.Count(rows, "scenario") + " with an effect"
	}
	return words.Count(rows, "scenario")
}

func (f *sweep) headline(p *Story) {
	of := "of " + f.countScenarios()
	some := func(n int64, one, many string) string {
		return fmt.Sprintf("%s of %s %s", words.Whole(n), f.countScenarios(), words.Agree(n, one, many))
	}
	switch more := f.harming - f.cutting; {
	case f.job.Depth == 2 && f.harming == 0:
		p.Verdict, p.Mood = "No double failure is worse than its worse half. Single failures are not counted here.", Idle
	case f.job.Depth == 2:
		p.Verdict, p.Mood = words.Count(f.harming, "double failure")+words.Agree(f.harming, " is", " are")+" worse than either half", Risky
		if f.cutting == 0 {
			p.Verdict += ", but none cuts a pair off."
		} else {
			p.Verdict, p.Mood = fmt.Sprintf("%s, and %s %s a pair cut off.", p.Verdict, words.Whole(f.cutting), words.Agree(f.cutting, "leaves", "leave")), Critical
		}
	case f.cutting > 0 && more > 0:
		p.Verdict, p.Mood = fmt.Sprintf("%s a pair off, and %s more %s one %s.", some(f.cutting, "cuts", "cut"), words.Whole(more), words.Agree(more, "makes", "make"), f.Objective.Worse), Critical
	case f.cutting > 0:
		p.Verdict, p.Mood = some(f.cutting, "cuts", "cut")+" a pair off.", Critical
	case f.harming > 0:
		p.Verdict, p.Mood = some(f.harming, "makes", "make")+" a pair "+f.Objective.Worse+", but none cuts one off.", Risky
	case f.helping > 0:
		p.Verdict, p.Mood = some(f.helping, "improves", "improve")+" a pair, and none does harm.", Safe
	default:
		p.Verdict, p.Mood = "No scenario changes the "+f.Objective.Short+" of any pair.", Safe
	}
	p.Tiles = []Tile{
		tileOf(f.cutting, "scenario cuts a pair off", "scenarios cut a pair off", of, Critical),
		tileOf(f.harming-f.cutting, "scenario makes a pair "+f.Objective.Worse, "scenarios make a pair "+f.Objective.Worse, "without cutting one off", Risky),
		tileOf(f.helping, "scenario improves a pair", "scenarios improve a pair", of, Safe),
		tileOf(f.moving, "scenario reroutes a pair", "scenarios reroute a pair", "its route is no longer the best", Safe),
	}
	if f.isRandom || f.job.Depth == 2 { // failures improve nothing
		p.Tiles = slices.Delete(p.Tiles, 2, 3)
	}
	ranked := slices.Concat(f.cutters, f.worst)
	if p.WorryTitle = "The worst scenarios"; f.harming == 0 && f.helping > 0 {
		ranked, p.WorryTitle = f.best, "The best scenarios"
	}
	for _, s := range ranked[:min(len(ranked), worries)] {
		name := f.scenarioCell(p, &s)
		p.Worries = append(p.Worries, worry{Name: name.Text, Link: name.Detail, Why: f.effect(&s), Level: s.level(), Row: s.first.edge, Node: s.first.node})
	}
}

// effect says what a scenario does.
func (f *sweep) effect(s *scenario) string {
	var parts []string
	for _, part := range []struct {
		pairs int64
		what  string
	}{{s.cut, "cut off"}, {s.degraded - s.cut, f.Objective.Worse}, {s.improved, "improved"}, {s.moved, "rerouted"}} {
		if part.pairs > 0 {
			parts = append(parts, words.Count(part.pairs, "pair")+" "+part.what)
		}
	}
	text := strings.Join(parts, ", ") + "."
	if f.hasDemand() && s.degraded > 0 {
		text += " Demand at risk: " + f.demand(s.demand) + "."
	}
	return text
}

func (f *sweep) listHarm(p *Story, l *Listing, ranked []scenario, total int64, things string) {
	l.Intro = "Those that put most at risk come first."
	if f.job.Depth == 2 {
		l.columns("Failure", "Together with")
	} else {
		l.columns("Scenario")
	}
	l.columns(">Pairs cut off", ">Pairs "+f.Objective.Worse, ">Demand cut off", ">Demand at risk", ">Worst loss", ">Pairs rerouted", ">Pairs improved")
	for i := range ranked {
		s, loss := &ranked[i], f.amountCell(ranked[i].loss)
		if s.cut > 0 {
			loss = keyed("cut off", math.Inf(1))
		}
		l.Rows = append(l.Rows, append(f.scenarioCells(p, s), countCell(s.cut).flagged(Critical), countCell(s.degraded-s.cut).flagged(Risky),
			f.demandCell(s.demandCutOff).when(f.traffic != nil), f.demandCell(s.demand).when(f.hasDemand()), loss, countCell(s.moved), countCell(s.improved).when(f.helping > 0)))
	}
	l.outOf(p, total, things, "scenarios")
	p.add(l)
}

func (f *sweep) listScenarios(p *Story) {
	timed := f.job.MTBFCol != ""
	l := &Listing{ID: "scenarios", Title: "Worst scenarios", Empty: "No scenario harms or reroutes a pair.", PageOnly: f.traffic != nil || timed}
	things := "scenarios that harm or reroute a pair"
	if f.cutting > 0 {
		f.listHarm(p, &Listing{ID: "cuts", Title: "Scenarios that cut a pair off", PageOnly: timed}, f.cutters, f.cutting, "scenarios that cut a pair off")
		l.Title, things = "Worst of the other scenarios", "other "+things
	}
	if f.cutting == 0 || len(f.worst) > 0 {
		f.listHarm(p, l, f.worst, f.upsetting-f.cutting, things)
	}
	if f.helping == 0 {
		return
	}

	l = &Listing{ID: "gains", Title: "Best scenarios", Intro: "Those that improve most come first."}
	l.columns("Scenario", ">Pairs improved", ">Demand improved", ">Best gain", ">Pairs rerouted", ">Pairs harmed")
	for i := range f.best {
		s := &f.best[i]
		l.Rows = append(l.Rows, []Cell{f.scenarioCell(p, s), countCell(s.improved).flagged(Safe), f.demandCell(s.demandImproved).when(f.hasDemand()),
			f.amountCell(s.gain), countCell(s.moved), countCell(s.degraded).flagged(Risky)})
	}
	l.outOf(p, f.helping, "scenarios that improve a pair", "scenarios")
	p.add(l)
}

func (f *sweep) tablePairs(p *Story) {
	if !f.isRandom && !f.hasOutcomes {
		p.leaveOut("The pairs are not shown: this result has --layout none, which leaves out their outcomes.")
		return
	}
	l := &Listing{ID: "pairs", Title: "Most exposed pairs", Intro: "How many scenarios do each of these things to a pair.", Empty: "No pair has a route."}
	l.columns("Pair", ">"+words.Capital(f.Objective.Short)+" now")
	if f.isRandom {
		l.Intro = "In what share of the scenarios each pair suffers, and the " + f.Objective.Short + " that it keeps."
		l.columns(">Cut off", ">Cut off or "+f.Objective.Worse, ">Median", ">Kept in 95%", ">Kept in 99%")
	} else {
		l.columns(">Cut off", ">"+words.Capital(f.Objective.Worse), ">Improved", ">Rerouted", ">Worst "+f.Objective.Short+" with a route")
	}
	for _, pair := range f.listed {
		row := []Cell{p.pairCell(pair.name), f.amountCell(pair.value)}
		if !f.isRandom {
			l.Rows = append(l.Rows, append(row, countCell(pair.cut).flagged(Critical), countCell(pair.worse).flagged(Risky),
				countCell(pair.better).when(f.helping > 0), countCell(pair.moved), f.amountCell(pair.worst)))
			continue
		}
		row = append(row, keyed(words.Percent(pair.shareCut), pair.shareCut).flagged(Critical), keyed(words.Percent(pair.shareWorse), pair.shareWorse).flagged(Risky))
		for _, value := range pair.quantiles {
			if math.IsNaN(value) || f.CarriesNothing(value) {
				row = append(row, keyed("cut off", math.Inf(-int(f.better))).flagged(Critical))
			} else {
				row = append(row, f.amountCell(value))
			}
		}
		l.Rows = append(l.Rows, row)
	}
	l.outOf(p, int64(len(f.pairs)), "pairs with a route", "pairs")
	p.add(l)
}

func (f *sweep) chartReach(p *Story) {
	if f.harming+f.helping == 0 {
		return
	}
	h := &histogram{Title: "How far the scenarios reach", Intro: "Scenarios by the number of pairs that they touch.", Heading: "Pairs"}
	for i, least := range reaches {
		label := words.Whole(least) + " or more"
		switch {
		case least > int64(len(f.pairs)):
			continue
		case least == 1:
			label = "1"
		case i+1 < len(reaches):
			label = words.Whole(least) + " to " + words.Whole(reaches[i+1]-1)
		}
		h.Bands = append(h.Bands, band{Label: label})
	}
	if f.harming > 0 {
		h.addSeries("Scenarios that harm them", f.harmed[:len(h.Bands)], Risky)
	}
	if f.helping > 0 {
		h.addSeries("Scenarios that improve them", f.helped[:len(h.Bands)], Safe)
	}
	p.Histogram = h
}
