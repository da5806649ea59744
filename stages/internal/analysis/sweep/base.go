package sweep

import (
	"context"
	"errors"
	"slices"
	"unsafe"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/index"
	"github.com/edgetol/edgetol/stages/internal/analysis/routes"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// The memory that the kernel and this package need at their peak.
const (
	indexedBytesPerNode = 64
	// chordBytesPerEdge is for scenarios of several changes only.
	chordBytesPerEdge = 48
	// The searches' figures include what package routes holds while it finds the base routes.
	searchBytesPerEdge = 112
	searchBytesPerNode = 96 // for each worker
	bytesPerPair       = 128
	bytesPerLimit      = 16 + int64(unsafe.Sizeof(kernels.Step{}))
)

// needs says what the edge table must hold, and the memory beside it.
func (s *study) needs(search *routes.Search) load.EdgeSpec {
	needs := search.Needs()
	if !routes.NeedSearch(s.env) {
		needs = s.env.EdgeSpec()
		needs.BytesPerNode, needs.Bytes = index.Bytes(1, 0)+indexedBytesPerNode, bytesPerPair*int64(search.Pairs.Len())
		if several, _ := s.scenarios.reach(); several {
			needs.BytesPerEdge = chordBytesPerEdge
		}
	}
	needs.Extra = extraColumns(&s.env.Job)
	return needs
}

// loadBase reads the network, binds the scenarios, and finds the routes that the analysis's own command would report.
func (s *study) loadBase(ctx context.Context, search *routes.Search, needs load.EdgeSpec) error {
	options := sweep.Options{Workers: s.env.Workers}
	switch objective := s.env.Problem.Objective; {
	case objective.Combine == analysis.Sum:
		options.Analysis = sweep.Shortest
	case objective.Combine == analysis.Product:
		options.Analysis = sweep.Reliable
	case objective.LessIsBetter:
		options.Analysis = sweep.Minimax
	}
	if routes.NeedSearch(s.env) {
		return s.searchRoutes(ctx, search, needs, options)
	}
	return s.indexRoutes(ctx, search.Pairs, needs, options)
}

func (s *study) indexRoutes(ctx context.Context, pairs *load.Pairs, needs load.EdgeSpec, options sweep.Options) error {
	r := s.env.Run
	edges, err := load.ReadNetwork(ctx, r, needs)
	if err != nil {
		return err
	}
	if err := s.env.ResolvePairs(edges.Table, needs); err != nil {
		return err
	}
	if err := s.bind(edges, pairs); err != nil {
		return err
	}
	indexed, err := index.Of(ctx, r, edges.Table)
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

// errCrowded stops the searches when the tables that speed them up must give way to what the sweep needs.
var errCrowded = errors.New("the tables no longer fit")

func (s *study) searchRoutes(ctx context.Context, search *routes.Search, needs load.EdgeSpec, options sweep.Options) error {
	r := s.env.Run
	_, weights := s.scenarios.reach()
	search.NoRivals = !weights // a failure makes no route better
	err := search.Load(ctx, needs)
	if err != nil {
		return err
	}
	if err := s.bind(search.Network, search.Pairs); err != nil {
		return err
	}
	s.held = s.Table.Bytes() + searchBytesPerEdge*int64(len(s.Arcs.Src)) + searchBytesPerNode*int64(r.Workers)*int64(s.Nodes) +
		bytesPerPair*int64(s.pairs.Len())
	best, _ := s.extremeWeights()
	answers := make([]kernels.Answer, s.pairs.Len())
	left := search.Order()
	loadBytes, _ := s.loadNeeds()
	keep := func(i int, answer kernels.Answer) error {
		// A pair may have most edges as rivals, but only those that some scenario takes past their limit matter.
		answers[i] = kernels.Answer{Value: answer.Value, Route: answer.Route}
		for _, rival := range answer.Rivals {
			if edge := s.Arcs.Edge(rival.Edge); best != nil && (best[edge] < rival.Min || best[edge] > rival.Max) {
				answers[i].Rivals = append(answers[i].Rivals, rival)
			}
		}
		s.held += bytesPerLimit * int64(len(answer.Route)+cap(answers[i].Rivals))
		if err := r.Require(s.held, "the network and the routes of the pairs"); err != nil {
			return err
		}
		if left = left[1:]; search.TableBytes != routes.NoTables && r.Spare(s.held+loadBytes+search.TableBytes) < 0 {
			return errCrowded
		}
		return nil
	}
	if err = search.SolveArcs(ctx, left, keep); errors.Is(err, errCrowded) {
		if err = search.DropTables(ctx); err == nil {
			err = search.SolveArcs(ctx, left, keep)
		}
	}
	if err != nil {
		return err
	}
	options.Directed, options.Prepared, options.SpareBytes = s.Arcs.Directed, search.Lengths(), search.TableBytes
	s.base, err = sweep.FromAnswers(s.Arcs.Network, search.Ends, answers, options)
	return err
}

func (s *study) bind(edges *load.Network, pairs *load.Pairs) error {
	defer s.env.Monitor.Start("check scenarios", 0).End()
	s.baseNetwork = newBaseNetwork(s.env.Problem, edges, pairs)
	s.extra = extraByName(&s.env.Job, edges)
	if err := s.checkLoadUnits(); err != nil {
		return err
	}
	if err := s.scaleRepairTimes(); err != nil {
		return err
	}
	s.warnOfEdgeNumbers(s.groupRows)
	if l, ok := s.scenarios.(*listed); ok {
		s.warnOfEdgeNumbers(l.rows)
	}
	if err := s.bindGroups(s.groupRows, s.extra[groupsColumn]); err != nil {
		return err
	}
	if s.env.Job.MonteCarlo > 0 && s.groups != nil && s.groups.odds == nil {
		s.env.Warn("no group has a probability, so none fails as a whole; add a column named probability to --groups")
	}
	if err := s.scenarios.bind(s.baseNetwork); err != nil {
		return err
	}
	if s.bareValue != "" {
		s.env.Warn("%s", s.bareValue)
	}
	s.negative = s.negative || s.isWidth() && slices.Min(s.Weight) < 0
	s.env.Out.Manifest.ZeroIsCut = s.zeroIsCut()
	return nil
}

// warnOfEdgeNumbers is for a table, which may be nil, that gives row numbers which could be meant as something else.
func (s *study) warnOfEdgeNumbers(rows *load.Rows) {
	if rows != nil && rows.Columns[edgeColumn] != nil {
		s.Table.WarnOfOwnNumbers(s.env.Run, rows.Location)
	}
}

// extremeWeights returns the best weight that each edge has in the base network or any scenario, and the largest that
// a scenario gives. They are nil and 0 if edges only fail.
func (s *study) extremeWeights() (best []float64, largest float64) {
	if _, weights := s.scenarios.reach(); !weights {
		return nil, 0
	}
	best = slices.Clone(s.Weight)
	var w worker
	for i := range s.scenarios.len() {
		for _, c := range s.changesOf(i, &w) {
			if c.Fails {
				continue
			}
			if largest = max(largest, c.Weight); s.objective.Loss(best[c.Edge], c.Weight) < 0 {
				best[c.Edge] = c.Weight
			}
		}
	}
	return best, largest
}
