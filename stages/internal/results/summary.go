package results

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

const (
	pairsShown   = 20
	fragileShown = 10
)

type fragileEdge struct {
	kernels.RangedEdge
	Use
	id string
}

// margin is the smaller tolerance, as a share of the weight.
func (f fragileEdge) margin() float64 {
	lower, upper := f.Tolerances(f.Weight)
	if margin := min(lower, upper) / math.Abs(f.Weight); !math.IsNaN(margin) {
		return margin
	}
	return min(lower, upper)
}

func moreFragile(a, b fragileEdge) int {
	if order := cmp.Or(cmp.Compare(b.DemandAtRisk, a.DemandAtRisk), cmp.Compare(b.Cuts, a.Cuts)); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(a.margin(), b.margin()), cmp.Compare(a.Row, b.Row))
}

func (p *Paths) offerFragile(edges *Edges, uses []Use) {
	for i, use := range uses {
		if edge := (fragileEdge{RangedEdge: edges.List[i], Use: use}); use.Routes > 0 && p.fragile.Wants(edge) {
			if p.id != nil {
				edge.id = edges.IDs.String(i)
			}
			p.fragile.Offer(edge)
		}
	}
}

// Link shows an edge's ends, for a summary.
func (c *EdgeColumns) Link(edge kernels.Edge, directed bool) string {
	return link(c.nodes.String(int(edge.Src)), c.nodes.String(int(edge.Dst)), directed)
}

func link(src, dst string, directed bool) string {
	if directed {
		return src + " → " + dst
	}
	return src + " – " + dst
}

// Summarize prints the first pairs and the most fragile edges, if the run writes no result. The edges table must have
// been filled. bottleneck is called only WithBottleneck, for pairs with a route.
func (p *Paths) Summarize(outcome func(i int) Outcome, bottleneck func(i int) kernels.Edge) {
	if p.run.Writes() {
		return
	}
	w, routed := p.run.Summary, 0
	for i := range p.pairs.Len() {
		routed += min(outcome(i).Hops, 1)
	}
	fmt.Fprintf(w, "%s, %s, %s (%d with a route)\n", summary.Count(p.edges.Nodes.Len(), "node"),
		summary.Count(p.edges.Len(), "edge"), summary.Count(p.pairs.Len(), "pair"), routed)
	p.summarizePairs(outcome, bottleneck)
	p.summarizeFragile()
	fmt.Fprintln(w, "\nAdd --out DIR to write every pair's tolerance for every edge.")
}

func (p *Paths) summarizePairs(outcome func(i int) Outcome, bottleneck func(i int) kernels.Edge) {
	title, header := "Pairs", []string{"pair", "from", "to", ">" + p.ValueName, ">hops", ""}
	if p.pairs.Len() > pairsShown {
		title = fmt.Sprintf("The first %d pairs", pairsShown)
	}
	if p.WithBottleneck {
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
			row[3], row[4] = summary.Number(o.Value), strconv.Itoa(o.Hops)
			if p.WithBottleneck {
				row[5] = fmt.Sprintf("%s (edge %d)", p.Link(bottleneck(i), p.run.Job.Directed), o.Bottleneck)
			}
		}
		rows = append(rows, row)
	}
	summary.Table(p.run.Summary, title, header, rows)
}

func (p *Paths) summarizeFragile() {
	var rows [][]string
	for _, edge := range p.fragile.Items() {
		lower, upper := edge.Tolerances(edge.Weight)
		failure := "no loss"
		switch worse := edge.Degrades - edge.Cuts; {
		case edge.Cuts > 0 && worse > 0:
			failure = fmt.Sprintf("%s cut off, %d worse", summary.Count(edge.Cuts, "pair"), worse)
		case edge.Cuts > 0:
			failure = summary.Count(edge.Cuts, "pair") + " cut off"
		case worse > 0:
			failure = summary.Count(worse, "pair") + " worse"
		}
		name := strconv.FormatInt(edge.Row, 10)
		if edge.id != "" {
			name += " " + edge.id
		}
		rows = append(rows, []string{name, p.Link(edge.Edge, p.run.Job.Directed), summary.Number(edge.Weight),
			summary.Number(lower), summary.Number(upper), failure})
	}
	if len(rows) > 0 {
		summary.Table(p.run.Summary, "Most fragile edges, and how far each can move before a route stops being best",
			[]string{"edge", "link", ">weight", ">can fall", ">can rise", "if it fails"}, rows)
	}
}
