package sweep

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/distribute"
)

// doubles are the failures of two edges, nodes or groups that leave some pair worse than either alone.
type doubles struct {
	*each
	// list has the first target in the high 32 bits, and the second in the low ones. It ascends once it is complete.
	list []int64
}

const bytesPerDouble = 32

// find lists the doubles, once the base routes are known.
func (d *doubles) find(ctx context.Context, s *study) error {
	const name, shardTargets, taskShards = "find double failures", 64, 1 << 8
	r, targets := s.env, d.targets()
	shards := (targets + shardTargets - 1) / shardTargets
	tasks := min(r.Cluster.Tasks(shards, taskShards), distribute.MostTasksWithOutputs)
	newFinder := s.base.Doubles(targets, func(number int32, arcs []int32) []int32 { return s.appendArcs(arcs, target{number, d.kind}) })
	finders := make([]func(context.Context, int32, [][2]int32) ([][2]int32, error), r.Workers)
	var merged []int64
	output := distribute.Totals[[]int64]{Gathered: &d.list, Merge: func(_ int, share *[]int64) { merged = append(merged, *share...) }}
	err := r.Cluster.Run(ctx, distribute.Step{Name: name, Tasks: tasks, Outputs: []distribute.Output{output}, Do: func(ctx context.Context, task int) error {
		from, to := distribute.Share(shards, tasks, task)
		phase := r.Monitor.Start(name, int64(to-from))
		defer phase.End()
		return pipeline.Stages[int, [][2]int32]{
			Source: pipeline.Count(to - from), Workers: r.Workers, Backlog: r.Backlog(),
			Work: func(ctx context.Context, worker, i int, emit func([][2]int32) error) (err error) {
				defer phase.Add(1)
				if finders[worker] == nil {
					finders[worker] = newFinder()
				}
				// A shard takes every so-many-th target, because the busy ones tend to be neighbours in the table.
				var found [][2]int32
				for number := from + i; number < targets && err == nil; number += shards {
					found, err = finders[worker](ctx, int32(number), found)
				}
				if err != nil {
					return err
				}
				return emit(found)
			},
			Sink: func(found [][2]int32) error {
				for _, two := range found {
					d.list = append(d.list, int64(two[0])<<32|int64(two[1]))
				}
				return r.Require(s.Table.Bytes()+bytesPerDouble*int64(len(d.list)), "the first "+words.Count(len(d.list), "double failure"))
			},
		}.Run(ctx)
	}})
	d.list = append(d.list, merged...)
	slices.Sort(d.list)
	d.list = slices.Compact(d.list)
	return err
}

func (d *doubles) len() int { return len(d.list) }

func (d *doubles) reach() (several, weights bool) { return true, false }

func (d *doubles) halves(i int) (first, second int) {
	return int(d.list[i] >> 32), int(int32(d.list[i]))
}

func (d *doubles) edits(i int, list []edit) []edit {
	first, second := d.halves(i)
	return d.each.edits(second, d.each.edits(first, list))
}

func (d *doubles) appendName(to *column.Vector, i, copies int) {
	appendCopies(&to.Ints, int64(i), copies)
}

func (d *doubles) appendFields(columns []column.Vector, list []int) {
	for _, i := range list {
		first, _ := d.halves(i)
		columns[0].AppendInt(int64(i))
		appendChange(d.appendTarget(columns[1:], first), &d.tries[0])
	}
}

// secondHalves are the columns of the table scenarios that name the second failure.
func (d *doubles) secondHalves() moreColumns {
	fields := d.targetFields()
	for i := range fields {
		fields[i].Name = "second_" + fields[i].Name
	}
	return moreColumns{fields, func(columns []column.Vector, e *effect) {
		_, second := d.halves(e.scenario)
		d.appendTarget(columns, second)
	}}
}
