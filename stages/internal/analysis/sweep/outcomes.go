package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/loads"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// worker is the memory that one goroutine reuses.
type worker struct {
	solver        *sweep.Solver
	edits         []edit
	changes       []sweep.Change
	outcomes, all []sweep.Outcome
	effects       []effect
	list          []int
	values        []float64
	intervals     map[int][2]float64 // by the number of hits
	doubtful      int                // pairs with too few outages
	loadSolver    *loads.Solver
	loads         []loads.Load
	hasMoved      []bool   // by edge
	_             [64]byte // keeps neighbours in a slice off each other's cache lines
}

// solveAll solves the scenarios, and streams their outcomes if those are wanted.
func (s *study) solveAll(ctx context.Context) error {
	r, shards := s.env, s.found.shards
	// At worst, a scenario costs about as much as a pass over the edges.
	const taskEdges = 1 << 26
	byWorker, tasks := make([]worker, r.Workers), min(s.env.Cluster.Tasks(shards, taskEdges/s.found.perShard/len(s.Src)), distribute.MostTasksWithOutputs)
	if s.env.Out.Writes() && s.env.Out.Wants("outcomes") && r.Job.Layout != "none" {
		split := distribute.Ranges(shards, tasks, nil)
		split.Outputs = s.outputs()
		return result.Write(ctx, s.env.Out, result.Table[int]{
			Name: "outcomes", Fields: s.outcomeFields(), Shards: pipeline.Count(shards), Total: shards, Split: split,
			Fill: func(ctx context.Context, worker, shard int, rows *result.Rows) error {
				return s.solveShard(ctx, &byWorker[worker], shard, rows, rows.InOrder)
			},
		})
	}
	const name = "solve scenarios"
	return s.env.Cluster.Run(ctx, distribute.Step{Name: name, Tasks: tasks, Outputs: s.outputs(), Do: func(ctx context.Context, task int) error {
		from, to := distribute.Share(shards, tasks, task)
		phase := r.Monitor.Start(name, int64(to-from))
		defer phase.End()
		return pipeline.Stages[int, func() error]{
			Source: pipeline.Count(to - from), Workers: r.Workers, Backlog: r.Backlog(),
			Work: func(ctx context.Context, worker, i int, inOrder func(func() error) error) error {
				defer phase.Add(1)
				return s.solveShard(ctx, &byWorker[worker], from+i, nil, inOrder)
			},
			Sink: func(do func() error) error { return do() },
		}.Run(ctx)
	}})
}

// solveShard appends a shard's outcomes to rows, unless that is nil, and has its records kept in order.
func (s *study) solveShard(ctx context.Context, w *worker, shard int, rows *result.Rows, inOrder func(func() error) error) (err error) {
	if w.solver == nil {
		w.solver = s.base.NewSolver()
	}
	var effects []effect
	var samples []sample
	keep := func() error {
		keptEffects, keptSamples := effects, samples
		effects, samples = nil, nil
		return inOrder(func() error { return s.found.keep(shard, keptEffects, keptSamples) })
	}
	job, peaks := &s.env.Job, map[int32]peak{}
	allRows := rows != nil && (job.AllRows || job.Layout == "dense")
	for i, end := s.found.span(shard); i < end; i++ {
		changes := s.changesOf(i, w)
		if s.traffic != nil {
			if err := s.moveLoads(ctx, changes, w); err != nil {
				return err
			}
		}
		if w.outcomes, err = w.solver.Solve(ctx, s.onArcs(changes), w.outcomes[:0]); err != nil {
			return err
		}
		if len(w.outcomes)+len(w.loads) > 0 {
			e := s.effectOf(i, w.outcomes)
			if e.movesLoad = len(w.loads) > 0; e.movesLoad {
				e.strain = s.traffic.strainOf(i, w, peaks)
			}
			effects = append(effects, e)
		} else if !allRows {
			continue
		}
		if job.MonteCarlo > 0 {
			samples = s.appendSamples(samples, w.outcomes)
		}
		if allRows {
			w.all = s.withTheRest(w.outcomes, w.all[:0])
			err = s.appendOutcomes(rows, i, w.all)
		} else if rows != nil {
			err = s.appendOutcomes(rows, i, w.outcomes)
		}
		if err == nil && len(effects)+len(samples) >= result.BlockRows/2 {
			err = keep()
		}
		if err != nil {
			return err
		}
	}
	if err := keep(); err != nil || len(peaks) == 0 {
		return err
	}
	return inOrder(func() error {
		for edge, p := range peaks {
			s.traffic.gathered.raise(len(s.Src), edge, p)
		}
		return nil
	})
}

func (s *study) appendSamples(samples []sample, outcomes []sweep.Outcome) []sample {
	for _, o := range outcomes {
		if before, _ := s.base.Value(int(o.Pair)); o.Cut {
			samples = append(samples, sample{o.Pair, math.NaN()})
		} else if o.Value != before {
			samples = append(samples, sample{o.Pair, o.Value})
		}
	}
	return samples
}

// withTheRest appends an outcome for every pair. One without a base route counts as cut.
func (s *study) withTheRest(outcomes, all []sweep.Outcome) []sweep.Outcome {
	for i := range s.pairs.Len() {
		value, routed := s.base.Value(i)
		all = append(all, sweep.Outcome{Pair: int32(i), Cut: !routed, RouteOptimal: routed, Value: value})
	}
	for _, o := range outcomes {
		all[o.Pair] = o
	}
	return all
}

func (s *study) outcomeFields() []column.Field {
	return slices.Concat(s.scenarios.fields()[:1], tables.PairFields(s.pairs), []column.Field{{Name: "status", Kind: column.Text}},
		result.Nullable(append(result.Floats("base_value", "value"), column.Field{Name: "route_optimal", Kind: column.Bool})))
}

func (s *study) appendOutcomes(rows *result.Rows, scenario int, outcomes []sweep.Outcome) error {
	return rows.AppendMany(len(outcomes), func(from, to int) {
		s.scenarios.appendName(&rows.Columns[0], scenario, to-from)
		pair, rest := &rows.Columns[1], rows.Columns[len(rows.Columns)-4:]
		status, baseValue, value, routeOptimal := &rest[0], &rest[1], &rest[2], &rest[3]
		for _, o := range outcomes[from:to] {
			i := int(o.Pair)
			if pair.AppendInt(s.pairs.Row(i)); s.pairs.IDs != nil {
				rows.Columns[2].AppendFrom(s.pairs.IDs, i)
			}
			if o.Cut {
				status.AppendString(tables.Status(s.pairs, i, 0))
				value.AppendNull()
			} else {
				status.AppendString(result.OK)
				value.AppendFloat(o.Value)
			}
			if before, routed := s.base.Value(i); routed {
				baseValue.AppendFloat(before)
				routeOptimal.AppendBool(o.RouteOptimal)
			} else {
				baseValue.AppendNull()
				routeOptimal.AppendNull()
			}
		}
	})
}

func appendCopies[T any](values *[]T, value T, copies int) {
	start := len(*values)
	*values = slices.Grow(*values, copies)[:start+copies]
	flat.Fill((*values)[start:], value)
}
