package load

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/run"
)

var demandNames = []string{"traffic", "volume", "vol", "trips", "trip", "total", "bw", "bandwidth", "flow", "od_flow", "load", "amount",
	"quantity", "passengers", "count", "mbps", "gbps"}

// readPairRows reads the columns src, dst, pair_id and demand of --pairs.
func readPairRows(ctx context.Context, r *run.Run) (*Rows, error) {
	job := &r.Job
	source, err := Open(ctx, r, "pairs", job.Pairs)
	if err != nil {
		return nil, err
	}
	s, err := source.selecting(r, []Column{
		{Name: "src", Synonyms: slices.Concat(srcNames, []string{job.SrcCol}), rarer: rareSrcNames, Flag: "pair-src-col", Chosen: job.PairSrcCol, As: table.AsID},
		{Name: "dst", Synonyms: slices.Concat(dstNames, []string{job.DstCol}), rarer: rareDstNames, Flag: "pair-dst-col", Chosen: job.PairDstCol, As: table.AsID},
		{Name: "pair_id", As: table.AsID, Optional: true}})
	if err != nil {
		return nil, err
	}
	demand := Column{Name: "demand", Flag: "demand-col", Chosen: job.DemandCol, As: table.AsNumber, Optional: true, Units: true,
		Allowed: Between(0, math.MaxFloat64, "is not a demand, which is finite and 0 or more")}
	if job.DemandCol == none {
		demand.Chosen, demand.settled = "", true
	} else if demand.candidates(s.unused()) == nil && job.DemandCol == "" {
		if demand.Chosen, err = s.findDemand(ctx, r); err != nil {
			return nil, err
		}
		demand.settled = demand.Chosen == ""
	}
	if err := s.add(demand); err != nil {
		return nil, err
	}
	if found := named(s.unused(), "unit", "units"); len(found) > 0 && s.has(len(s.columns)-1) && job.UnitCol != none {
		s.warn("has a column %q, which is not used, so demands are added as they are written; if their units differ, write each in its cell, as in 10 Gbps", found[0])
	}
	selections{s}.warn(r)
	return s.readAll(ctx, r)
}

// findDemand returns the one column of numbers that has a usual name for demand. Otherwise it warns of unused numbers.
func (s *selection) findDemand(ctx context.Context, r *run.Run) (string, error) {
	numbers, err := s.unusedNumbers(ctx, r)
	if err != nil {
		return "", err
	}
	var usual []string
	for _, name := range numbers {
		bare, _ := splitHeader(name)
		if len(named([]string{name}, demandNames...)) > 0 || strings.HasPrefix(bare, "demand") || strings.HasSuffix(bare, "demand") ||
			strings.HasPrefix(bare, "traffic") {
			usual = append(usual, name)
		}
	}
	if len(usual) == 1 {
		s.honour("demand-col", "column %q is the demand", usual[0])
		return usual[0], nil
	}
	if len(numbers) > 0 {
		s.warn("has no column demand, so each pair counts as 1; if one of its columns of numbers %s is the demand, choose it with --demand-col, or else say --demand-col none",
			list(numbers))
	}
	return "", nil
}

// unusedNumbers returns the columns that are not selected and hold mostly numbers, other than ids.
func (s *selection) unusedNumbers(ctx context.Context, r *run.Run) (numbers []string, err error) {
	for _, name := range s.unused() {
		bare, _ := splitHeader(name)
		if bare == "" || bare == "id" || bare == "pair" || strings.HasSuffix(strings.ToLower(name), "_id") || strings.HasPrefix(bare, "unnamed") {
			continue // row numbers and ids
		}
		first, err := s.peek(ctx, r, name)
		if err != nil {
			return nil, err
		}
		if 2*first.count(func(text string) bool { _, ok := units.Parse(text, r.Job.CSVDecimal); return ok }) <= len(first.values) {
			continue
		}
		numbers = append(numbers, name)
	}
	return numbers, nil
}
