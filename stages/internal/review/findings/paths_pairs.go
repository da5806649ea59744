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

const bytesPerPair = 120

// statuses are in the order that pairs without a route are listed.
var statuses = []string{result.Unreachable, result.UnknownNode, result.SameNode, result.OK}

// pair is a row of the pairs table, without its names.
type pair struct {
	row, bottleneck int64
	value           float64
	hops            int32
	status          int8 // among statuses
	// backup is its value after the failure of worstEdge, and NaN if that cuts it off. void is set if its route carries nothing.
	backup    float64
	worstEdge int64
	void      bool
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

// isExposed reports whether one failure can cut off a pair that is connected.
func (p *pair) isExposed() bool { return p.isRouted() && !p.void && math.IsNaN(p.backup) }

// lossShare is the share of its value that the pair loses by its worst failure, or infinite if that cuts it off.
func (p *pair) lossShare() float64 {
	switch {
	case math.IsNaN(p.backup):
		return math.Inf(1)
	case p.backup == p.value:
		return 0
	case math.IsInf(p.value, 0):
		return 1
	}
	return analysis.RoundShare(analysis.Share(math.Abs(p.value-p.backup), p.value))
}

// rank is the order of listing: first the pairs that are cut off, then the others without a route, then the rest.
func (p *pair) rank() int8 {
	if p.void {
		return 0
	}
	return p.status
}

func (f *paths) readPairs(ctx context.Context, m run.Machine) error {
	rows, _ := f.Rows("pairs")
	if err := m.Require(min(rows, math.MaxInt32)*bytesPerPair, "the page's "+words.Count(rows, "pair")); err != nil {
		return err
	}
	f.pairs = make([]pair, 0, min(max(rows, 0), 1<<24))
	columns := []stored.Column{stored.Int("pair"), stored.Text("status"), stored.Float("value"), stored.Int("hops"),
		stored.Int("bottleneck_edge").IfPresent(), stored.Float("value_after_failure").IfPresent(), stored.Int("worst_edge").IfPresent()}
	return f.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		for i := range b.Rows {
			status := slices.Index(statuses, c[1].String(i))
			if status < 0 {
				return f.mismatch("pairs")
			}
			p := pair{row: c[0].Ints[i], status: int8(status), value: c[2].Floats[i], hops: int32(c[3].Ints[i]), bottleneck: rowAt(c[4], i),
				backup: c[2].Floats[i], worstEdge: rowAt(c[6], i), exposure: exposure{margin: math.Inf(1), fallback: c[2].Floats[i]}}
			if f.hasBackups = c[5] != nil; f.hasBackups && p.isRouted() {
				if p.backup = floatAt(c[5], i); f.CarriesNothing(p.backup) {
					p.backup = math.NaN()
				}
			}
			p.void = p.isRouted() && f.CarriesNothing(p.value)
			f.statuses[statuses[p.rank()]]++
			f.pairs = append(f.pairs, p)
		}
		return nil
	})
}

func (a *source) mismatch(table string) error {
	return fault.Input("%s has changed since it was written: its %s table does not fit the others; run its job again",
		storage.Redact(a.Location), table)
}

func (f *paths) moreExposed(a, b *pair) int {
	return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(b.lossShare(), a.lossShare()),
		cmp.Compare(a.value*f.better, b.value*f.better), cmp.Compare(a.hops, b.hops), cmp.Compare(a.row, b.row))
}

// listPairs chooses the pairs to show, and finds their names.
func (f *paths) listPairs(ctx context.Context) error {
	routed, unrouted := top.New(tableRows, f.moreExposed), top.New(unroutedRows, f.moreExposed)
	for i := range f.pairs {
		if p := &f.pairs[i]; p.isRouted() && !p.void {
			routed.Offer(p)
		} else {
			unrouted.Offer(p)
		}
	}
	for _, p := range slices.Concat(unrouted.Items(), routed.Items()) {
		f.listed = append(f.listed, &listedPair{pair: p, name: f.names.of(p.row)})
		f.want(p.bottleneck)
		f.want(p.worstEdge)
	}
	return f.names.read(ctx, f.Result.Result, nil, nil)
}
