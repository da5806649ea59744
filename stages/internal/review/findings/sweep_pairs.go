package findings

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/top"
)

// sweptPair is a pair with what the scenarios do to it.
type sweptPair struct {
	row   int64
	value float64
	// The numbers of scenarios that cut it off, leave it worse or better, and end its route's being best.
	cut, worse, better, moved int64
	// worst is its worst value in those that leave it a route.
	worst float64
	// Random failures give shares of scenarios instead.
	shareCut, shareWorse float64
}

// listedFate is a pair that the page shows, with the quantiles of its value under random failures.
type listedFate struct {
	*sweptPair
	name      *pairName
	quantiles [3]float64
}

func (f *sweep) readPairs(ctx context.Context) error {
	columns := []stored.Column{stored.Int("pair"), stored.Text("status"), stored.Float("value"),
		stored.Float("share_disconnected").IfPresent(), stored.Float("share_degraded").IfPresent(),
		stored.Float("share_zero_width").IfPresent(), stored.Float("downtime_minutes").IfPresent()}
	return f.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		f.isRandom, f.hasDowntime = c[3] != nil && c[4] != nil, c[6] != nil
		for i := range b.Rows {
			status := c[1].String(i)
			if status == result.Unreachable || status == result.OK && f.CarriesNothing(c[2].Floats[i]) {
				f.stranded++
			}
			if status != result.OK {
				continue
			}
			p := sweptPair{row: c[0].Ints[i], value: c[2].Floats[i], worst: c[2].Floats[i]}
			if f.isRandom {
				p.shareCut, p.shareWorse = c[3].Floats[i], c[4].Floats[i]
			}
			if zeroed := floatAt(c[5], i); zeroed > 0 {
				p.shareCut = min(p.shareCut+zeroed, 1)
				p.shareWorse = max(p.shareWorse, p.shareCut)
			}
			f.pairs = append(f.pairs, p)
		}
		return nil
	})
}

func (f *sweep) readOutcomes(ctx context.Context) error {
	if !f.hasOutcomes || f.isRandom {
		return nil
	}
	var mutex sync.Mutex
	columns := []stored.Column{stored.Int("pair"), stored.Float("value"), stored.Bool("route_optimal")}
	return f.Scan(ctx, "outcomes", f.workers, columns, func(_ int, b *stored.Batch) error {
		mutex.Lock()
		defer mutex.Unlock()
		for i, row := range b.Columns[0].Ints {
			at := int(row) // right unless some pair before it has no route
			if at < 0 || at >= len(f.pairs) || f.pairs[at].row != row {
				var found bool
				if at, found = slices.BinarySearchFunc(f.pairs, row, func(p sweptPair, row int64) int { return cmp.Compare(p.row, row) }); !found {
					continue
				}
			}
			p, value := &f.pairs[at], b.Columns[1].Floats[i]
			switch {
			case b.Columns[1].IsNull(i) && f.CarriesNothing(p.value):
				continue
			case b.Columns[1].IsNull(i) || f.CarriesNothing(value) && value != p.value:
				p.cut++
				continue
			case value*f.better < p.value*f.better:
				p.worse, p.worst = p.worse+1, f.better*min(f.better*p.worst, f.better*value)
			case value != p.value:
				p.better++
			}
			if !b.Columns[2].IsNull(i) && !b.Columns[2].Bools[i] {
				p.moved++
			}
		}
		return nil
	})
}

func (f *sweep) listPairs(ctx context.Context) error {
	top := top.New(tableRows, func(a, b *sweptPair) int {
		return cmp.Or(cmp.Compare(b.shareCut, a.shareCut), cmp.Compare(b.shareWorse, a.shareWorse), cmp.Compare(b.cut, a.cut),
			cmp.Compare(b.worse, a.worse), cmp.Compare(b.better, a.better), cmp.Compare(b.moved, a.moved), cmp.Compare(a.row, b.row))
	})
	for i := range f.pairs {
		top.Offer(&f.pairs[i])
	}
	byRow, names := map[int64]*listedFate{}, pairNames{}
	for _, p := range top.Items() {
		byRow[p.row] = &listedFate{sweptPair: p, name: names.of(p.row)}
		f.listed = append(f.listed, byRow[p.row])
	}
	// The bad tail is the low one only where more is better.
	tail := [2]string{"value_p05", "value_p01"}
	if f.better < 0 {
		tail = [2]string{"value_p95", "value_p99"}
	}
	quantiles := []stored.Column{stored.Float("value_p50").IfPresent(), stored.Float(tail[0]).IfPresent(), stored.Float(tail[1]).IfPresent()}
	return names.read(ctx, f.Result.Result, quantiles, func(row int64, c []*column.Vector, i int) {
		byRow[row].quantiles = [3]float64{floatAt(c[0], i), floatAt(c[1], i), floatAt(c[2], i)}
	})
}
