package findings

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// limit is a row of the sparse tolerances table.
type limit struct {
	edge, step int64 // step is -1 off the route
	weight     float64
	kernels.Range
}

var limitColumns = []stored.Column{stored.Int("pair"), stored.Int("edge"), stored.Int("step"), stored.Float("weight"),
	stored.Float("min_weight"), stored.Float("max_weight")}

func limitAt(b *stored.Batch, i int) limit {
	c := b.Columns
	return limit{c[1].Ints[i], rowAt(c[2], i), c[3].Floats[i], kernels.Range{Min: c[4].Floats[i], Max: c[5].Floats[i]}}
}

func (l *limit) margin() float64 {
	lower, upper := l.Tolerances(l.weight)
	return analysis.Margin(lower, upper, l.weight)
}

// scanLimits calls each with the runs of rows that belong to one pair. A pair's rows may be split among runs and workers.
func (f *paths) scanLimits(ctx context.Context, each func(worker, pair int, b *stored.Batch, from, to int) error) error {
	return f.Scan(ctx, "tolerances", f.workers, limitColumns, func(worker int, b *stored.Batch) error {
		rows := b.Columns[0].Ints
		for from, to := 0, 0; from < b.Rows; from = to {
			for to < b.Rows && rows[to] == rows[from] {
				to++
			}
			i, found := slices.BinarySearchFunc(f.pairs, rows[from], func(p pair, row int64) int { return cmp.Compare(p.row, row) })
			if !found {
				return f.mismatch("tolerances")
			}
			if err := each(worker, i, b, from, to); err != nil {
				return err
			}
		}
		return nil
	})
}

// failure returns a pair's value if a step of its route fails, unless that cuts it off.
func (f *paths) failure(p *pair, l *limit) (fallback float64, cuts bool) {
	// There is no way round an edge if the route stays best however bad that gets.
	bound := f.Objective.Worst(l.Range)
	survives := f.hasBackups && !p.isExposed()
	if !survives && (f.CarriesNothing(bound) || (math.IsInf(bound*f.better, -1) && (f.cutting == nil || f.cutting[l.edge]))) {
		return bound, true
	}
	return f.Objective.Without(p.value, l.weight, l.Range), false
}

// findCutting is for minimax, where a way round over an infinite weight gives the same range as none.
func (f *paths) findCutting(ctx context.Context) error {
	if !f.isBottleneck() || !f.Objective.LessIsBetter {
		return nil
	}
	f.cutting = map[int64]bool{}
	return f.Scan(ctx, "edges", 1, []stored.Column{stored.Int("edge"), stored.Int("cuts")}, func(_ int, b *stored.Batch) error {
		for i, cuts := range b.Columns[1].Ints {
			if cuts > 0 {
				f.cutting[b.Columns[0].Ints[i]] = true
			}
		}
		return nil
	})
}

// rateRoutes finds each pair's exposure, and counts the upgrades.
func (f *paths) rateRoutes(ctx context.Context) error {
	// Searching reads whole pairs, so they must not change until the scan is over.
	exposures := make([]exposure, len(f.pairs))
	for i := range exposures {
		exposures[i] = f.pairs[i].exposure
	}
	var mutex sync.Mutex
	placesOf := make([][]int, f.workers)
	err := f.scanLimits(ctx, func(worker, index int, b *stored.Batch, from, to int) error {
		p, places := &f.pairs[index], placesOf[worker][:0]
		x := exposure{margin: math.Inf(1), fallback: p.value}
		for i := from; i < to; i++ {
			l := limitAt(b, i)
			x.margin = min(x.margin, l.margin())
			if f.upgrades != nil && f.upgrades.beatsRoute(l.Range) {
				x.bottleneckCounted = x.bottleneckCounted || l.edge == p.bottleneck
				places = append(places, f.upgrades.place(l.edge))
			}
			if l.step < 0 {
				continue
			}
			if l.weight == p.value {
				x.ties++
			}
			if fallback, cuts := f.failure(p, &l); cuts {
				x.cuts++
			} else if fallback*f.better < x.fallback*f.better {
				x.fallback = fallback
			}
		}
		mutex.Lock()
		defer mutex.Unlock()
		exposures[index].add(&x, f.better)
		if placesOf[worker] = places; len(places) > 0 {
			f.upgrades.count(places, f.pairs, index)
		}
		return nil
	})
	for i := range exposures {
		p := &f.pairs[i]
		if p.exposure = exposures[i]; !f.hasBackups { // an earlier release did not give them
			if p.backup = p.fallback; p.cuts > 0 {
				p.backup = math.NaN()
			}
		}
	}
	f.hasBackups = true
	if f.upgrades != nil && err == nil {
		for _, u := range f.upgrades.finish(f.pairs) {
			f.want(u.edge)
			f.names.of(u.widest.row)
		}
	}
	return err
}
