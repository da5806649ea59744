package routes

import (
	"context"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/distribute"
)

// answers gathers the pairs' answers, which come in the order that shares most searches, for tables that are in the
// order of the pairs and of the edges.
type answers struct {
	*Search
	tables   *tables.Routes
	outcomes []tables.Outcome // by pair
	rows     []int32          // by pair: how many its sparse table has

	usages  []usage
	usageOf []int32 // by edge: one more than its index in usages, or 0

	// limits has each pair's sparse rows, its route first. It is nil if no table needs them.
	limits *distribute.Shuffle[limit]
	record []limit
	shared *sharedUsage // nil on one machine
}

// limit is the range that one pair, or several, allow an edge.
type limit struct {
	Edge int32
	kernels.Range
}

// usage is how all pairs depend on an edge, with its tightest range.
type usage struct {
	tables.Usage
	kernels.Range
}

func (p *Search) newAnswers() *answers {
	env, pairs := p.env, p.Pairs.Len()
	f := &answers{Search: p, tables: tables.NewRoutes(env, p.Network.Table, p.Pairs),
		outcomes: make([]tables.Outcome, pairs), rows: make([]int32, pairs), usageOf: flat.Make[int32](len(p.Network.Src))}
	f.tables.WithBackup = p.hasForests()
	if env.Out.Wants("tolerances") && env.Job.Layout != "none" && env.Job.Layout != analysis.EdgesLayout {
		f.limits = distribute.NewShuffle[limit](pairs, max(p.spare()/2, env.MemoryLimit/16))
	}
	return f
}

// close frees the disk space.
func (f *answers) close() {
	if f.limits != nil {
		f.limits.Close()
	}
	if f.shared != nil {
		f.shared.steps.Close()
		f.shared.ranges.Close()
	}
}

// keep takes pair i's answer. Demands add up in the order of the calls.
func (f *answers) keep(i int, answer kernels.Answer) error {
	outcome := tables.Outcome{Value: answer.Value, Hops: len(answer.Route), Worst: f.worstFailure(answer)}
	for _, step := range answer.Route {
		s := newPairStep(i, answer.Value, step)
		outcome.Zeroed = outcome.Zeroed || s.Zeroes
		f.countStep(s, step.Range)
		if f.widths != nil && f.Network.Weight[step.Edge] == answer.Value {
			outcome.Bottleneck = max(outcome.Bottleneck, f.Network.Table.Row(int(step.Edge)))
		}
	}
	for _, rival := range answer.Rivals {
		f.tighten(rival.Edge, rival.Range)
	}
	f.outcomes[i], f.rows[i] = outcome, int32(len(answer.Route)+len(answer.Rivals))
	if f.limits == nil || outcome.Hops == 0 {
		return nil
	}

	f.record = f.record[:0]
	for _, step := range answer.Route {
		f.record = append(f.record, limit{step.Edge, step.Range})
	}
	for _, rival := range answer.Rivals {
		f.record = append(f.record, limit{rival.Edge, rival.Range})
	}
	return f.limits.Add(int32(i), f.record, nil)
}

func (f *answers) countStep(step pairStep, r kernels.Range) {
	s := f.tighten(step.Edge, r)
	s.Routes++
	if step.Degrades {
		s.Degrades++
		s.DemandAtRisk += f.Pairs.DemandOf(int(step.Pair))
	}
	if step.Cuts {
		s.Cuts++
	}
	if step.Zeroes {
		s.Zeroes++
	}
	if step.EmptyCut {
		s.EmptyCuts++
	}
}

func (f *answers) tighten(edge int32, r kernels.Range) *usage {
	if f.usageOf[edge] == 0 {
		f.usages = append(f.usages, usage{Range: r})
		f.usageOf[edge] = int32(len(f.usages))
	}
	s := &f.usages[f.usageOf[edge]-1]
	s.Min, s.Max = max(s.Min, r.Min), min(s.Max, r.Max)
	return s
}

func (f *answers) addLimits(edges *tables.Edges, limits []limit) {
	for _, l := range limits {
		f.add(edges, int(l.Edge), l.Range)
	}
}

func (f *answers) add(edges *tables.Edges, edge int, r kernels.Range) {
	edges.Add(kernels.RangedEdge{Edge: f.Network.Edge(edge), Range: r}, f.Network.IDs, edge)
}

// write writes the three tables, once all answers are in.
func (f *answers) write(ctx context.Context) error {
	f.warnOfUnderflow()
	outcome := func(i int) tables.Outcome { return f.outcomes[i] }
	if err := f.tables.WritePairs(ctx, outcome); err != nil {
		return err
	}
	if err := f.writeEdges(ctx); err != nil {
		return err
	}
	if f.limits == nil {
		return nil
	}
	f.limits.FinishOn(f.env.Workers)
	if f.env.Job.Layout == "dense" {
		return f.writeDense(ctx)
	}
	return f.writeSparse(ctx)
}

func (f *answers) warnOfUnderflow() {
	count := 0
	for _, outcome := range f.outcomes {
		if f.combines(analysis.Product) && outcome.Hops > 0 && outcome.Value == 0 {
			count++
		}
	}
	if count > 0 {
		f.env.Warn("the reliability of %s is too small for a double and is given as 0; the tolerances are not affected",
			words.Count(count, "pair"))
	}
}
