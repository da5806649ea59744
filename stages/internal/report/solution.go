package report

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
)

// chartedEdges is how many edges of a tree or a flow one chart shows.
const chartedEdges = 20

// solution is the findings of a tree or a flow, which give each edge one range.
type solution struct {
	*analysis
	isFlow, hasEdges bool
	census           census
	// The edges in the solution and outside it with the smallest margins, and those in it that matter most.
	tightest, closest, vital []edge
	nodes, unreached         int64 // of a shortest-path tree
	drawn                    *sample
}

func gatherSolution(ctx context.Context, r *run.Run, a *analysis) (findings, error) {
	f := &solution{analysis: a, isFlow: a.Manifest.Command == "flow", drawn: newSample(a, r.Workers)}
	if a.Manifest.Command == "spt" {
		err := f.Scan(ctx, "nodes", 1, []stored.Column{stored.Float("distance")}, func(_ int, b *stored.Batch) error {
			for i, distance := range b.Columns[0].Floats {
				if f.nodes++; math.IsInf(distance, 1) || b.Columns[0].IsNull(i) {
					f.unreached++
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if _, f.hasEdges = a.Rows("tolerances"); !f.hasEdges {
		f.drawn.omitted = "No edges are shown: this result has --layout none, which leaves out their tolerances."
		return f, nil
	}
	return f, f.readEdges(ctx, r.Workers)
}

func (f *solution) sample() *sample { return f.drawn }

// replacing returns the tolerance at which an edge of the solution is given up: what it costs to do without it.
func (e *edge) replacing(isMax bool) float64 {
	if isMax || e.load < 0 {
		return e.lower
	}
	return e.upper
}

func (f *solution) readEdges(ctx context.Context, workers int) error {
	columns := edgeColumns(stored.Float("lower"), stored.Float("upper"), stored.Float("flow"))
	if !f.isFlow {
		columns = append(columns[:len(columns)-1], stored.Bool("in_tree"), stored.Int("swap_edge").IfPresent(),
			stored.Int("lower_swap_edge").IfPresent(), stored.Int("upper_swap_edge").IfPresent())
	}
	isMax := f.Flag("max")
	tightest, closest := newRanking(tableRows, byMargin), newRanking(tableRows, byMargin)
	vital := newRanking(tableRows, func(a, b edge) int {
		if f.isFlow {
			return cmp.Or(cmp.Compare(math.Abs(b.load), math.Abs(a.load)), byMargin(a, b))
		}
		return cmp.Or(cmp.Compare(b.replacing(isMax), a.replacing(isMax)), byRow(a, b))
	})
	counts := make([]census, workers)
	err := f.Scan(ctx, "tolerances", workers, columns, func(worker int, b *stored.Batch) error {
		c := b.Columns[edgeColumnCount:]
		for i := range b.Rows {
			e := readEdge(b, i, c[0].Floats[i], c[1].Floats[i])
			var inUse bool
			switch {
			case f.isFlow:
				e.load, inUse = c[2].Floats[i], c[2].Floats[i] != 0
			case c[3] != nil:
				e.swap, inUse = rowAt(c[3], i), c[2].Bools[i]
			case e.lower < e.upper:
				e.swap, inUse = rowAt(c[4], i), c[2].Bools[i]
			default:
				e.swap, inUse = rowAt(c[5], i), c[2].Bools[i]
			}
			switch {
			case !inUse:
			case math.IsInf(e.replacing(isMax), 1):
				e.level = critical
			case e.margin < tightMargin:
				e.level = risky
			default:
				e.level = safe
			}
			counts[worker].add(&e)
			f.drawn.offer(worker, &e, b, i)
			if inUse {
				tightest.offer(&e, b, i)
				vital.offer(&e, b, i)
			} else if !math.IsInf(e.margin, 1) {
				closest.offer(&e, b, i)
			}
		}
		return nil
	})
	f.census, f.tightest, f.closest, f.vital = sumOf(counts), tightest.Items(), closest.Items(), vital.Items()
	return err
}

// noun is what the solution is called.
func (f *solution) noun() string {
	if f.isFlow {
		return "flow"
	}
	return "tree"
}

func (f *solution) describe(p *page) {
	p.legend = [...]string{idle: f.unused, safe: f.inUse, risky: "Margin under " + percent(tightMargin), critical: "Nothing can replace it"}
	p.explain = f.explain
	f.headline(p)
	if !f.hasEdges {
		return
	}
	vitalTitle, vitalIntro := "Edges that are hardest to replace", "Those that nothing can replace come first, then those whose stand-in is furthest behind."
	if f.isFlow {
		vitalTitle, vitalIntro = "Edges with the most flow", "The flow stays the cheapest while any one "+p.weight()+" stays within its limits."
	}
	unlimited := f.census.margins[1][len(marginBands)-1]
	f.list(p, &listing{ID: "edges", Title: "Tightest edges in the " + f.noun(), Empty: "The " + f.noun() + " uses no edge.",
		Intro: "The smallest margins come first: the least change to one of these changes the best " + f.noun() + "."}, f.tightest, f.census.inUse())
	f.list(p, &listing{ID: "vital", Title: vitalTitle, Intro: vitalIntro, Empty: "The " + f.noun() + " uses no edge."}, f.vital, f.census.inUse())
	f.list(p, &listing{ID: "unused", Title: "Unused edges that are closest to entering", Empty: "No other edge could enter the " + f.noun() + ".",
		Intro: "Each would be worth using if its " + p.weight() + " moved past its limit."}, f.closest, f.census.levels[idle]-unlimited)

	p.ChartTitle = "Each " + p.weight() + " inside its range"
	p.ChartHelp = fmt.Sprintf("The dot is an edge’s %s. It can move anywhere along its bar before %s.", p.weight(), f.breaks)
	for i, edges := range [][]edge{f.tightest, f.vital, f.closest} {
		f.chart(p, p.Tables[i].Title, edges[:min(len(edges), chartedEdges)])
	}
	p.chartMargins(&f.census, "An edge’s margin is the smaller of its two tolerances, as a share of its "+p.weight()+".")
}

func (f *solution) headline(p *page) {
	fixed, tight := f.census.levels[critical], f.census.tight()
	objective, _ := f.Manifest.Objective.Float64()
	switch {
	case f.nodes > 0:
		p.Verdict = fmt.Sprintf("The tree from %s reaches %s of %s", p.name(f.Option("from")), whole(f.nodes-f.unreached), count(f.nodes, "node"))
		p.Tiles = []tile{tileOf(f.unreached, "node cut off", "nodes cut off", "of "+whole(f.nodes), critical)}
	case f.Manifest.Objective == "":
		p.Verdict = "The total of the " + f.noun() + " is too large to give"
	case f.isFlow:
		p.Verdict, p.Tiles = "The cheapest flow costs "+number(objective), []tile{{Figure: number(objective), Label: "total cost"}}
	default:
		p.Verdict = "The tree’s total " + p.weight() + " is " + number(objective)
		p.Tiles = []tile{{Figure: number(objective), Label: "total " + p.weight()}}
	}
	if !f.hasEdges {
		p.Verdict += "."
		return
	}
	switch {
	case fixed > 0:
		p.Verdict, p.Mood = fmt.Sprintf("%s, and nothing can replace %s of its edges.", p.Verdict, whole(fixed)), critical
	case tight > 0:
		p.Verdict, p.Mood = fmt.Sprintf("%s, and %s of its edges %s a margin under %s.", p.Verdict, whole(tight),
			agree(tight, "has", "have"), percent(tightMargin)), risky
	default:
		p.Verdict, p.Mood = fmt.Sprintf("%s, and its edges all have a margin of %s or more.", p.Verdict, percent(tightMargin)), safe
	}
	if f.unreached > 0 {
		p.Mood = critical
	}
	p.Tiles = append(p.Tiles,
		tileOf(f.census.inUse(), "edge in use", "edges in use", "of "+whole(f.census.inUse()+f.census.levels[idle]), safe),
		tileOf(fixed, "single point of failure", "single points of failure", "nothing can replace "+agree(fixed, "it", "them"), critical),
		tileOf(tight, "tight edge", "tight edges", "in use, with a margin under "+percent(tightMargin), risky))

	p.WorryTitle = "Edges closest to changing the " + f.noun()
	for _, e := range f.tightest[:min(len(f.tightest), worries)] {
		if !math.IsInf(e.margin, 1) {
			p.worryAbout(&e, fmt.Sprintf("Its %s of %s %s.", p.weight(), number(e.weight), room(e.lower, e.upper)))
		}
	}
}

func (f *solution) explain(e *edge) string {
	text := capital(room(e.lower, e.upper)) + "."
	if e.load != 0 {
		text = "Carries " + number(e.load) + ". " + text
	}
	return text
}

func (f *solution) list(p *page, l *listing, edges []edge, total int64) {
	l.columns("Edge", ">Flow", ">"+capital(p.weight()), ">Can fall by", ">Can rise by", ">Margin", "Swaps first with")
	for i := range edges {
		e := &edges[i]
		l.Rows = append(l.Rows, []cell{p.edgeCell(e), numberCell(e.load), numberCell(e.weight), toleranceCell(e.lower), toleranceCell(e.upper),
			marginCell(e.margin), p.swapCell(e.swap)})
	}
	if f.isFlow {
		l.drop(-1)
	}
	if !f.isFlow || l.ID == "unused" {
		l.drop(1)
	}
	l.outOf(p, total, "edges", "tolerances")
	p.Tables = append(p.Tables, l)
}

func (f *solution) chart(p *page, label string, edges []edge) {
	var group chartGroup
	for i := range edges {
		e := &edges[i]
		group.Rows = append(group.Rows, chartRow{Edge: p.register(e), Weight: figure(e.weight), Min: figure(e.weight - e.lower),
			Max: figure(e.weight + e.upper), Level: e.level.String(), Note: room(e.lower, e.upper)})
	}
	if len(edges) > 0 {
		p.data.Charts = append(p.data.Charts, chart{Label: label, Groups: []chartGroup{group}})
	}
}
