package report

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// unroutedRows is how many pairs without a route are listed, so that they leave room for the others.
const unroutedRows = tableRows / 5

const bytesPerPair = 112

// statuses are in the order that pairs without a route are listed.
var statuses = []string{results.Unreachable, results.UnknownNode, results.SameNode, results.OK}

// pair is a row of the pairs table, without its names.
type pair struct {
	row, bottleneck int64
	value           float64
	hops            int32
	status          int8 // among statuses
	exposure
}

// exposure is what a pair's tolerances, or some of them, say about it.
type exposure struct {
	// loss is the most that the value suffers when one edge fails and leaves a route; fallback is the value then.
	loss, fallback float64
	margin         float64
	// cuts counts the route's edges that have no way round, and ties those whose weight is the pair's value.
	cuts, ties int32
	// bottleneckCounted is set once the bottleneck is counted as an upgrade.
	bottleneckCounted bool
}

func (x *exposure) add(more *exposure) {
	if more.loss > x.loss {
		x.loss, x.fallback = more.loss, more.fallback
	}
	x.margin, x.cuts, x.ties = min(x.margin, more.margin), x.cuts+more.cuts, x.ties+more.ties
	x.bottleneckCounted = x.bottleneckCounted || more.bottleneckCounted
}

// listedPair is a pair that the page shows.
type listedPair struct {
	*pair
	name  *pairName
	route *route // nil if it is not charted
}

func (p *pair) isRouted() bool { return statuses[p.status] == results.OK }

func (f *paths) readPairs(ctx context.Context, r *run.Run) error {
	rows, _ := f.Rows("pairs")
	if err := r.Require(min(rows, math.MaxInt32)*bytesPerPair, "the page's "+count(rows, "pair")); err != nil {
		return err
	}
	f.pairs = make([]pair, 0, min(max(rows, 0), 1<<24))
	columns := []stored.Column{stored.Int("pair"), stored.Text("status"), stored.Float("value"), stored.Int("hops"),
		stored.Int("bottleneck_edge").IfPresent()}
	return f.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		for i := range b.Rows {
			status := slices.Index(statuses, c[1].String(i))
			if status < 0 {
				return f.mismatch("pairs")
			}
			f.statuses[statuses[status]]++
			f.pairs = append(f.pairs, pair{row: c[0].Ints[i], status: int8(status), value: c[2].Floats[i], hops: int32(c[3].Ints[i]),
				bottleneck: rowAt(c[4], i), exposure: exposure{margin: math.Inf(1), fallback: c[2].Floats[i]}})
		}
		return nil
	})
}

func (a *analysis) mismatch(table string) error {
	return fault.Input("%s has changed since it was written: its %s table does not fit the others; run its job again",
		storage.Redact(a.Location), table)
}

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

func (l *limit) margin() float64 { return shareOf(min(l.Tolerances(l.weight)), l.weight) }

// scanLimits calls each with the runs of rows that belong to one pair. A pair's rows may be split among runs and workers.
func (f *paths) scanLimits(ctx context.Context, each func(pair int, b *stored.Batch, from, to int) error) error {
	return f.Scan(ctx, "tolerances", f.workers, limitColumns, func(_ int, b *stored.Batch) error {
		rows := b.Columns[0].Ints
		for from, to := 0, 0; from < b.Rows; from = to {
			for to < b.Rows && rows[to] == rows[from] {
				to++
			}
			i, found := slices.BinarySearchFunc(f.pairs, rows[from], func(p pair, row int64) int { return cmp.Compare(p.row, row) })
			if !found {
				return f.mismatch("tolerances")
			}
			if err := each(i, b, from, to); err != nil {
				return err
			}
		}
		return nil
	})
}

// lossWithout returns how much worse a pair gets, and its value then, if a step of its route fails.
// The loss is infinite if the pair is cut off.
func (p *problem) lossWithout(value float64, l *limit) (loss, fallback float64) {
	if p.cuts(l.Range) {
		return math.Inf(1), math.NaN()
	}
	if fallback = p.without(value, l.weight, l.Range); fallback == value {
		return 0, value
	}
	return min((value-fallback)*p.better, math.MaxFloat64), fallback
}

// rateRoutes finds each pair's exposure, and counts the upgrades.
func (f *paths) rateRoutes(ctx context.Context) error {
	// Searching reads whole pairs, so they must not change until the scan is over.
	exposures := make([]exposure, len(f.pairs))
	for i := range exposures {
		exposures[i] = f.pairs[i].exposure
	}
	var mutex sync.Mutex
	err := f.scanLimits(ctx, func(index int, b *stored.Batch, from, to int) error {
		p, x := &f.pairs[index], exposure{margin: math.Inf(1)}
		for i := from; i < to; i++ {
			l := limitAt(b, i)
			x.margin = min(x.margin, l.margin())
			if f.upgrades != nil && f.upgrades.beatsRoute(l.Range) {
				x.bottleneckCounted = x.bottleneckCounted || l.edge == p.bottleneck
				f.upgrades.count(l.edge, f.pairs, index)
			}
			if l.step < 0 {
				continue
			}
			if l.weight == p.value {
				x.ties++
			}
			if loss, fallback := f.lossWithout(p.value, &l); math.IsInf(loss, 1) {
				x.cuts++
			} else if loss > x.loss {
				x.loss, x.fallback = loss, fallback
			}
		}
		mutex.Lock()
		defer mutex.Unlock()
		exposures[index].add(&x)
		return nil
	})
	for i := range exposures {
		f.pairs[i].exposure = exposures[i]
	}
	if f.upgrades != nil && err == nil {
		for _, u := range f.upgrades.finish(f.pairs) {
			f.want(u.edge)
			f.names.of(u.widest.row)
		}
	}
	return err
}

func (f *paths) moreExposed(a, b *pair) int {
	switch {
	case a.status != b.status:
		return cmp.Compare(a.status, b.status)
	case a.cuts != b.cuts:
		return cmp.Compare(b.cuts, a.cuts)
	}
	return cmp.Or(cmp.Compare(shareOf(b.loss, b.value), shareOf(a.loss, a.value)), cmp.Compare(a.margin, b.margin),
		cmp.Compare(a.value*f.better, b.value*f.better), cmp.Compare(a.row, b.row))
}

// listPairs chooses the pairs to show, and finds their names.
func (f *paths) listPairs(ctx context.Context) error {
	routed, unrouted := summary.NewTop(tableRows, f.moreExposed), summary.NewTop(unroutedRows, f.moreExposed)
	for i := range f.pairs {
		if p := &f.pairs[i]; p.isRouted() {
			routed.Offer(p)
		} else {
			unrouted.Offer(p)
		}
	}
	for _, p := range slices.Concat(unrouted.Items(), routed.Items()) {
		f.listed = append(f.listed, &listedPair{pair: p, name: f.names.of(p.row)})
		f.want(p.bottleneck)
	}
	return f.names.read(ctx, f.Result, nil, nil)
}
