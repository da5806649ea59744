package sweep

import (
	"context"
	"slices"
	"unsafe"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/routes"
	"github.com/edgetol/edgetol/stages/internal/widest"
)

// The memory that the kernel and this stage need at their peak.
const (
	indexedBytesPerNode = 64
	// chordBytesPerEdge is for scenarios of several changes only.
	chordBytesPerEdge = 48
	// The searches' figures include what package routes holds while it finds the base routes.
	searchBytesPerEdge = 112
	searchBytesPerNode = 96 // for each worker
	bytesPerPair       = 128
	bytesPerStake      = 16 + int64(unsafe.Sizeof(kernels.Step{}))
)

// loadBase reads the network and the pairs, binds the scenarios, and finds the routes that the analysis's own command
// would report.
func (s *study) loadBase(ctx context.Context) error {
	job := &s.run.Job
	analysis, options := routes.Widest, sweep.Options{Directed: job.Directed, Workers: s.run.Workers}
	switch {
	case job.Analysis == "shortest":
		analysis, options.Analysis = routes.Shortest, sweep.Shortest
	case job.Analysis == "reliable":
		analysis, options.Analysis = routes.Reliable, sweep.Reliable
	case job.Minimax:
		options.Analysis = sweep.Minimax
	}
	if analysis == routes.Widest && !job.Directed && job.Routes == "" && job.Route != routes.FewestHops {
		return s.loadIndexed(ctx, options)
	}
	return s.loadAnswered(ctx, analysis, options)
}

func (s *study) loadIndexed(ctx context.Context, options sweep.Options) error {
	r := s.run
	pairs, err := load.ReadPairs(ctx, r)
	if err != nil {
		return err
	}
	needs := load.EdgeSpec{Weight: widest.Weight(r), Extra: failureColumn(&r.Job),
		BytesPerNode: widest.Bytes(1, 0) + indexedBytesPerNode, Bytes: bytesPerPair * int64(pairs.Len())}
	if several, _ := s.scenarios.reach(); several {
		needs.BytesPerEdge = chordBytesPerEdge
	}
	edges, err := load.ReadNetwork(ctx, r, needs)
	if err != nil {
		return err
	}
	if err := pairs.Resolve(r, edges.Table.Nodes); err != nil {
		return err
	}
	if err := s.bind(newNetwork(r, routes.Widest, edges, pairs)); err != nil {
		return err
	}
	indexed, err := widest.IndexOf(ctx, r, edges.Table)
	if err != nil {
		return err
	}

	defer r.Monitor.Start("route pairs", 0).End()
	if len(edges.Table.Missing) > 0 {
		options.Rows = flat.Make[int64](len(edges.Src))
		for e := range options.Rows {
			options.Rows[e] = edges.Table.Row(e)
		}
	}
	s.base, err = sweep.FromIndex(edges.Network, indexed.Index, pairs.Ends, options)
	return err
}

func (s *study) loadAnswered(ctx context.Context, analysis routes.Analysis, options sweep.Options) error {
	r := s.run
	problem, err := routes.Load(ctx, r, analysis, failureColumn(&r.Job)...)
	if err != nil {
		return err
	}
	if err := s.bind(newNetwork(r, analysis, problem.Network, problem.Pairs)); err != nil {
		return err
	}
	held := s.Table.Bytes() + searchBytesPerEdge*int64(len(s.Src)) + searchBytesPerNode*int64(r.Workers)*int64(s.Nodes) +
		bytesPerPair*int64(s.pairs.Len())
	best, answers := s.bestWeights(), make([]kernels.Answer, s.pairs.Len())
	err = problem.Solve(ctx, problem.Order(), func(i int, answer kernels.Answer) error {
		// A pair may have most edges as rivals, but only those that some scenario takes past their limit matter.
		answers[i] = kernels.Answer{Value: answer.Value, Route: answer.Route}
		for _, rival := range answer.Rivals {
			if best != nil && (best[rival.Edge] < rival.Min || best[rival.Edge] > rival.Max) {
				answers[i].Rivals = append(answers[i].Rivals, rival)
			}
		}
		held += bytesPerStake * int64(len(answer.Route)+cap(answers[i].Rivals))
		return r.Require(held, "the network and the routes of the pairs")
	})
	if err != nil {
		return err
	}
	s.base, err = sweep.FromAnswers(s.Network.Network, s.pairs.Ends, answers, options)
	return err
}

func (s *study) bind(n *network) error {
	defer s.run.Monitor.Start("check scenarios", 0).End()
	s.network = n
	return s.scenarios.bind(n)
}

// bestWeights returns the best weight that each edge has in the base network or any scenario, or nil if edges only fail.
func (s *study) bestWeights() []float64 {
	if _, weights := s.scenarios.reach(); !weights {
		return nil
	}
	best := slices.Clone(s.Weight)
	var w worker
	for i := range s.scenarios.len() {
		for _, c := range s.changesOf(i, &w) {
			if !c.Fails && s.loss(best[c.Edge], c.Weight) < 0 {
				best[c.Edge] = c.Weight
			}
		}
	}
	return best
}
