package findings

import (
	"strconv"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// This file tells of the pairs of a result that has no table of them, from what its manifest records.

func (p *Story) recordedPair(name *result.PairName) string {
	ends := p.node(name.Src) + " to " + p.node(name.Dst)
	if name.ID == "" {
		return ends
	}
	return p.name(name.ID) + " (" + ends + ")"
}

// listWorstValues takes the place of the table of pairs.
func (f *paths) listWorstValues(p *Story, record *result.PairsRecord) {
	l := &Listing{ID: "pairs", Title: "Pairs with the worst " + f.Objective.Short, Empty: "No pair has a route.",
		Intro: "Of the pairs that have a route, with nothing failed."}
	l.columns("For example", ">"+words.Capital(f.Objective.Short), ">Pairs", ">Share of all pairs")
	for _, worst := range record.Worst[:min(len(record.Worst), tableRows)] {
		value, _ := strconv.ParseFloat(worst.Value, 64)
		share := float64(worst.Pairs) / float64(record.Total())
		l.Rows = append(l.Rows, []Cell{{Text: p.recordedPair(&worst.Example)}, numberCell(value), countCell(worst.Pairs), keyed(words.Percent(share), share)})
	}
	p.add(l)
	p.leaveOut("Single pairs and their routes are not shown: this result has --layout edges. For one pair, give --from and --to.")
}

// Void counts the pairs whose route carries nothing, in a result that has no table of them.
func Void(r analysis.Result) int64 {
	if worst := r.Manifest.Pairs.Worst; r.Manifest.ZeroIsCut && len(worst) > 0 && worst[0].Value == "0" {
		return worst[0].Pairs
	}
	return 0
}
