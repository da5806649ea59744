package sweep

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/chance"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
)

var percentiles = [...]int{1, 5, 50, 95, 99}

// risk is how a pair with a base route fares over all Monte Carlo draws.
type risk struct {
	pair                   int
	disconnected, degraded float64 // shares of the draws; the degraded include the disconnected
	// zeroed is the share that leave it a route of width 0, or NaN if that is a width like any other.
	zeroed float64
	// cuts counts the draws that disconnect it, and outages adds those that are zeroed.
	cuts, outages int
	// quantiles are exact, by nearest rank. A cut is worse than any value, and a quantile that falls on one is NaN.
	quantiles [len(percentiles)]float64
}

func (s *study) riskOf(pair int, w *worker) (risk, error) {
	values, cuts, err := s.found.samples(pair, w.values[:0])
	w.values = values
	slices.Sort(values)
	draws := s.scenarios.len()
	before, _ := s.base.Value(pair)
	r := risk{pair: pair, disconnected: float64(cuts) / float64(draws), degraded: float64(cuts+len(values)) / float64(draws)}
	r.cuts, r.outages, r.zeroed = cuts, cuts, math.NaN()
	if s.zeroIsCut() {
		zeros, _ := slices.BinarySearch(values, math.SmallestNonzeroFloat64)
		if before == 0 {
			zeros = draws - cuts
		}
		r.outages, r.zeroed = cuts+zeros, float64(zeros)/float64(draws)
	}
	// Failures never help, so the draws ascend from cuts to base values, or the other way round.
	intact := draws - cuts - len(values)
	below, lowest, highest := cuts, math.NaN(), before
	if s.objective.LessIsBetter {
		below, lowest, highest = intact, before, math.NaN()
	}
	for i, percentile := range percentiles {
		switch rank := (percentile*draws+99)/100 - 1; {
		case rank < below:
			r.quantiles[i] = lowest
		case rank < below+len(values):
			r.quantiles[i] = values[rank-below]
		default:
			r.quantiles[i] = highest
		}
	}
	return r, err
}

// writePairs writes each pair's base value and, for Monte Carlo, its risk.
func (s *study) writePairs(ctx context.Context) error {
	r, random := s.env, s.env.Job.MonteCarlo > 0
	numbers, perShard := []string{"value"}, result.BlockRows
	if random {
		numbers, perShard = append(numbers, "share_disconnected", "share_degraded"), min(max(result.ShardRows/s.scenarios.len(), 256), perShard)
		for _, percentile := range percentiles {
			numbers = append(numbers, fmt.Sprintf("value_p%02d", percentile))
		}
		if numbers = append(numbers, "share_disconnected_low", "share_disconnected_high", "downtime_minutes"); s.isWidth() {
			numbers = append(numbers, "share_zero_width")
		}
	}
	shards, byWorker := (s.pairs.Len()+perShard-1)/perShard, make([]worker, r.Workers)
	split := distribute.Ranges(shards, s.env.Cluster.Tasks(shards, result.TaskRows/result.ShardRows), func(ctx context.Context, from, to int) error {
		if !random {
			return nil
		}
		return s.found.byPair.Fetch(ctx, distribute.Span(from*perShard, min(to*perShard, s.pairs.Len())))
	})
	var doubtful, merged int
	split.Outputs = []distribute.Output{distribute.Totals[int]{Gathered: &doubtful, Merge: func(_ int, share *int) { merged += *share }}}
	err := result.Write(ctx, s.env.Out, result.Table[int]{
		Name: "pairs", Shards: pipeline.Count(shards), Total: shards, Split: split,
		Fields: slices.Concat(tables.PairFields(s.pairs),
			[]column.Field{{Name: "src", Kind: s.pairs.Src.Kind}, {Name: "dst", Kind: s.pairs.Dst.Kind}, {Name: "status", Kind: column.Text}},
			result.Nullable(result.Floats(numbers...))),
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) error {
			w := &byWorker[worker]
			w.intervals, w.doubtful = map[int][2]float64{}, 0
			for i := shard * perShard; i < min((shard+1)*perShard, s.pairs.Len()); i++ {
				if err := s.appendPair(rows.Columns, i, w); err != nil {
					return err
				}
			}
			own := w.doubtful
			return rows.InOrder(func() error {
				doubtful += own
				return nil
			})
		},
	})
	if err == nil {
		s.warnOfFewDraws(doubtful + merged)
	}
	return err
}

func (s *study) appendPair(columns []column.Vector, i int, w *worker) error {
	columns = tables.AppendPair(columns, s.pairs, i, 1)
	columns[0].AppendFrom(s.pairs.Src, i)
	columns[1].AppendFrom(s.pairs.Dst, i)
	status, numbers := &columns[2], columns[3:]
	value, routed := s.base.Value(i)
	if !routed {
		status.AppendString(tables.Status(s.pairs, i, 0))
		for c := range numbers {
			numbers[c].AppendNull()
		}
		return nil
	}
	status.AppendString(result.OK)
	if numbers[0].AppendFloat(value); len(numbers) == 1 {
		return nil
	}
	r, err := s.riskOf(i, w)
	limits, known := w.intervals[r.cuts]
	if !known {
		limits[0], limits[1] = chance.Interval(r.cuts, s.scenarios.len())
		w.intervals[r.cuts] = limits
	}
	figures := slices.Concat([]float64{r.disconnected, r.degraded}, r.quantiles[:], limits[:],
		[]float64{chance.MinutesInYear * float64(r.outages) / float64(s.scenarios.len()), r.zeroed})
	for c := range numbers[1:] {
		appendOrNull(&numbers[1+c], figures[c])
	}
	if r.outages < chance.EnoughHits {
		w.doubtful++
	}
	return err
}

// warnOfFewDraws says for how many pairs the draws are too few.
func (s *study) warnOfFewDraws(pairs int) {
	if draws := s.scenarios.len(); pairs > 0 {
		s.env.Warn("%s too few to tell the downtime of %s, cut off in fewer than %d of them; go by the interval, or raise --monte-carlo",
			words.Count(draws, "draw")+words.Agree(draws, " is", " are"), words.Count(pairs, "pair"), chance.EnoughHits)
	}
}
