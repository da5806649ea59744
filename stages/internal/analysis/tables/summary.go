package tables

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis"
)

const (
	pairsShown   = 20
	fragileShown = 10
)

type fragileEdge struct {
	kernels.RangedEdge
	Usage
	id string
}

func (f fragileEdge) margin() float64 {
	lower, upper := f.Tolerances(f.Weight)
	return analysis.Margin(lower, upper, f.Weight)
}

func moreFragile(a, b fragileEdge) int {
	if order := cmp.Or(cmp.Compare(b.DemandAtRisk, a.DemandAtRisk), cmp.Compare(b.Cuts, a.Cuts)); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(a.margin(), b.margin()), cmp.Compare(a.Row, b.Row))
}

func (p *Routes) offerFragile(edges *Edges, uses []Usage) {
	for i, use := range uses {
		if edge := (fragileEdge{RangedEdge: edges.List[i], Usage: use}); use.Routes > 0 && p.fragile.Wants(edge) {
			if p.id != nil {
				edge.id = edges.IDs.String(i)
			}
			p.fragile.Offer(edge)
		}
	}
}

// Link shows an edge's ends, for a summary.
func (c *EdgeColumns) Link(edge kernels.Edge) string {
	return words.Link(c.nodes.String(int(edge.Src)), c.nodes.String(int(edge.Dst)), c.directed)
}

// Summarize prints the first pairs and the most fragile edges, if the run writes no result. The edges table must have
// been filled. bottleneck is called only for pairs whose route has one.
func (p *Routes) Summarize(outcome func(i int) Outcome, bottleneck func(i int) kernels.Edge) {
	if p.env.Out.Writes() {
		return
	}
	w, routed := p.env.Summary, 0
	for i := range p.pairs.Len() {
		routed += min(outcome(i).Hops, 1)
	}
	fmt.Fprintf(w, "%s, %s, %s (%d with a route)\n", words.Count(p.edges.Nodes.Len(), "node"),
		words.Count(p.edges.Len(), "edge"), words.Count(p.pairs.Len(), "pair"), routed)
	p.summarizePairs(outcome, bottleneck)
	p.summarizeFragile()
	fmt.Fprintln(w, "\nAdd --out DIR to write every pair's tolerance for every edge.")
}

func (p *Routes) summarizePairs(outcome func(i int) Outcome, bottleneck func(i int) kernels.Edge) {
	title, header := "Pairs", []string{"pair", "from", "to", ">" + p.env.Problem.Objective.Name, ">hops", ""}
	if p.pairs.Len() > pairsShown {
		title = fmt.Sprintf("The first %d pairs", pairsShown)
	}
	if p.withBottleneck {
		header[5] = "bottleneck"
	}
	var rows [][]string
	for i := range min(p.pairs.Len(), pairsShown) {
		o := outcome(i)
		row := []string{strconv.FormatInt(p.pairs.Row(i), 10), p.pairs.Src.String(i), p.pairs.Dst.String(i), "", "", ""}
		if p.pairs.IDs != nil {
			row[0] = p.pairs.IDs.String(i)
		}
		if o.Hops == 0 {
			row[3] = Status(p.pairs.Ends[i], 0)
		} else {
			row[3], row[4] = words.Number(o.Value), strconv.Itoa(o.Hops)
			if p.withBottleneck {
				row[5] = fmt.Sprintf("%s (edge %d)", p.Link(bottleneck(i)), o.Bottleneck)
			}
		}
		rows = append(rows, row)
	}
	words.Table(p.env.Summary, title, header, rows)
}

func (p *Routes) summarizeFragile() {
	var rows [][]string
	for _, edge := range p.fragile.Items() {
		lower, upper := edge.Tolerances(edge.Weight)
		failure := "no loss"
		switch worse := edge.Degrades - edge.Cuts; {
		case edge.Cuts > 0 && worse > 0:
			failure = fmt.Sprintf("%s cut off, %d worse", words.Count(edge.Cuts, "pair"), worse)
		case edge.Cuts > 0:
			failure = words.Count(edge.Cuts, "pair") + " cut off"
		case worse > 0:
			failure = words.Count(worse, "pair") + " worse"
		}
		name := strconv.FormatInt(edge.Row, 10)
		if edge.id != "" {
			name += " " + edge.id
		}
		rows = append(rows, []string{name, p.Link(edge.Edge), words.Number(edge.Weight),
			words.Number(lower), words.Number(upper), failure})
	}
	if len(rows) > 0 {
		words.Table(p.env.Summary, "Most fragile edges, and how far each can move before a route stops being best",
			[]string{"edge", "link", ">weight", ">can fall", ">can rise", "if it fails"}, rows)
	}
}
