package findings

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/top"
)

// unroutedRows is how many pairs without a route are listed, so that they leave room for the others.
const unroutedRows = tableRows / 5

const bytesPerPair = 96

// statuses are in the order that pairs without a route are listed.
var statuses = []string{result.Unreachable, result.UnknownNode, result.SameNode, result.OK}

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
	// fallback is the worst value after one failure that leaves a route.
	fallback float64
	margin   float64
	// cuts counts the route's edges that have no way round, and ties those whose weight is the pair's value.
	cuts, ties int32
	// bottleneckCounted is set once the bottleneck is counted as an upgrade.
	bottleneckCounted bool
}

func (x *exposure) add(more *exposure, better float64) {
	if more.fallback*better < x.fallback*better {
		x.fallback = more.fallback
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

func (p *pair) isRouted() bool { return statuses[p.status] == result.OK }

func (p *pair) lossShare() float64 {
	switch {
	case p.fallback == p.value:
		return 0
	case math.IsInf(p.value, 0):
		return 1
	}
	return analysis.Share(math.Abs(p.value-p.fallback), p.value)
}

func (f *paths) readPairs(ctx context.Context, m run.Machine) error {
	rows, _ := f.Rows("pairs")
	if err := m.Require(min(rows, math.MaxInt32)*bytesPerPair, "the page's "+words.Count(rows, "pair")); err != nil {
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

func (a *source) mismatch(table string) error {
	return fault.Input("%s has changed since it was written: its %s table does not fit the others; run its job again",
		storage.Redact(a.Location), table)
}

func (f *paths) moreExposed(a, b *pair) int {
	switch {
	case a.status != b.status:
		return cmp.Compare(a.status, b.status)
	case a.cuts != b.cuts:
		return cmp.Compare(b.cuts, a.cuts)
	}
	return cmp.Or(cmp.Compare(b.lossShare(), a.lossShare()), cmp.Compare(a.margin, b.margin),
		cmp.Compare(a.value*f.better, b.value*f.better), cmp.Compare(a.row, b.row))
}

// listPairs chooses the pairs to show, and finds their names.
func (f *paths) listPairs(ctx context.Context) error {
	routed, unrouted := top.New(tableRows, f.moreExposed), top.New(unroutedRows, f.moreExposed)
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
	return f.names.read(ctx, f.Result.Result, nil, nil)
}
