package page

import (
	"fmt"
	"html"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/edgetol/edgetol/stages/internal/analysis/trees"
	"github.com/edgetol/edgetol/stages/internal/analysis/widest"
	"github.com/edgetol/edgetol/stages/internal/review/findings"
	"github.com/edgetol/edgetol/stages/spec"
)

// ring returns a cycle with random chords and few weights, and random pairs.
func ring(nodes, edges, pairs int, name func(int) string) (edgeTable, pairTable string) {
	random := rand.New(rand.NewPCG(1, 2))
	var e, p strings.Builder
	e.WriteString("edge_id,src,dst,weight\n")
	for i := range edges {
		src, dst := i, (i+1)%nodes
		if i >= nodes {
			src, dst = random.IntN(nodes), random.IntN(nodes)
		}
		fmt.Fprintf(&e, "%s,%s,%s,%d\n", name(i), name(src), name(dst), 1+random.IntN(40))
	}
	p.WriteString("pair_id,src,dst,demand\n")
	for i := range pairs {
		fmt.Fprintf(&p, "%s,%s,%s,%d\n", name(i), name(random.IntN(nodes)), name(random.IntN(nodes)), random.IntN(4))
	}
	return e.String(), p.String()
}

func TestPageDependsOnTheRowsAlone(t *testing.T) {
	edges, pairs := ring(2000, 6000, 2000, func(i int) string { return fmt.Sprint("=n", i) })
	var first string
	for workers, format := range []string{"parquet", "arrow", "csv"} {
		result := analyse(t, &widest.Analysis, spec.Job{Command: "widest", Format: format}, edges, pairs)
		if rows, _ := result.Rows("tolerances"); rows < 70_000 {
			t.Fatalf("%d rows do not split a pair among batches and workers", rows)
		}
		result.Manifest.Started = time.Time{}
		page := pageOf(t, Input{Result: result}, 1+2*workers)
		if first == "" {
			first = page
		} else if page != first {
			t.Errorf("the page of %s differs from that of Parquet", format)
		}
	}
	for _, want := range []string{" of 2,000 pairs; the result’s pairs table has the rest", "Routes are charted for the", "too many to draw"} {
		if !strings.Contains(first, want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

// The page is largest for a network that can just be drawn, with names that are long or must be escaped.
func TestPageStaysSmall(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes the largest pages several times over")
	}
	for _, padding := range []string{strings.Repeat("x", 130), strings.Repeat("<&", 20)} {
		edges, pairs := ring(findings.MostDrawn-600, findings.MostDrawn, 1000, func(i int) string { return fmt.Sprint(padding, i) })
		changes := &findings.Changes{Counts: map[string]int64{"route": 9999}}
		in := Input{Changes: changes, Title: strings.Repeat(padding, 100)}
		for range 1000 {
			long := strings.Repeat(padding, 5)
			changes.Rows = append(changes.Rows, findings.Change{Kind: "route", Pair: long, Edge: long, Src: long, Dst: long, Before: long, After: long})
			changes.Notes, in.Alerts = append(changes.Notes, long), append(in.Alerts, long)
		}
		in.Result = analyse(t, &widest.Analysis, spec.Job{Command: "widest"}, edges, pairs)
		routes := pageOf(t, in, 2)
		in.Result = analyse(t, &trees.Spanning, spec.Job{Command: "mst"}, edges, pairs)
		for _, page := range []string{routes, pageOf(t, in, 2)} {
			if len(page) > maxBytes || !strings.Contains(page, "Long names are shortened") || strings.Count(page, "data-edge=") != findings.MostDrawn {
				t.Errorf("with names like %.6s…: %d bytes, %d edges drawn", padding, len(page), strings.Count(page, "data-edge="))
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `</script><i x='{{.}}'>&amp;<!--`
	edges, pairs := ring(5, 8, 5, func(i int) string { return fmt.Sprint(name, i) })
	result := analyse(t, &widest.Analysis, spec.Job{Command: "widest", Reading: spec.Reading{WeightCol: name}}, strings.Replace(edges, "weight", name, 1), pairs)
	result.Manifest.Warnings = []string{name}
	page := pageOf(t, Input{Result: result, Title: name, Alerts: []string{name}, Changes: &findings.Changes{Baseline: name, Notes: []string{name},
		Counts: map[string]int64{name: 1}, Rows: []findings.Change{{Kind: name, Pair: name, Edge: name, Src: name, Dst: name, Before: name, After: name}}}}, 1)
	if strings.Contains(page, "<i ") || strings.Contains(page, "<!--") || strings.Count(page, "</script>") != 2 {
		t.Error("a name became markup")
	}
	if !strings.Contains(html.UnescapeString(page), "<h1>"+name+"</h1>") {
		t.Error("the title is not as it was given")
	}
	if address := regexp.MustCompile(`https?:|url\(|\bsrc=|\bstyle=`).FindString(page); address != "" {
		t.Errorf("the page has %q", address)
	}
}
