package routes

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

const (
	// A shard has at most shardPairs pairs. It has fewer once their searches could cover shardEdges edges, but of
	// many pairs at least evenPairs: their times vary, and a worker can get only a shard ahead of a slower one.
	shardPairs = 128
	evenPairs  = 8
	shardEdges = 1 << 18
)

// Order lists the pairs whose nodes are known, so that those which share a search follow each other.
// It depends on the input alone. Any part of it can be solved on its own, with the same answers.
func (p *Search) Order() []int {
	var order []int
	for i, ends := range p.Ends {
		if ends.Src != ids.Unknown && ends.Dst != ids.Unknown {
			order = append(order, i)
		}
	}
	if p.lengths == nil {
		return order
	}
	// Groups keep the order of their first pairs, so that the first bad route is mostly the one to be reported.
	first, rank := map[int]int{}, make([]int, p.Pairs.Len())
	for _, i := range order {
		group := p.lengths.Group(p.Ends[i])
		if _, seen := first[group]; !seen {
			first[group] = i
		}
		rank[i] = first[group]
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(rank[a]-rank[b], a-b) })
	return order
}

// Solve solves some pairs in parallel, and gives their answers to keep, on one goroutine and in the same order.
func (p *Search) Solve(ctx context.Context, pairs []int, keep func(i int, answer kernels.Answer) error) error {
	return p.solve(ctx, pairs, p.Network.Arcs.Fold, keep)
}

// SolveArcs is Solve, but its answers are about the arcs of Network.Arcs.
func (p *Search) SolveArcs(ctx context.Context, pairs []int, keep func(i int, answer kernels.Answer) error) error {
	return p.solve(ctx, pairs, func(answer kernels.Answer) kernels.Answer { return answer }, keep)
}

func (p *Search) solve(ctx context.Context, pairs []int, fold func(kernels.Answer) kernels.Answer, keep func(int, kernels.Answer) error) error {
	phase := p.env.Monitor.Start("solve pairs", int64(len(pairs)))
	defer phase.End()

	type solved struct {
		pair   int
		answer kernels.Answer
	}
	// Half of the spare memory may go to more solvers.
	affordable := 1 + p.spare()/2/(solverBytesPerNode*int64(p.Network.Nodes))
	solvers := make([]solver, min(int64(p.env.Workers), affordable))
	return pipeline.Stages[[]int, solved]{
		Source: p.shards(pairs, len(solvers)), Workers: len(solvers), Backlog: min(p.env.Backlog(), shardPairs),
		Work: func(ctx context.Context, worker int, shard []int, emit func(solved) error) error {
			if solvers[worker] == nil {
				solvers[worker] = p.newSolver()
			}
			for _, i := range shard {
				route, passes := p.Network.Arcs.Route(p.Pairs.Ends[i].Src, p.given.of(i))
				answer, err := solvers[worker].Solve(ctx, p.Ends[i], route)
				if refusal, ok := errors.AsType[*kernels.RouteError](err); ok {
					return p.refuse(i, refusal, passes)
				}
				if err != nil {
					return err
				}
				if err := emit(solved{i, fold(answer)}); err != nil {
					return err
				}
				phase.Add(1)
			}
			return nil
		},
		Sink: func(s solved) error { return keep(s.pair, s.answer) },
	}.Run(ctx)
}

// shards cuts the pairs into runs. It splits only a large group, as each worker that gets a part repeats the search.
func (p *Search) shards(pairs []int, workers int) iter.Seq2[[]int, error] {
	most := min(shardPairs, (len(pairs)+workers-1)/workers)
	enough := max(shardEdges/len(p.Network.Src), min(evenPairs, len(pairs)/workers/evenPairs))
	together := func(a, b int) bool {
		return p.lengths != nil && p.lengths.Group(p.Ends[a]) == p.lengths.Group(p.Ends[b])
	}
	return func(yield func([]int, error) bool) {
		for rest := pairs; len(rest) > 0; {
			size := 1
			for size < min(most, len(rest)) && (size < enough || together(rest[size-1], rest[size])) {
				size++
			}
			if !yield(rest[:size], nil) {
				return
			}
			rest = rest[size:]
		}
	}
}
