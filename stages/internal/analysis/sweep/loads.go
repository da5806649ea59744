package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/loads"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// The memory that loads need beside that of the targets, all but the first for each worker.
const (
	loadBytesPerArc       = 128
	loadSolverBytesPerArc = 96
)

// traffic is the pairs' demand on the network, for --loads.
type traffic struct {
	base *loads.Base
	// capacity is NaN for an edge that has none. busiest lists the others, by falling utilization in the base network.
	capacity, baseLoad []float64
	busiest            []int32
	calm               strain
	// gathered has each edge's peak in the scenarios that were solved here, and merged in a cluster's tasks.
	gathered, merged peaks
}

// loadNeeds returns the memory that --loads takes, and the number of targets. Both are 0 without it.
func (s *study) loadNeeds() (bytes int64, targets int) {
	if !s.env.Job.Loads {
		return 0, 0
	}
	isTarget := map[int32]bool{}
	for i, pair := range s.Arcs.Pairs(s.pairs.Ends) {
		if s.pairs.Demand == nil || s.pairs.Demand[i] > 0 {
			isTarget[pair.Dst] = true
		}
	}
	workers, arcs := int64(s.env.Workers), int64(len(s.Arcs.Src))
	if !s.Arcs.Directed {
		arcs *= 2
	}
	return loads.BytesPerNodeAndTarget*int64(s.Arcs.Nodes)*(int64(len(isTarget))+workers) + (loadBytesPerArc+loadSolverBytesPerArc*workers)*arcs, len(isTarget)
}

// routeDemand routes the demand over the base network.
func (s *study) routeDemand(ctx context.Context) error {
	r := s.env
	defer r.Monitor.Start("route demand", 0).End()
	p, err := s.loadProblem()
	if err != nil {
		return err
	}
	need, targets := s.loadNeeds()
	if err := r.Require(s.held+need, "the network and the loads towards "+words.Count(targets, "target")); err != nil {
		return err
	}
	t := &traffic{capacity: make([]float64, p.Edges), baseLoad: make([]float64, p.Edges), calm: strain{maxUtilization: math.NaN()}}
	if t.base, err = loads.Route(ctx, p, r.Workers); err != nil {
		return s.explainLoads(ctx, err)
	}
	cells := s.extra[capacityColumn]
	for edge := range int32(p.Edges) {
		if t.baseLoad[edge], t.capacity[edge] = t.base.Load(edge), math.NaN(); cells != nil && !cells.IsNull(int(edge)) {
			t.capacity[edge], t.busiest = cells.Floats[edge], append(t.busiest, edge)
		}
		if t.baseLoad[edge] > t.capacity[edge] {
			t.calm.overloaded++
		}
	}
	slices.SortFunc(t.busiest, func(a, b int32) int {
		return cmp.Compare(t.utilization(b, t.baseLoad[b]), t.utilization(a, t.baseLoad[a]))
	})
	if len(t.busiest) > 0 {
		t.calm.maxUtilization = t.utilization(t.busiest[0], t.baseLoad[t.busiest[0]])
	}
	s.traffic = t
	return s.warnOfLoads()
}

// loadProblem gives the network as arcs.
func (s *study) loadProblem() (loads.Problem, error) {
	best, longest := s.extremeWeights()
	if edge := slices.Index(s.Weight, 0); edge >= 0 {
		return loads.Problem{}, fault.Input("%s: the length is 0, but --loads needs lengths above 0, or traffic could run in circles; give it a small one", s.Table.Where(edge))
	}
	if edge := slices.Index(best, 0); edge >= 0 {
		return loads.Problem{}, fault.Input("a scenario gives %s the length 0, but --loads needs lengths above 0; give it a small one", s.edgeName(int32(edge)))
	}
	p := loads.Problem{Arcs: s.Arcs.Network, Edges: len(s.Src), Pairs: s.Arcs.Pairs(s.pairs.Ends), Demand: s.pairs.Demand, Longest: longest}
	if p.Demand == nil {
		p.Demand = flat.Filled(len(p.Pairs), 1.0)
	}
	for arc := range int32(len(p.Arcs.Src)) {
		p.EdgeOf = append(p.EdgeOf, s.Arcs.Edge(arc))
	}
	if !s.Arcs.Directed {
		p.Arcs.Src, p.Arcs.Dst, p.Arcs.Weight = slices.Concat(s.Src, s.Dst), slices.Concat(s.Dst, s.Src), slices.Repeat(s.Weight, 2)
		p.EdgeOf = slices.Repeat(p.EdgeOf, 2)
	}
	return p, nil
}

// moveLoads leaves in the worker the loads that some changes move.
func (s *study) moveLoads(ctx context.Context, changes []sweep.Change, w *worker) (err error) {
	if w.loadSolver == nil {
		w.loadSolver = s.traffic.base.NewSolver()
	}
	if w.loads, err = w.loadSolver.Solve(ctx, changes, w.loads[:0]); err != nil {
		return s.explainLoads(ctx, err)
	}
	return nil
}

func isOnUtilization(rule string) bool {
	return strings.Contains(strings.ToLower(rule), analysis.OnUtilization)
}

func (s *study) explainLoads(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fault.Input("%s: --loads cannot route the demand: %w", s.Table.Location, err)
}

// warnOfLoads names what the loads leave out.
func (s *study) warnOfLoads() error {
	r, t := s.env, s.traffic
	switch lacking := len(t.capacity) - len(t.busiest); {
	case len(t.busiest) == 0 && slices.ContainsFunc(r.Job.Alerts, isOnUtilization):
		return fault.Input("%s has no capacities, so an alert on utilization could never fire; choose their column with --capacity-col", s.Table.Location)
	case len(t.busiest) == 0:
		r.Warn("%s has no capacities, so the loads have no utilization; choose their column with --capacity-col", s.Table.Location)
	case lacking > 0:
		r.Warn("%s no capacity, and so no utilization; the first is %s", words.Count(lacking, "edge")+words.Agree(lacking, " has", " have"),
			s.edgeName(int32(slices.IndexFunc(t.capacity, math.IsNaN))))
	}
	pairs, demand := 0, 0.0
	for i, ends := range s.pairs.Ends {
		if _, routed := s.base.Value(i); !routed && (ends.Src != ends.Dst || ends.Src < 0) && s.pairs.DemandOf(i) > 0 {
			pairs, demand = pairs+1, demand+s.pairs.DemandOf(i)
		}
	}
	if pairs > 0 {
		r.Warn("a demand of %s, of %s, has no route even before any change, and is in no load", words.Number(demand), words.Count(pairs, "pair"))
	}
	if load.AsksForAllPairs(&r.Job) && !r.Problem.Directed {
		r.Warn("each two nodes are one pair, so their demand loads one direction only; for traffic both ways, list the pairs with --pairs")
	}
	if r.Job.Depth == 2 {
		r.Warn("the loads are of the double failures that make a route longer; a single failure, or another double, may load an edge more")
	}
	return nil
}
