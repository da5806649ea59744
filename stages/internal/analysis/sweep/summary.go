package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/top"
)

const (
	rowsShown  = 10
	editsShown = 3
)

// summarize prints the worst and the best scenarios and, for Monte Carlo, the pairs most at risk.
func (s *study) summarize() (err error) {
	worst, best := top.New(rowsShown, worseEffect), top.New(rowsShown, betterEffect)
	var effects []effect
	effective, routed := 0, 0
	for shard := range s.found.shards {
		if effects, err = s.found.effects(shard, effects[:0]); err != nil {
			return err
		}
		effective += len(effects)
		for _, e := range effects {
			if e.improved > 0 {
				best.Offer(e)
			}
			if e.degraded > 0 || e.improved == 0 {
				worst.Offer(e)
			}
		}
	}
	for i := range s.pairs.Len() {
		if _, has := s.base.Value(i); has {
			routed++
		}
	}
	w := s.env.Summary
	fmt.Fprintf(w, "%s, %s, %s (%s with a route), %s (%s with an effect)\n", words.Count(s.Nodes, "node"), words.Count(len(s.Src), "edge"),
		words.Count(s.pairs.Len(), "pair"), words.Whole(routed), words.Count(s.scenarios.len(), "scenario"), words.Whole(effective))

	s.showEffects("Worst scenarios", []string{">degraded", ">cut", ">rerouted", ">demand at risk", ">worst loss"}, worst.Items(), func(e effect) []string {
		return []string{words.Whole(e.degraded), words.Whole(e.cut), words.Whole(e.rerouted), words.Number(e.demandAtRisk), words.Number(e.worstLoss)}
	})
	s.showEffects("Best scenarios", []string{">improved", ">degraded", ">rerouted", ">demand improved", ">best gain"}, best.Items(), func(e effect) []string {
		return []string{words.Whole(e.improved), words.Whole(e.degraded), words.Whole(e.rerouted), words.Number(e.demandImproved), words.Number(e.bestGain)}
	})
	if s.env.Job.MonteCarlo > 0 {
		if err := s.showRisks(); err != nil {
			return err
		}
	}
	fmt.Fprintln(w, "\nAdd --out DIR to write the outcome of every scenario for every pair that it affects.")
	return nil
}

func (s *study) showEffects(title string, header []string, effects []effect, cells func(effect) []string) {
	var rows [][]string
	for _, e := range effects {
		name := column.Vector{Kind: s.scenarios.fields()[0].Kind}
		s.scenarios.appendName(&name, e.scenario, 1)
		rows = append(rows, slices.Concat([]string{name.String(0)}, cells(e), []string{s.describe(e.scenario)}))
	}
	if len(rows) > 0 {
		words.Table(s.env.Summary, title, slices.Concat([]string{"scenario"}, header, []string{"changes"}), rows)
	}
}

// describe puts the first few changes of a scenario into words. Only a lone change has room for its edge's ends.
func (s *study) describe(scenario int) string {
	edits := s.scenarios.edits(scenario, nil)
	var phrases []string
	for _, o := range edits[:min(len(edits), editsShown)] {
		var target string
		switch {
		case o.toNode:
			target = "node " + s.Table.Nodes.Names().String(int(o.target))
		case s.IDs != nil:
			target = s.IDs.String(int(o.target))
		default:
			target = fmt.Sprint("edge ", s.Table.Row(int(o.target)))
		}
		if !o.toNode && len(edits) == 1 {
			target += " (" + new(tables.NewEdgeColumns(s.env, s.Table)).Link(s.Edge(int(o.target))) + ")"
		}
		switch value := words.Number(o.value); o.verb {
		case set:
			phrases = append(phrases, "set "+target+" to "+value)
		case add:
			phrases = append(phrases, "add "+value+" to "+target)
		case scale:
			phrases = append(phrases, "scale "+target+" by "+value)
		case fail:
			phrases = append(phrases, "fail "+target)
		}
	}
	if len(edits) > editsShown {
		phrases = append(phrases, words.Whole(len(edits)-editsShown)+" more")
	}
	return strings.Join(phrases, ", ")
}

func (s *study) showRisks() error {
	top := top.New(rowsShown, func(a, b risk) int {
		return cmp.Or(cmp.Compare(b.disconnected, a.disconnected), cmp.Compare(b.degraded, a.degraded), cmp.Compare(a.pair, b.pair))
	})
	var w worker
	for i := range s.pairs.Len() {
		if _, routed := s.base.Value(i); routed {
			r, err := s.riskOf(i, &w)
			if err != nil {
				return err
			}
			top.Offer(r)
		}
	}
	// The median, then the bad end.
	header, shown := []string{"pair", "from", "to", ">" + s.objective.Name, ">disconnected", ">degraded"}, []int{2, 3, 4}
	if !s.objective.LessIsBetter {
		shown = []int{2, 1, 0}
	}
	for _, i := range shown {
		header = append(header, fmt.Sprintf(">p%02d", percentiles[i]))
	}
	var rows [][]string
	for _, r := range top.Items() {
		value, _ := s.base.Value(r.pair)
		row := []string{strconv.FormatInt(s.pairs.Row(r.pair), 10), s.pairs.Src.String(r.pair), s.pairs.Dst.String(r.pair),
			words.Number(value), percent(r.disconnected), percent(r.degraded)}
		if s.pairs.IDs != nil {
			row[0] = s.pairs.IDs.String(r.pair)
		}
		for _, i := range shown {
			if math.IsNaN(r.quantiles[i]) {
				row = append(row, "cut")
			} else {
				row = append(row, words.Number(r.quantiles[i]))
			}
		}
		rows = append(rows, row)
	}
	if len(rows) > 0 {
		words.Table(s.env.Summary, "Pairs most at risk", header, rows)
	}
	return nil
}

// percent shows a share, but never a rare event as 0.
func percent(share float64) string {
	if share > 0 && share < 0.0001 {
		return "<0.01%"
	}
	return fmt.Sprintf("%.2f%%", 100*share)
}
