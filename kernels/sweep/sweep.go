// Package sweep says what becomes of some pairs' routes when edges fail or change weight, any number of them at once.
// Its outcomes are those of solving each changed network afresh, but its work follows what the changes touch.
//
// Make a [Base] with [FromIndex] or [FromAnswers], then call [Solver.Solve] for each scenario: a set of changes.
// Widths are compared exactly. Lengths and reliabilities that differ by no more than their rounding error tie.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/shortest"
)

// Analysis says which route is best.
type Analysis int

// The analyses. They allow the weights that the packages widest and shortest allow.
const (
	Widest Analysis = iota
	Minimax
	Shortest
	Reliable
)

func (a Analysis) objective() objective.Objective {
	switch a {
	case Widest:
		return objective.Widest
	case Shortest:
		return objective.Shortest
	case Reliable:
		return objective.Reliable
	}
	return objective.Minimax
}

// Routes are compared by their costs, as package objective defines them.
const noRoute = objective.NoRoute

// Options say how the routes of the base network were found.
type Options struct {
	Analysis Analysis
	// Directed lets an edge be used only from Src to Dst.
	Directed bool
	// Rows, for FromIndex, is the row that the index has for each edge, ascending. It is nil if edge e has row e.
	Rows []int64
	// Workers is the most goroutines that preparing may use. No result depends on it.
	Workers int
	// SpareBytes, for FromAnswers, is as in package shortest. If that package gave the answers, Prepared may be its
	// network, whose tables are then shared and not made again.
	SpareBytes int64
	Prepared   *shortest.Network
}

// Change gives an edge a new weight, or takes it out of the network.
type Change struct {
	Edge   int32
	Fails  bool
	Weight float64
}

// Outcome is what some changes do to a pair that has a route in the base network.
type Outcome struct {
	// Pair is an index of the pairs.
	Pair int32
	// Cut says that no route is left, and RouteOptimal that the base route is still among the best.
	Cut, RouteOptimal bool
	// Value is that of the best route, unless the pair is cut. Where it ties with the base value, it is equal to it.
	Value float64
}

// Base is a network with the routes of some pairs, ready for changes. It is safe for concurrent use.
type Base struct {
	network   kernels.Network
	objective objective.Objective
	values    []float64 // by pair
	routed    []bool
	// One of these is set.
	indexBase  *indexBase
	searchBase *searchBase
}

func newBase(network kernels.Network, pairs int, analysis Analysis) *Base {
	return &Base{network: network, objective: analysis.objective(), values: make([]float64, pairs), routed: make([]bool, pairs)}
}

// Value returns a pair's value in the base network, if it has a route there.
func (b *Base) Value(pair int) (value float64, routed bool) { return b.values[pair], b.routed[pair] }

// costAfter returns the cost of a changed edge.
func (b *Base) costAfter(c Change) uint64 {
	if c.Fails {
		return noRoute
	}
	return b.objective.Cost(b.objective.SearchWeight(c.Weight))
}

// Solver solves one scenario at a time, in memory that it reuses. Give each goroutine its own.
type Solver struct {
	base         *Base
	changes      changeList
	indexSolver  *indexSolver
	searchSolver *searchSolver
}

// NewSolver returns a solver. No outcome depends on the scenarios that it solved before.
func (b *Base) NewSolver() *Solver {
	if b.indexBase != nil {
		return &Solver{base: b, indexSolver: newIndexSolver(b.indexBase)}
	}
	return &Solver{base: b, searchSolver: newSearchSolver(b.searchBase)}
}

// Solve applies the changes together, and appends the outcome of each pair whose value changes or whose route stops
// being optimal, in order of pair. It refuses an unknown edge, an edge that changes twice, and a weight that the
// analysis does not allow.
func (s *Solver) Solve(ctx context.Context, changes []Change, outcomes []Outcome) ([]Outcome, error) {
	if len(changes) > 1 {
		s.changes = append(s.changes[:0], changes...)
		slices.SortFunc(s.changes, func(a, b Change) int { return cmp.Compare(a.Edge, b.Edge) })
		changes = s.changes
	}
	for i, c := range changes {
		switch {
		case uint(c.Edge) >= uint(len(s.base.network.Src)):
			return outcomes, fmt.Errorf("edge %d is not in the network", c.Edge)
		case i > 0 && changes[i-1].Edge == c.Edge:
			return outcomes, fmt.Errorf("edge %d changes twice", c.Edge)
		case !c.Fails && !s.base.objective.Allows(c.Weight):
			return outcomes, fmt.Errorf("edge %d cannot have the weight %v", c.Edge, c.Weight)
		}
	}
	switch {
	case s.searchSolver != nil:
		return s.searchSolver.solve(ctx, changes, outcomes)
	case len(changes) == 1:
		return s.indexSolver.solveOne(changes[0], outcomes), nil
	}
	return s.indexSolver.solve(ctx, changes, outcomes)
}

// changeList is changes in order of edge.
type changeList []Change

// of returns an edge's change, or nil.
func (l changeList) of(edge int32) *Change {
	low, high := 0, len(l)
	for low < high {
		if middle := int(uint(low+high) >> 1); l[middle].Edge < edge {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(l) && l[low].Edge == edge {
		return &l[low]
	}
	return nil
}
