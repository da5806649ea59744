package sweep

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// writeScenarios writes the totals of each scenario.
func (s *study) writeScenarios(ctx context.Context) error {
	r, shards, own := s.env, s.found.shards, s.scenarios.fields()
	byWorker, more := make([]worker, r.Workers), s.moreColumns()
	fields := slices.Concat(own, result.Ints("changes", "degraded", "improved", "cut", "rerouted"),
		result.Floats("demand_at_risk", "demand_improved", "worst_loss", "best_gain"))
	common := len(fields)
	for _, m := range more {
		fields = append(fields, m.fields...)
	}
	return result.Write(ctx, s.env.Out, result.Table[int]{
		Name: "scenarios", Shards: pipeline.Count(shards), Total: shards, Fields: fields,
		Split: distribute.Ranges(shards, s.env.Cluster.Tasks(shards, result.TaskRows/s.found.perShard), func(ctx context.Context, from, to int) error {
			return s.found.byShard.Fetch(ctx, distribute.Span(from, to))
		}),
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) (err error) {
			w := &byWorker[worker]
			if w.effects, err = s.found.effects(shard, w.effects[:0]); err != nil {
				return err
			}
			effects := w.effects
			w.list = s.listScenarios(shard, effects, w.list[:0])
			return rows.AppendMany(len(w.list), func(from, to int) {
				s.scenarios.appendFields(rows.Columns, w.list[from:to])
				changes := &rows.Columns[len(own)]
				for _, i := range w.list[from:to] {
					changes.AppendInt(int64(len(s.changesOf(i, w))))
				}
				appendMore(rows.Columns[common:], more, w.list[from:to], effects)
				effects = appendEffects(rows.Columns[len(own)+1:], w.list[from:to], effects)
			})
		},
	})
}

// moreColumns are some columns of the table scenarios that not every sweep has.
type moreColumns struct {
	fields []column.Field
	append func(columns []column.Vector, e *effect)
}

func (s *study) moreColumns() (more []moreColumns) {
	if d, ok := s.scenarios.(*doubles); ok {
		more = append(more, d.secondHalves())
	}
	if s.traffic != nil {
		more = append(more, s.traffic.strains())
	}
	if s.isWidth() {
		fields := result.Nullable(append(result.Ints("zero_width", "cut_at_zero"), result.Floats("demand_cut_at_zero")...))
		more = append(more, moreColumns{fields, func(columns []column.Vector, e *effect) {
			if s.negative {
				for c := range fields {
					columns[c].AppendNull()
				}
				return
			}
			columns[0].AppendInt(int64(e.zeroed))
			columns[1].AppendInt(int64(e.cutAtZero))
			columns[2].AppendFloat(e.demandCutAtZero)
		}})
	}
	return more
}

// appendMore fills those columns for some scenarios, whose effects are the first few.
func appendMore(columns []column.Vector, more []moreColumns, scenarios []int, effects []effect) {
	var none effect
	for _, m := range more {
		rest := effects
		for _, none.scenario = range scenarios {
			e := &none
			if len(rest) > 0 && rest[0].scenario == none.scenario {
				e, rest = &rest[0], rest[1:]
			}
			m.append(columns, e)
		}
		columns = columns[len(m.fields):]
	}
}

// listScenarios appends the scenarios of a shard that get a row.
func (s *study) listScenarios(shard int, effects []effect, list []int) []int {
	if s.env.Job.OnlyEffects {
		for _, e := range effects {
			list = append(list, e.scenario)
		}
		return list
	}
	for i, end := s.found.span(shard); i < end; i++ {
		list = append(list, i)
	}
	return list
}

// appendEffects fills the totals of some scenarios from the first few effects, and returns the other effects.
// Most rows of a large sweep are zeros, so it fills those in first.
func appendEffects(columns []column.Vector, scenarios []int, effects []effect) []effect {
	counts, amounts, start := columns[:4], columns[4:], columns[0].Len()
	for c := range 4 {
		appendCopies(&counts[c].Ints, 0, len(scenarios))
		appendCopies(&amounts[c].Floats, 0, len(scenarios))
	}
	for at := 0; at < len(scenarios) && len(effects) > 0; at++ {
		e := &effects[0]
		if e.scenario != scenarios[at] {
			continue
		}
		for c, count := range [...]int32{e.degraded, e.improved, e.cut, e.rerouted} {
			counts[c].Ints[start+at] = int64(count)
		}
		for c, amount := range [...]float64{e.demandAtRisk, e.demandImproved, e.worstLoss, e.bestGain} {
			amounts[c].Floats[start+at] = amount
		}
		effects = effects[1:]
	}
	return effects
}
