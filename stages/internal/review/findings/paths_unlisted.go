package findings

import (
	"slices"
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

// describeRecorded takes the place of the table of pairs.
func (f *paths) describeRecorded(p *Story, record *result.PairsRecord) {
	// Counts of millions say little until they are a share.
	for i := range p.Worries {
		if at := slices.IndexFunc(f.edges, func(e edge) bool { return e.row == p.Worries[i].Row }); at >= 0 && !f.hasDemand() {
			p.Worries[i].Why += " That is " + words.Percent(float64(f.edges[at].degrades)/float64(f.total)) + " of all pairs."
		}
	}
	l := &Listing{ID: "pairs", Title: "Pairs with the worst " + f.Objective.Short, Empty: "No pair has a route.",
		Intro: "Of the pairs that have a route, with nothing failed."}
	l.columns("For example", ">"+words.Capital(f.Objective.Short), ">Pairs", ">This or worse")
	var soFar int64
	for i, worst := range record.Worst[:min(len(record.Worst), tableRows)] {
		value, _ := strconv.ParseFloat(worst.Value, 64)
		soFar += worst.Pairs
		example, amount, share := p.recordedPair(&worst.Example), f.amountCell(value), float64(soFar)/float64(record.Statuses[result.OK])
		l.Rows = append(l.Rows, []Cell{{Text: example}, amount, countCell(worst.Pairs), keyed(words.Percent(share), share)})
		if i == 0 {
			p.nameSome("Worst "+f.Objective.Short, Risky, []string{amount.Text + ", for " + words.Count(worst.Pairs, "pair") + words.Agree(worst.Pairs, ": ", " such as ") + example}, 1)
		}
	}
	p.add(l)
	p.leaveOut("Single pairs and their routes are not shown: this result has --layout edges. For one pair, give --from and --to.")
}

// countPairs says how many pairs there are and, if the job has not listed them, which.
func (f *paths) countPairs(p *Story) string {
	count := words.Count(f.total, "pair")
	switch job := f.Manifest.Job(); {
	case job.Among != "":
		return count + " among " + p.name(baseName(job.Among))
	case job.From != "" && job.To == "":
		return count + " from " + p.node(job.From)
	case job.Pairs+job.From == "" && f.total > 1:
		return "all " + count
	}
	return count
}

// Void counts the pairs whose route carries nothing, in a result that has no table of them.
func Void(r analysis.Result) int64 {
	if worst := r.Manifest.Pairs.Worst; r.Manifest.ZeroIsCut && len(worst) > 0 && worst[0].Value == "0" {
		return worst[0].Pairs
	}
	return 0
}
