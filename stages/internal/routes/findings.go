package routes

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// Run is the analysis as a command.
func (a Analysis) Run(ctx context.Context, r *run.Run) error {
	problem, err := Load(ctx, r, a)
	if err != nil {
		return err
	}
	found := problem.NewFindings()
	defer found.Close()
	if r.Spreads() {
		err = found.solveTogether(ctx)
	} else {
		err = problem.Solve(ctx, problem.Order(), found.Keep)
	}
	if err != nil {
		return err
	}
	return found.Write(ctx)
}

// Findings gathers the pairs' answers, which come in the order that shares most searches, for tables that are in the
// order of the pairs and of the edges.
type Findings struct {
	*Problem
	tables   *results.Paths
	outcomes []results.Outcome // by pair
	rows     []int32           // by pair: how many its sparse table has

	stakes  []stake
	stakeOf []int32 // by edge: one more than its index in stakes, or 0

	limits *run.Exchange // by pair: its sparse rows. It is nil if no table needs them.
	record []byte

	// On a cluster, sent carries the limits, then the stakes by shard of the edges table, from so many senders.
	sent    *run.Exchange
	senders int
}

// stake is what all pairs have at stake in an edge, with its tightest range.
type stake struct {
	results.Use
	kernels.Range
}

// NewFindings returns empty findings. Close them after use.
func (p *Problem) NewFindings() *Findings {
	r, pairs := p.run, p.Pairs.Len()
	f := &Findings{Problem: p, tables: results.NewPaths(r, p.Network.Table, p.Pairs, p.Analysis.ValueName(r)),
		outcomes: make([]results.Outcome, pairs), rows: make([]int32, pairs), stakeOf: flat.Make[int32](len(p.Network.Src))}
	f.tables.WithBottleneck, f.tables.WithBackup = p.Analysis == Widest, p.hasForests()
	if p.Analysis == Reliable {
		f.tables.Ceiling = 1
	}
	if r.Writes() && r.Job.Layout != "none" {
		f.limits = f.newExchange()
	}
	return f
}

func (f *Findings) newExchange() *run.Exchange {
	return f.run.NewExchange(f.Pairs.Len()+f.edgeShards(), max(f.spare()/2, f.run.MemoryLimit/16))
}

// Close frees the disk space.
func (f *Findings) Close() {
	if held := cmp.Or(f.limits, f.sent); held != nil {
		held.Close()
	}
}

// Keep takes pair i's answer. Demands add up in the order of the calls.
func (f *Findings) Keep(i int, answer kernels.Answer) error {
	outcome := results.Outcome{Value: answer.Value, Hops: len(answer.Route)}
	for _, step := range answer.Route {
		f.countStep(i, step)
		if f.Analysis == Widest && f.Network.Weight[step.Edge] == answer.Value {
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
		f.record = appendLimit(f.record, step.Edge, step.Range)
	}
	for _, rival := range answer.Rivals {
		f.record = appendLimit(f.record, rival.Edge, rival.Range)
	}
	return f.limits.Add(int32(i), f.record)
}

func (f *Findings) countStep(i int, step kernels.Step) {
	s := f.tighten(step.Edge, step.Range)
	s.Routes++
	if step.Degrades {
		s.Degrades++
		s.DemandAtRisk += f.Pairs.DemandOf(i)
	}
	if step.Cuts {
		s.Cuts++
	}
}

func (f *Findings) tighten(edge int32, r kernels.Range) *stake {
	if f.stakeOf[edge] == 0 {
		f.stakes = append(f.stakes, stake{Range: r})
		f.stakeOf[edge] = int32(len(f.stakes))
	}
	s := &f.stakes[f.stakeOf[edge]-1]
	s.Min, s.Max = max(s.Min, r.Min), min(s.Max, r.Max)
	return s
}

const limitBytes = 20

func appendLimit(record []byte, edge int32, r kernels.Range) []byte {
	record = binary.LittleEndian.AppendUint32(record, uint32(edge))
	record = binary.LittleEndian.AppendUint64(record, math.Float64bits(r.Min))
	return binary.LittleEndian.AppendUint64(record, math.Float64bits(r.Max))
}

func readLimit(limit []byte) (edge int32, r kernels.Range) {
	return int32(binary.LittleEndian.Uint32(limit)), kernels.Range{
		Min: math.Float64frombits(binary.LittleEndian.Uint64(limit[4:])),
		Max: math.Float64frombits(binary.LittleEndian.Uint64(limit[12:]))}
}

// addLimits appends the edges in a record.
func (f *Findings) addLimits(edges *results.Edges, record []byte) {
	for limit := range slices.Chunk(record, limitBytes) {
		edge, r := readLimit(limit)
		f.add(edges, int(edge), r)
	}
}

func (f *Findings) add(edges *results.Edges, edge int, r kernels.Range) {
	edges.Add(kernels.RangedEdge{Edge: f.Network.Edge(edge), Range: r}, f.Network.IDs, edge)
}

// Write writes the three tables, or prints the summary, once all answers are in.
func (f *Findings) Write(ctx context.Context) error {
	f.warnOfUnderflow()
	outcome := func(i int) results.Outcome { return f.outcomes[i] }
	if err := f.tables.WritePairs(ctx, outcome); err != nil {
		return err
	}
	if err := f.writeEdges(ctx); err != nil {
		return err
	}
	f.tables.Summarize(outcome, func(i int) kernels.Edge {
		edge, _ := f.Network.Table.Find(f.outcomes[i].Bottleneck)
		return f.Network.Edge(edge)
	})
	if f.limits == nil {
		return nil
	}
	f.limits.Finish()
	if f.run.Job.Layout == "dense" {
		return f.writeDense(ctx)
	}
	return f.writeSparse(ctx)
}

func (f *Findings) warnOfUnderflow() {
	count := 0
	for _, outcome := range f.outcomes {
		if f.Analysis == Reliable && outcome.Hops > 0 && outcome.Value == 0 {
			count++
		}
	}
	if count > 0 {
		f.run.Warn("the reliability of %s is too small for a double and is given as 0; the tolerances are not affected",
			summary.Count(count, "pair"))
	}
}
