package findings

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/top"
)

// sweep is the content of what-if scenarios.
type sweep struct {
	*source
	workers int
	effects
	worst, best []scenario
	// byEdge has the worst scenario of each edge that is drawn.
	byEdge map[int64]scenario
	drawn  *sample

	hasOutcomes, isRandom bool
	pairs                 []sweptPair // those with a route, by row
	listed                []*listedFate
}

// scenario is a row of the scenarios table.
type scenario struct {
	chunk, place                            int // order the rows
	name, id, node, change                  string
	edge                                    int64 // -1 unless each edge has its scenarios
	value                                   float64
	changes, degraded, improved, cut, moved int64
	demand, demandImproved, loss, gain      float64
}

func (s *scenario) level() Level {
	switch {
	case s.cut > 0:
		return Critical
	case s.degraded > 0:
		return Risky
	case s.improved > 0 || s.moved > 0:
		return Safe
	}
	return Idle
}

func byPlace(a, b scenario) int { return cmp.Or(a.chunk-b.chunk, a.place-b.place) }

func worseFirst(a, b scenario) int {
	return cmp.Or(cmp.Compare(b.demand, a.demand), cmp.Compare(b.cut, a.cut), cmp.Compare(b.loss, a.loss),
		cmp.Compare(b.degraded, a.degraded), cmp.Compare(b.moved, a.moved), byPlace(a, b))
}

func betterFirst(a, b scenario) int {
	return cmp.Or(cmp.Compare(b.demandImproved, a.demandImproved), cmp.Compare(b.gain, a.gain), cmp.Compare(b.improved, a.improved), byPlace(a, b))
}

// reaches are the bars of the chart of how many pairs a scenario touches: each starts at its number.
var reaches = [...]int64{1, 2, 5, 10, 25, 100, 1000, 10_000}

// effects counts scenarios.
type effects struct {
	cutting, harming, helping, moving int64
	upsetting                         int64 // harming or moving
	harmed, helped                    [len(reaches)]int64
}

func (e *effects) add(s *scenario) {
	e.cutting, e.moving = e.cutting+min(s.cut, 1), e.moving+min(s.moved, 1)
	e.harming, e.helping = e.harming+min(s.degraded, 1), e.helping+min(s.improved, 1)
	e.upsetting += min(s.degraded+s.moved, 1)
	for i, counts := range []*[len(reaches)]int64{&e.harmed, &e.helped} {
		if band, _ := slices.BinarySearch(reaches[:], [...]int64{s.degraded, s.improved}[i]+1); band > 0 {
			counts[band-1]++
		}
	}
}

func gatherSweep(ctx context.Context, m run.Machine, a *source) (content, error) {
	f := &sweep{source: a, workers: m.Workers, drawn: newSample(a, 1), byEdge: map[int64]scenario{}}
	f.drawn.partial = true
	if a.Option("each-edge")+a.Option("each-node") == "" {
		f.drawn.omitted = "The network is drawn only for sweeps with --each-edge or --each-node."
	}
	_, f.hasOutcomes = a.Rows("outcomes")
	rows, _ := a.Rows("pairs")
	if err := m.Require(min(rows, math.MaxInt32)*bytesPerPair, "the page's "+words.Count(rows, "pair")); err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) error{f.readScenarios, f.readPairs, f.readOutcomes, f.listPairs} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *sweep) sample() *sample { return f.drawn }

func (f *sweep) readScenarios(ctx context.Context) error {
	worst, best := top.New(tableRows, worseFirst), top.New(tableRows, betterFirst)
	columns := []stored.Column{stored.Int("degraded"), stored.Int("improved"), stored.Int("cut"), stored.Int("rerouted"),
		stored.Float("demand_at_risk"), stored.Float("demand_improved"), stored.Float("worst_loss"), stored.Float("best_gain"),
		stored.Int("changes"), stored.Text("scenario"), stored.Int("edge").IfPresent(), stored.Text("edge_id").IfPresent(),
		stored.Text("node").IfPresent(), stored.Text("change").IfPresent(), stored.Float("value").IfPresent()}
	places := make([]int, f.workers)
	var mutex sync.Mutex
	err := f.Scan(ctx, "scenarios", f.workers, columns, func(worker int, b *stored.Batch) error {
		c := b.Columns
		var touched []scenario
		for i := range b.Rows {
			if c[0].Ints[i]|c[1].Ints[i]|c[3].Ints[i] == 0 {
				continue
			}
			s := scenario{chunk: b.Chunk, place: places[worker] + i, degraded: c[0].Ints[i], improved: c[1].Ints[i], cut: c[2].Ints[i],
				moved: c[3].Ints[i], demand: c[4].Floats[i], demandImproved: c[5].Floats[i], loss: c[6].Floats[i], gain: c[7].Floats[i],
				changes: c[8].Ints[i], edge: rowAt(c[10], i), value: floatAt(c[14], i)}
			isWorst, isBest := s.degraded+s.moved > 0 && worst.Wants(s), s.improved > 0 && best.Wants(s)
			if isWorst || isBest {
				s.name, s.id, s.node, s.change = c[9].String(i), textAt(c[11], i), textAt(c[12], i), textAt(c[13], i)
			}
			if isWorst {
				worst.Offer(s)
			}
			if isBest {
				best.Offer(s)
			}
			touched = append(touched, s)
		}
		places[worker] += b.Rows
		mutex.Lock()
		defer mutex.Unlock()
		for i := range touched {
			f.note(&touched[i])
		}
		return nil
	})
	f.worst, f.best = worst.Items(), best.Items()
	for row, s := range f.byEdge {
		f.drawn.byWorker[0] = append(f.drawn.byWorker[0], edge{row: row, level: s.level(), load: s.demand})
	}
	return err
}

func floatAt(v *column.Vector, i int) float64 {
	if v == nil || v.IsNull(i) {
		return math.NaN()
	}
	return v.Floats[i]
}

func (f *sweep) note(s *scenario) {
	f.add(s)
	if !f.drawn.keepIdle || s.edge < 0 || s.edge >= MostDrawn {
		return
	}
	if before, found := f.byEdge[s.edge]; !found || worseFirst(*s, before) < 0 {
		f.byEdge[s.edge] = *s
	}
}
