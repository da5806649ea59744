package findings

import (
	"cmp"
	"context"
	"math"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/top"
)

// An edge gets a colour once its utilization is above halfFull, and is at risk above nearlyFull.
const halfFull, nearlyFull = 0.5, 0.8

// utilizationBands are the bars of the chart of utilization. Each takes what is at most its limit, and in no earlier one.
var utilizationBands = [...]struct {
	upTo  float64
	label string
}{{0, "unused"}, {0.25, "up to 25%"}, {halfFull, "25 to 50%"}, {nearlyFull, "50 to 80%"}, {1, "80 to 100%"}, {1.5, "100 to 150%"}, {math.Inf(1), "over 150%"}}

// traffic is the content of a sweep's loads.
type traffic struct {
	// fullest are the edges that carry something, as many as can be drawn. byRow finds them.
	fullest []loadedEdge
	byRow   map[int64]*loadedEdge
	// causes are their worst scenarios, by name.
	causes map[string]*scenario

	inUse, rated int64 // edges that ever carry something, and that have a capacity
	// now and worst count the rated edges by band of utilization.
	now, worst [len(utilizationBands)]int64

	straining   []scenario
	overloading int64 // scenarios
	mostCutOff  float64
}

// loadedEdge is a row of the loads table. Without a capacity, that and the utilization are NaN.
type loadedEdge struct {
	edge
	capacity, base, worst, utilization float64
	cause                              string // empty if no scenario adds to its load
}

func bandOf(utilization float64) (band int) {
	for analysis.Fuller(utilization, utilizationBands[band].upTo) {
		band++
	}
	return band
}

func levelOf(utilization float64) Level {
	switch {
	case analysis.Fuller(utilization, 1):
		return Critical
	case analysis.Fuller(utilization, nearlyFull):
		return Risky
	case analysis.Fuller(utilization, halfFull):
		return Safe
	}
	return Idle
}

// above counts the edges in the bands beyond a limit.
func above(bands [len(utilizationBands)]int64, limit float64) (edges int64) {
	for _, n := range bands[bandOf(limit)+1:] {
		edges += n
	}
	return edges
}

func (f *sweep) readLoads(ctx context.Context) error {
	if _, has := f.Rows("loads"); !has {
		return nil
	}
	t := &traffic{byRow: map[int64]*loadedEdge{}, causes: map[string]*scenario{}}
	fullest := top.New(MostDrawn, func(a, b loadedEdge) int {
		return cmp.Or(cmp.Compare(b.utilization, a.utilization), cmp.Compare(b.worst, a.worst), cmp.Compare(a.row, b.row))
	})
	columns := []stored.Column{stored.Int("edge"), stored.Text("edge_id").IfPresent(), stored.Text("src"), stored.Text("dst"), stored.Float("capacity"),
		stored.Float("base_load"), stored.Float("worst_load"), stored.Float("worst_utilization"), stored.Text("worst_scenario")}
	err := f.Scan(ctx, "loads", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		for i := range b.Rows {
			e := loadedEdge{edge: edge{row: c[0].Ints[i], weight: math.NaN(), load: c[6].Floats[i]},
				capacity: floatAt(c[4], i), base: c[5].Floats[i], worst: c[6].Floats[i], utilization: floatAt(c[7], i)}
			if !math.IsNaN(e.capacity) {
				t.rated++
				t.now[bandOf(e.base/e.capacity)]++
				t.worst[bandOf(e.utilization)]++
			}
			if e.worst == 0 {
				continue
			}
			if t.inUse++; fullest.Wants(e) {
				e.edge, e.cause = e.named(b, i), textAt(c[8], i)
				e.level = levelOf(e.utilization)
				fullest.Offer(e)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	f.traffic, t.fullest = t, fullest.Items()
	f.drawn.omitted, f.drawn.byWorker[0] = "", nil
	if t.inUse > MostDrawn {
		f.drawn.kept = "fullest"
	}
	for i := range t.fullest {
		e := &t.fullest[i]
		if t.rated == 0 { // the widths of the lines are then all that the drawing says
			e.level = Safe
		}
		t.byRow[e.row], t.causes[e.cause] = e, nil
		f.drawn.byWorker[0] = append(f.drawn.byWorker[0], e.edge)
	}
	return f.readStrains(ctx)
}

// readStrains finds the scenarios that overload most, and those that cause the edges' worst loads.
func (f *sweep) readStrains(ctx context.Context) error {
	t, place := f.traffic, 0
	straining := top.New(tableRows, func(a, b scenario) int {
		return cmp.Or(cmp.Compare(b.overloaded, a.overloaded), cmp.Compare(b.utilization, a.utilization), byPlace(a, b))
	})
	err := f.Scan(ctx, "scenarios", 1, scenarioColumns, func(_ int, b *stored.Batch) error {
		for i := range b.Rows {
			s := readScenario(b, i, place+i)
			t.mostCutOff, t.overloading = max(t.mostCutOff, s.demandCutOff), t.overloading+min(s.overloaded, 1)
			if s.overloaded > 0 && straining.Wants(s) {
				straining.Offer(s.named(b, i))
			}
			name := b.Columns[nameColumn].String(i)
			if _, wanted := t.causes[name]; wanted {
				t.causes[name] = new(s.named(b, i))
			}
		}
		place += b.Rows
		return nil
	})
	t.straining = straining.Items()
	return err
}
