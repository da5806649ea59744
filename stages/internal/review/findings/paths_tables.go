package findings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result"
)

func (f *paths) listSingle(p *Story) {
	if len(f.single) == 0 {
		return
	}
	l := &Listing{ID: "single", Title: "Single points of failure", Intro: "If one of these edges fails, some pair is cut off."}
	l.columns("Edge", ">Pairs cut off", ">Pairs "+f.Objective.Worse, ">Demand at risk", ">"+words.Capital(p.weight()))
	for i := range f.single {
		e := &f.single[i]
		l.Rows = append(l.Rows, []Cell{p.edgeCell(e), countCell(e.cuts).flagged(Critical), countCell(e.degrades - e.cuts).flagged(Risky),
			f.demandCell(e.load).when(f.hasDemand()), f.amountCell(e.weight)})
	}
	l.outOf(p, f.census.levels[Critical], "single points of failure", "edges")
	p.add(l)
}

func (f *paths) listTightest(p *Story) {
	if len(f.tightest) == 0 {
		return
	}
	l := &Listing{ID: "tightest", Title: "Tightest margins", Intro: "The edges on a route whose " + p.weight() + " can move least before " + f.Words.Breaks + "."}
	l.columns("Edge", ">"+words.Capital(p.weight()), ">Can fall by", ">Can rise by", ">Margin")
	for i := range f.tightest {
		e := &f.tightest[i]
		l.Rows = append(l.Rows, []Cell{p.edgeCell(e), f.amountCell(e.weight), f.toleranceCell(e.lower), f.toleranceCell(e.upper), marginCell(e.margin)})
	}
	l.outOf(p, f.census.inUse()-f.census.margins[0][len(marginBands)-1], "edges on a route that have a limit", "edges")
	p.add(l)
}

func (f *paths) listEdges(p *Story) {
	l := &Listing{ID: "edges", Title: "Critical edges", Empty: "No edge is on a route.",
		Intro: "What the failure of each edge would do, and how far its " + p.weight() + " can move before " + f.Words.Breaks + "."}
	l.columns("Edge", ">Pairs cut off~", ">Pairs "+f.Objective.Worse, ">Demand at risk", ">Routes", ">"+words.Capital(p.weight()), ">Can fall by~", ">Can rise by~",
		">Margin~", "Backup")
	for i := range f.edges {
		e := &f.edges[i]
		l.Rows = append(l.Rows, []Cell{p.edgeCell(e), countCell(e.cuts).flagged(Critical), countCell(e.degrades - e.cuts).flagged(Risky),
			f.demandCell(e.load).when(f.hasDemand()), countCell(e.routes), f.amountCell(e.weight), f.toleranceCell(e.lower), f.toleranceCell(e.upper),
			marginCell(e.margin), p.swapCell(e.swap).when(f.hasBackup && e.routes > 0)})
	}
	total, _ := f.Rows("edges")
	if f.brief {
		total = f.census.levels[Safe] + f.census.levels[Risky]
	}
	l.outOf(p, total, "edges that are on a route or have a limit", "edges")
	p.add(l)
}

func (f *paths) listUpgrades(p *Story) {
	if f.upgrades == nil {
		if f.hasRoutes && f.isBottleneck() {
			p.leaveOut("The upgrades are not shown: counting them needs a higher --memory-limit.")
		}
		return
	}
	verb, beyond, step, done, bad := "widen", "Raise above", "increase", "widened", "narrow"
	if f.better < 0 {
		verb, beyond, step, done, bad = "improve", "Lower below", "decrease", "improved", "high"
	}
	l := &Listing{ID: "upgrades", Title: "Upgrades that would " + verb + " the most pairs",
		Intro: fmt.Sprintf("Each row changes one edge alone. Changing one of several equally %s bottlenecks gains nothing, and is not counted.", bad),
		Empty: "No change to a single edge would " + verb + " any pair."}
	l.columns("Edge", ">Pairs "+done, ">"+words.Capital(p.weight())+" now", ">"+beyond, ">Routes over it now", "A pair that gains")
	best := slices.Clone(f.upgrades.best)
	gap := func(u upgrade) float64 { return math.Abs(u.widest.value - f.details[u.edge].weight) }
	slices.SortStableFunc(best, func(a, b upgrade) int { return cmp.Or(cmp.Compare(b.pairs, a.pairs), cmp.Compare(gap(a), gap(b))) })
	for _, u := range best {
		e := f.details[u.edge]
		needed := f.amountCell(u.widest.value)
		if u.widest.value == e.weight {
			needed.Text = "any " + step
		}
		l.Rows = append(l.Rows, []Cell{p.edgeCell(e), countCell(u.pairs).flagged(Safe), f.amountCell(e.weight), needed, countCell(e.routes),
			p.pairCell(f.names[u.widest.row])})
	}
	if len(best) > 0 {
		u := best[0]
		p.nameSome("Best upgrade", Safe, []string{fmt.Sprintf("%s would %s %s", p.edgeName(f.details[u.edge]), verb, words.Count(u.pairs, "pair"))}, 1)
	}
	if f.upgrades.useful > int64(len(best)) {
		l.Note = fmt.Sprintf("These are the first %s of %s edges.", words.Whole(len(best)), words.Whole(f.upgrades.useful))
		p.leaveOut("The upgrades are the first %s of %s edges that could %s a pair.", words.Whole(len(best)), words.Whole(f.upgrades.useful), verb)
	}
	p.add(l)
}

