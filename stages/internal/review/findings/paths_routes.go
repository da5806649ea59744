package findings

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/top"
)

// What the chart of one pair shows at most. A drawn network shows longer routes whole, as the drawing traces them.
const (
	routeSteps      = 60
	drawnRouteSteps = 1000
	routeRivals     = 8
)

// route is the rows of a pair that its chart shows.
type route struct {
	steps, rivals *top.List[limit]
}

// readRoutes keeps the routes of the most critical pairs, as many as the page has room for.
func (f *paths) readRoutes(ctx context.Context) error {
	routes, room := map[*pair]*route{}, chartRows
	most := routeSteps
	if f.drawn.keepIdle {
		most = drawnRouteSteps
	}
	for _, p := range f.listed {
		steps := min(max(int(p.hops), 1), most)
		if !p.isRouted() || p.void {
			continue
		}
		if room -= steps + routeRivals; room < 0 {
			break
		}
		p.route = &route{
			steps: top.New(steps, func(a, b limit) int {
				aFallback, _ := f.failure(p.pair, &a)
				bFallback, _ := f.failure(p.pair, &b)
				return cmp.Or(cmp.Compare(aFallback*f.better, bFallback*f.better), cmp.Compare(a.margin(), b.margin()), cmp.Compare(a.step, b.step))
			}),
			rivals: top.New(routeRivals, func(a, b limit) int {
				return cmp.Or(cmp.Compare(a.margin(), b.margin()), cmp.Compare(a.edge, b.edge))
			}),
		}
		routes[p.pair] = p.route
	}
	if len(routes) == 0 {
		return nil
	}
	err := f.scanLimits(ctx, func(_, index int, b *stored.Batch, from, to int) error {
		r := routes[&f.pairs[index]]
		for i := from; r != nil && i < to; i++ {
			if l := limitAt(b, i); l.step >= 0 {
				r.steps.Offer(l)
			} else {
				r.rivals.Offer(l)
			}
		}
		return nil
	})
	for _, r := range routes {
		for _, l := range slices.Concat(r.steps.Items(), r.rivals.Items()) {
			f.want(l.edge)
		}
	}
	return err
}

// chartRoutes returns the number, from 1, of each charted pair's chart.
func (f *paths) chartRoutes(p *Story) map[*listedPair]int {
	numbers, room, partial := map[*listedPair]int{}, p.chartRows, false
	for _, pair := range f.listed {
		if pair.route == nil {
			continue
		}
		if room -= len(pair.route.steps.Items()) + len(pair.route.rivals.Items()); room < 0 {
			break
		}
		partial = partial || len(pair.route.steps.Items()) < int(pair.hops)
		p.Script.Charts = append(p.Script.Charts, f.chartRoute(p, pair))
		numbers[pair] = len(p.Script.Charts)
	}
	p.ChartTitle = "One route, edge by edge"
	p.ChartHelp = fmt.Sprintf("The dot is an edge’s %s. It can move anywhere along its bar before %s.", p.weight(), f.Words.Breaks)
	if routed := f.routed(); f.hasRoutes && int64(len(numbers)) < routed {
		p.leaveOut("Routes are charted for the %s most critical of %s pairs.", words.Whole(len(numbers)), words.Whole(routed))
	}
	if partial {
		p.leaveOut("The chart of a long route shows only its most critical edges.")
	}
	return numbers
}

func (f *paths) chartRoute(p *Story, pair *listedPair) chart {
	name := p.pairCell(pair.name)
	c := chart{Label: name.Text + ": " + name.Detail,
		Caption: fmt.Sprintf("%s %s over %s. %s", words.Capital(f.Objective.Short), f.amount(pair.value), words.Count(pair.hops, "edge"), f.outlook(pair.pair))}
	if f.isBottleneck() {
		c.Mark, c.MarkLabel = new(figure(pair.value)), f.Objective.Short+" "+f.amount(pair.value)
	}

	steps := slices.SortedFunc(slices.Values(pair.route.steps.Items()), func(a, b limit) int { return cmp.Compare(a.step, b.step) })
	group, complete := chartGroup{Title: "The route"}, len(steps) == int(pair.hops)
	if !complete {
		group.Title = fmt.Sprintf("The %d most critical edges of the route", len(steps))
	}
	at := pair.name.src
	for _, l := range steps {
		row := f.chartLimit(p, &l)
		switch fallback, cuts := f.failure(pair.pair, &l); {
		case cuts:
			row.Level, row.Note = Critical.String(), "has no way round"
			if lower, upper := l.Tolerances(l.weight); !math.IsInf(min(lower, upper), 1) {
				row.Note = f.room(lower, upper) + "; it has no way round"
			}
		case fallback*f.better < pair.value*f.better:
			row.Level, row.Note = Risky.String(), row.Note+"; "+f.Objective.Short+" "+f.amount(fallback)+" without it"
		default:
			row.Level = Safe.String()
		}
		if e := f.details[l.edge]; complete && e.src == at {
			at = e.dst
		} else if complete {
			row.Link, at = p.link(e.dst, e.src), e.src
		}
		row.Step = l.step + 1
		group.Rows = append(group.Rows, row)
	}
	c.Groups = []chartGroup{group}

	if rivals := pair.route.rivals.Items(); len(rivals) > 0 {
		group := chartGroup{Title: "Other edges that are closest to taking over"}
		for _, l := range rivals {
			group.Rows = append(group.Rows, f.chartLimit(p, &l))
		}
		c.Groups = append(c.Groups, group)
	}
	return c
}

func (f *paths) chartLimit(p *Story, l *limit) chartRow {
	return chartRow{Edge: p.register(f.details[l.edge]), Weight: figure(l.weight), Min: figure(l.Min), Max: figure(l.Max),
		Level: Idle.String(), Note: f.room(l.Tolerances(l.weight))}
}

// outlook says what one failure can do to a pair.
func (f *paths) outlook(p *pair) string {
	switch {
	case p.cuts > 0:
		return "It has " + words.Whole(p.cuts) + words.Agree(p.cuts, " single point of failure.", " single points of failure.")
	case p.backup != p.value:
		return fmt.Sprintf("The worst single failure would leave a %s of %s.", f.Objective.Short, f.amount(p.backup))
	}
	return "No single failure makes it " + f.Objective.Worse + "."
}
