package findings

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// paths is the content of an analysis of pairs.
type paths struct {
	*source
	workers int
	// hasRoutes is set for the sparse layout, the only one that lists them.
	hasRoutes bool
	// hasBackups is set if the pairs' worst failures are known.
	hasBackups bool

	pairs    []pair // all, by row
	total    int64
	statuses map[string]int64 // how many have each
	listed   []*listedPair    // the most critical first
	names    pairNames
	upgrades *upgrades // nil if they cannot be told

	census    census
	edges     []edge // the most critical first
	single    []edge // the first single points of failure
	tightest  []edge // those on a route with the smallest margins
	details   map[int64]*edge
	cutting   map[int64]bool // nil unless findCutting is needed
	hasBackup bool
	drawn     *sample
}

// gatherPaths reads the tolerances twice, since which routes to show is known only after the first time.
func gatherPaths(ctx context.Context, m run.Machine, a *source) (content, error) {
	_, hasTolerances := a.Rows("tolerances")
	f := &paths{source: a, workers: m.Workers, hasRoutes: hasTolerances && a.Option("layout") != "dense",
		statuses: map[string]int64{}, names: pairNames{}, details: map[int64]*edge{}, drawn: newSample(a, m.Workers)}
	f.drawn.partial = true
	if record := a.Manifest.Pairs; record != nil {
		f.total, f.statuses, f.hasRoutes = record.Total(), maps.Clone(record.Statuses), false
		void := Void(a.Result)
		f.statuses[result.OK], f.statuses[result.Unreachable] = f.statuses[result.OK]-void, f.statuses[result.Unreachable]+void
		return f, f.readEdges(ctx)
	}
	f.total, _ = a.Rows("pairs")
	if err := f.readPairs(ctx, m); err != nil {
		return nil, err
	}
	steps := []func(context.Context) error{f.listPairs, f.readEdges}
	if f.hasRoutes {
		steps = []func(context.Context) error{f.findCutting, f.rateRoutes, f.listPairs, f.readRoutes, f.readEdges}
		if a.isBottleneck() {
			var err error
			if f.upgrades, err = newUpgrades(ctx, m, a); err != nil {
				return nil, err
			}
		}
	}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *paths) sample() *sample { return f.drawn }

// want asks readEdges for the details of an edge.
func (f *paths) want(row int64) {
	if row >= 0 && f.details[row] == nil {
		f.details[row] = &edge{row: row}
	}
}

func moreCritical(a, b edge) int {
	switch {
	case a.load != b.load:
		return cmp.Compare(b.load, a.load)
	case a.level != b.level:
		return cmp.Compare(b.level, a.level)
	}
	return cmp.Or(cmp.Compare(b.cuts, a.cuts), cmp.Compare(b.degrades, a.degrades), byMargin(a, b))
}

func (f *paths) readEdges(ctx context.Context) error {
	top, counts := newRanking(tableRows, moreCritical), make([]census, f.workers)
	single, wanted := newRanking(tableRows/5, moreCritical), slices.Sorted(maps.Keys(f.details))
	tightest := newRanking(tableRows/5, byMargin)
	var first sync.Once
	err := f.Scan(ctx, "edges", f.workers, edgeColumns(stored.Float("min_lower"), stored.Float("min_upper"), stored.Int("routes"),
		stored.Int("degrades"), stored.Int("cuts"), stored.Float("demand_at_risk"), stored.Int("backup_edge").IfPresent(),
		stored.Int("cuts_off").IfPresent()),
		func(worker int, b *stored.Batch) error {
			c := b.Columns[edgeColumnCount:]
			first.Do(func() { f.hasBackup = c[6] != nil })
			next, _ := slices.BinarySearch(wanted, b.Columns[0].Ints[0])
			for i := range b.Rows {
				e := readEdge(b, i, c[0].Floats[i], c[1].Floats[i])
				e.routes, e.degrades, e.cuts, e.load, e.swap = c[2].Ints[i], c[3].Ints[i], c[4].Ints[i], c[5].Floats[i], rowAt(c[6], i)
				if c[7] != nil && f.Manifest.ZeroIsCut {
					e.cuts, e.degrades = c[7].Ints[i], c[7].Ints[i]+e.degrades-max(e.cuts, c[7].Ints[i])
				}
				switch {
				case e.cuts > 0:
					e.level = Critical
					single.offer(&e, b, i)
				case e.degrades > 0:
					e.level = Risky
				case e.routes > c[4].Ints[i]: // any cuts are of pairs whose routes carry nothing
					e.level = Safe
				}
				counts[worker].add(&e)
				if !f.brief || (e.level != Critical && e.level != Idle) { // a summary has no room to say anything twice
					top.offer(&e, b, i)
				}
				if e.level != Idle && !math.IsInf(e.margin, 1) {
					tightest.offer(&e, b, i)
				}
				f.drawn.offer(worker, &e, b, i)
				for ; next < len(wanted) && wanted[next] <= e.row; next++ {
					if wanted[next] == e.row {
						*f.details[e.row] = e.named(b, i)
					}
				}
			}
			return nil
		})
	f.census, f.edges, f.single, f.tightest = sumOf(counts), top.Items(), single.Items(), tightest.Items()
	if !f.brief { // single points of failure are listed even where many edges put more demand at risk
		f.edges = slices.Compact(slices.SortedFunc(slices.Values(slices.Concat(f.edges, f.single)), moreCritical))
	}
	return err
}