var statusWords = map[string]string{result.Unreachable: "cut off", result.UnknownNode: "unknown node", result.SameNode: "same node"}

func (f *paths) tablePairs(p *Story, charts map[*listedPair]int) {
	l := &Listing{ID: "pairs", Title: "Critical pairs", Intro: "Pairs without a route come first, then those with the worst " + f.Objective.Short + "."}
	if f.hasBackups {
		l.Intro = "Pairs without a route come first, then those that one failure hurts most."
	}
	if f.hasRoutes {
		l.Intro += " Choose a pair to see its route."
	}
	l.columns("Pair", ">"+words.Capital(f.Objective.Short), ">After the worst failure", ">Single points of failure", ">Margin", ">Hops", "Bottleneck", "Worst failure")
	for _, pair := range f.listed {
		row := make([]Cell, len(l.Columns))
		row[0] = p.pairCell(pair.name)
		row[0].Chart = charts[pair]
		if status := statuses[pair.rank()]; status == result.OK {
			copy(row[1:], []Cell{f.amountCell(pair.value), f.worstFailureCell(pair.pair).when(f.hasBackups),
				countCell(pair.cuts).flagged(Critical).when(f.hasRoutes), marginCell(pair.margin).when(f.hasRoutes),
				countCell(pair.hops), f.bottleneckCell(p, pair.pair), f.worstEdgeCell(p, pair.pair)})
		} else if row[1] = keyed(statusWords[status], math.Inf(-int(f.better))); status == result.Unreachable {
			row[1] = row[1].flagged(Critical)
			if pair.void {
				row[1].Detail, row[6] = "width 0", f.bottleneckCell(p, pair.pair)
			}
		}
		l.Rows = append(l.Rows, row)
	}
	l.outOf(p, int64(len(f.pairs)), "pairs", "pairs")
	p.add(l)
}

func (f *paths) bottleneckCell(p *Story, pair *pair) (c Cell) {
	if e := f.details[pair.bottleneck]; e != nil {
		if c.Text = p.label(e.id, e.row); pair.ties > 1 {
			c.Detail = "and " + words.Whole(pair.ties-1) + " more"
		} else {
			c.Detail = p.link(e.src, e.dst)
		}
	}
	return c
}

func (f *paths) worstEdgeCell(p *Story, pair *pair) Cell {
	if e := f.details[pair.worstEdge]; e != nil {
		return Cell{Text: p.label(e.id, e.row), Detail: p.link(e.src, e.dst)}
	}
	return Cell{}
}

// worstFailureCell sorts by the share of its value that the pair would lose.
func (f *paths) worstFailureCell(pair *pair) Cell {
	switch {
	case pair.isExposed():
		return keyed("cut off", math.Inf(1)).flagged(Critical)
	case pair.backup == pair.value:
		return keyed("no worse", 0)
	}
	c := keyed(f.amount(pair.backup), pair.lossShare()).flagged(Risky)
	c.Detail = f.change(pair.lossShare(), pair.value)
	return c
}

// change shows a loss as a signed share of the value, where that means something.
func (a *source) change(share, value float64) string {
	switch {
	case value == 0 || math.IsInf(value, 0) || share < 0.001:
		return ""
	case share > 9.99 || (share >= 0.995 && share < 1):
		return words.Percent(share)
	case a.better > 0:
		return "−" + words.Percent(share)
	}
	return "+" + words.Percent(share)
}
