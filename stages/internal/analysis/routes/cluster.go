package routes

import (
	"cmp"
	"context"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// taskEdges is how many edges the searches of a good task may cover.
const taskEdges = 1 << 24

// solvedPair is what every worker needs to know of a pair.
type solvedPair struct {
	Pair    int
	Outcome tables.Outcome
	Rows    int32
}

// sharedUsage carries what the edges table is made of from the tasks that solve to those that write, by shard of the table.
type sharedUsage struct {
	// steps are sent one by one, since sums of demand would differ in their last bits if each task made its own.
	steps *distribute.Shuffle[pairStep]
	// ranges has each edge's tightest over a task's pairs.
	ranges  *distribute.Shuffle[limit]
	senders int
}

// pairStep is an edge of a pair's route.
type pairStep struct {
	Pair, Edge     int32
	Degrades, Cuts bool
	// These count towards the fields of tables.Usage, and mean something only for widths.
	Zeroes, EmptyCut bool
}

func newPairStep(pair int, value float64, step kernels.Step) pairStep {
	return pairStep{int32(pair), step.Edge, step.Degrades, step.Cuts, value > 0 && step.Min <= 0 && !step.Cuts, value <= 0 && step.Cuts}
}

// solveOnCluster gives each task some neighbours in the pairs' Order.
func (f *answers) solveOnCluster(ctx context.Context) error {
	order, memory := f.Order(), f.env.MemoryLimit/32
	f.shared = &sharedUsage{distribute.NewShuffle[pairStep](f.edgeShards(), memory), distribute.NewShuffle[limit](f.edgeShards(), memory),
		min(f.env.Cluster.Tasks(len(order), taskEdges/len(f.Network.Src)), distribute.MostTasksWithOutputs)}
	var solved []solvedPair
	outputs := []distribute.Output{f.shared.steps, f.shared.ranges, distribute.Totals[[]solvedPair]{Gathered: &solved,
		Merge: func(_ int, share *[]solvedPair) {
			for _, s := range *share {
				f.outcomes[s.Pair], f.rows[s.Pair] = s.Outcome, s.Rows
			}
		}}}
	if f.limits != nil {
		outputs = append(outputs, f.limits)
	}
	return f.env.Cluster.Run(ctx, distribute.Step{Name: "solve pairs", Tasks: f.shared.senders, Outputs: outputs,
		Do: func(ctx context.Context, task int) error {
			f.clearUsages()
			from, to := distribute.Share(len(order), f.shared.senders, task)
			err := f.Solve(ctx, order[from:to], func(i int, answer kernels.Answer) error {
				if err := f.keep(i, answer); err != nil {
					return err
				}
				solved = append(solved, solvedPair{i, f.outcomes[i], f.rows[i]})
				return f.sendSteps(i, answer.Route)
			})
			if err != nil {
				return err
			}
			return f.sendRanges()
		}})
}

func (f *answers) clearUsages() {
	clear(f.usageOf)
	f.usages = f.usages[:0]
}

func (f *answers) sendSteps(i int, route []kernels.Step) error {
	for _, step := range route {
		if err := f.shared.steps.Add(step.Edge/result.ShardRows, []pairStep{newPairStep(i, f.outcomes[i].Value, step)}, nil); err != nil {
			return err
		}
	}
	return nil
}

func (f *answers) sendRanges() error {
	for edge, at := range f.usageOf {
		if at == 0 {
			continue
		}
		if err := f.shared.ranges.Add(int32(edge/result.ShardRows), []limit{{int32(edge), f.usages[at-1].Range}}, nil); err != nil {
			return err
		}
	}
	return nil
}

// splitEdges shares out the edges table. The more tasks have sent to a shard, the more work it is.
func (f *answers) splitEdges() distribute.Split[int] {
	if f.shared == nil {
		return distribute.Split[int]{}
	}
	return distribute.Ranges(f.edgeShards(), f.env.Cluster.Tasks(f.edgeShards(), result.TaskRows/result.ShardRows/f.shared.senders), f.fetchUsages)
}

// fetchUsages works out the usages in the shards from to to-1 of the edges table, from what all tasks have sent.
func (f *answers) fetchUsages(ctx context.Context, from, to int) error {
	f.clearUsages()
	shards := distribute.Span(from, to)
	err := cmp.Or(f.shared.steps.Fetch(ctx, shards), f.shared.ranges.Fetch(ctx, shards))
	count := func(s []pairStep, _ []byte) error {
		f.countStep(s[0], kernels.Unlimited())
		return nil
	}
	tighten := func(l []limit, _ []byte) error { f.tighten(l[0].Edge, l[0].Range); return nil }
	for _, shard := range shards {
		err = cmp.Or(err, f.shared.steps.Each(shard, count), f.shared.ranges.Each(shard, tighten))
	}
	return err
}
