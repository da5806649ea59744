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
	"github.com/edgetol/edgetol/stages/spec"
)

// sweep is the content of what-if scenarios.
type sweep struct {
	*source
	job     spec.Job
	workers int
	effects
	// Those that cut a pair off are ranked apart from the worst of the rest, so that neither can hide the other.
	cutters, worst, best []scenario
	// byEdge has the worst scenario of each edge that is drawn. One that cuts a pair off comes before any other.
	byEdge map[int64]scenario
	drawn  *sample

	hasOutcomes, isRandom, hasDowntime bool
	pairs                              []sweptPair // those with a route, by row
	listed                             []*listedFate
	// stranded counts the pairs that are cut off before any change.
	stranded int64
	traffic  *traffic // nil without loads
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
	f := &sweep{source: a, job: a.Manifest.Job(), workers: m.Workers, drawn: newSample(a, 1), byEdge: map[int64]scenario{}}
	f.drawn.partial = true
	if a.Option("each-edge")+a.Option("each-node") == "" {
		f.drawn.omitted = "The network is drawn only for sweeps with --each-edge, --each-node or --loads."
	}
	_, f.hasOutcomes = a.Rows("outcomes")
	rows, _ := a.Rows("pairs")
	if err := m.Require(min(rows, math.MaxInt32)*bytesPerPair, "the page's "+words.Count(rows, "pair")); err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) error{f.readScenarios, f.readPairs, f.readOutcomes, f.listPairs, f.readLoads} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *sweep) sample() *sample { return f.drawn }

func (f *sweep) readScenarios(ctx context.Context) error {
	cutters, others, best := top.New(tableRows, worseFirst), top.New(tableRows, worseFirst), top.New(tableRows, betterFirst)
	places := make([]int, f.workers)
	var mutex sync.Mutex
	err := f.Scan(ctx, "scenarios", f.workers, scenarioColumns, func(worker int, b *stored.Batch) error {
		c := b.Columns
		var touched []scenario
		for i := range b.Rows {
			if c[0].Ints[i]|c[1].Ints[i]|c[2].Ints[i] == 0 {
				continue
			}
			s, worst := readScenario(b, i, places[worker]+i), others
			if s.cut > 0 {
				worst = cutters
			}
			isWorst, isBest := s.degraded+s.moved > 0 && worst.Wants(s), s.improved > 0 && best.Wants(s)
			if isWorst || isBest {
				s = s.named(b, i)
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
	f.cutters, f.worst, f.best = cutters.Items(), others.Items(), best.Items()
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
	for _, row := range [...]int64{s.first.edge, s.second.edge} {
		if !f.drawn.keepIdle || row < 0 || len(f.byEdge) > MostDrawn {
			continue
		}
		if before, found := f.byEdge[row]; !found || cmp.Or(cmp.Compare(before.level(), s.level()), worseFirst(*s, before)) < 0 {
			f.byEdge[row] = *s
		}
	}
}
