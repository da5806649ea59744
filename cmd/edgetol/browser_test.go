//go:build browser

package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

func TestBrowser(t *testing.T) {
	browser := startBrowser(t)
	const tables = "../../testdata/demo/"
	demo := makePage(t, "widest", "--edges", tables+"links.csv", "--pairs", tables+"pairs.csv", "--nodes", tables+"nodes.csv")
	for name, test := range map[string]func(*tab){
		"sort": sortsTables, "search": searchesTables, "pick a pair": picksAPair, "drawing": exploresTheDrawing, "policy": refusesOtherScripts,
	} {
		t.Run(name, func(t *testing.T) { test(openTab(browser, t, demo)) })
	}
	t.Run("without scripts", func(t *testing.T) { readsWithoutScripts(browser, t, demo) })
	t.Run("names stay text", func(t *testing.T) { showsNamesAsText(browser, t) })
	t.Run("every analysis", func(t *testing.T) { showsEveryAnalysis(browser, t) })
}

func sortsTables(p *tab) {
	const names, width = "#pairs td:first-child", "#pairs th:nth-child(2) button"
	p.shows(names, "highlands|ferry|studios|oil|backbone")
	p.click(width)
	p.shows("#pairs td:nth-child(2)", "200|100|100|40|10") // as text, 40 would come first
	p.shows(`#pairs th[aria-sort="descending"]`, "Width")
	p.click(width)
	p.shows("#pairs td:nth-child(2)", "10|40|100|100|200")
	p.click(width)
	p.shows(names, "highlands|ferry|studios|oil|backbone")
	p.click("#pairs th:first-child button")
	p.shows(names, "backbone|ferry|highlands|oil|studios")

	// Folded rows take part, and no limit is more than any number.
	p.click("#edges th:nth-child(9) button")
	p.shows("#edges tr:first-child td:is(:first-child, :nth-child(9))", "L04|no limit")
}

func searchesTables(p *tab) {
	const names = "#edges td:first-child"
	if got := len(p.shown(names)); got != 10 {
		p.Errorf("%d rows are shown at first", got)
	}
	p.click("#edges .more")
	if got := len(p.shown(names)); got != 16 {
		p.Errorf("%d rows are shown unfolded", got)
	}
	p.do(chromedp.SendKeys(chromedp.CSS("#edges input"), "CARDIFF"))
	p.shows(names, "L18|L19")
	p.shows("#edges .status", "Found in 2 of the 16 rows")
	p.do(chromedp.SendKeys(chromedp.CSS("#edges input"), " brístol"))
	p.shows(names, "L18")
	p.do(chromedp.SendKeys(chromedp.CSS("#edges input"), " atlantis"))
	p.shows(names, "")
	p.shows("#pairs td:first-child", "highlands|ferry|studios|oil|backbone")
}

func picksAPair(p *tab) {
	p.shows("#chart .caption", "Width 10 over 2 edges. It has 1 single point of failure.")
	p.click("#pairs tr:nth-child(2) a")
	p.shows("#chart .caption", "Width 40 over 3 edges. The worst single failure would leave a width of 10.")
	p.shows("#chart .range > :first-child", "1L10 Belfast – Liverpool|2L09 Liverpool – Manchester|3L12 Manchester – Birmingham|L11 Glasgow – Belfast")
	p.shows("#chart .range .remark", "40 can fall by 30; width 10 without it|100 can fall by 90|400 can fall by 360|10 can rise by 30")
	if traced := evaluate[int](p, `document.querySelectorAll("#chart .traced path").length`); traced != 4 {
		p.Errorf("%d edges are traced", traced)
	}
	// L09 has a weight of 100 and can fall to 10; the line of the route's width is at 40.
	share := evaluate[float64](p, `{
		const [span, mark, dot] = [".span", ".mark", ".dot"].map(s => document.querySelectorAll("#chart .range")[1].querySelector(s).getBoundingClientRect());
		(mark.left - span.left) / (dot.left + dot.width / 2 - span.left) }`)
	if want := 30.0 / 90; share < want-0.02 || share > want+0.02 {
		p.Errorf("the width is %v of the way from the limit to the weight, want %v", share, want)
	}
	p.do(chromedp.SendKeys(chromedp.CSS("#chart select"), "b"))
	p.shows("#chart .caption", "Width 200 over 6 edges.")
}

func exploresTheDrawing(p *tab) {
	p.click("#drawing .targets .critical")
	p.shows("#drawing .tip", "L04 Aberdeen – InvernessWeight 10. If it fails, 1 pair is cut off.")
	size := func(selector string) float64 {
		return evaluate[float64](p, `document.querySelector(%q).getBoundingClientRect().width`, selector)
	}
	lines, label := size("#drawing .lines"), size("#drawing .labels text")
	p.click(`#drawing [aria-label="Zoom in"]`)
	if lines, label := size("#drawing .lines")/lines, size("#drawing .labels text")/label; lines < 1.9 || label > 1.1 {
		p.Errorf("zooming made the network %v times as large, and its names %v times", lines, label)
	}
}

// This also shows that openTab would notice a problem.
func refusesOtherScripts(p *tab) {
	ran := evaluate[bool](p, `document.body.append(Object.assign(document.createElement("script"), {text: "window.ran = true"})); !!window.ran`)
	var problems []string
	for start := time.Now(); len(problems) == 0 && time.Since(start) < time.Minute; {
		problems = p.takeProblems()
	}
	if ran || len(problems) != 1 || !strings.Contains(problems[0], "Content Security Policy") {
		p.Errorf("another script ran: %v; the console has %q", ran, problems)
	}
}

func readsWithoutScripts(ctx context.Context, t *testing.T, address string) {
	p := openTab(ctx, t, address, chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
		return err
	}))
	p.shows("input, select, .more", "")
	p.shows(".verdict", "Every pair has a route, but 1 edge is a single point of failure.")
	if rows, lines := len(p.shown("#edges tbody tr")), len(p.shown("#drawing .lines path")); rows != 16 || lines != 20 {
		t.Errorf("%d rows and %d edges are shown", rows, lines)
	}
}

func writeTable(t *testing.T, format string, args ...any) string {
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, fmt.Appendf(nil, format, args...), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func showsNamesAsText(ctx context.Context, t *testing.T) {
	const name = "</script><i>A&amp;</i>"
	edges := writeTable(t, "edge_id,src,dst,weight\n%[1]s,%[1]s,B,1\n", name)
	p := openTab(ctx, t, makePage(t, "widest", "--edges", edges, "--from", name, "--to", "B", "--title", name))
	p.click("#drawing .targets path")
	for _, selector := range []string{"h1", ".worries b", "#edges td:first-child", "#chart .range > :first-child b", ".tip b"} {
		p.shows(selector, name)
	}
	p.shows("i", "")
}

func showsEveryAnalysis(ctx context.Context, t *testing.T) {
	edges := writeTable(t, "src,dst,weight\nA,B,0.5\nB,C,1\nA,C,0.25\nA,C,0.25\nC,D,0.0001\nD,D,1\nE,F,1\n")
	unlimited := writeTable(t, "src,dst,weight\nA,B,inf\nB,C,inf\nA,C,-3\nC,D,1e300\n")
	pairs := " --pairs " + writeTable(t, "src,dst\nA,D\nA,C\nA,F\nA,A\nA,Z\n")
	flow := " --weight-col weight --supplies " + writeTable(t, "node,supply\nA,3\nD,-3\n")
	for _, args := range []string{
		"widest" + pairs, "widest --minimax --directed" + pairs, "widest --layout dense" + pairs, "widest --edges " + unlimited + pairs,
		"shortest" + pairs, "reliable" + pairs, "mst", "mst --layout none", "spt --from A", "flow" + flow,
		"sweep --each-edge scale=0.5,4" + pairs, "sweep --each-node fail" + pairs, "sweep --monte-carlo 50 --failure-rate 0.3" + pairs,
	} {
		name, _, _ := strings.Cut(args, " /")
		t.Run(name, func(t *testing.T) {
			if !strings.Contains(args, "--edges") {
				args += " --edges " + edges
			}
			p := openTab(ctx, t, makePage(t, strings.Fields(args)...))
			const visit = `{
				const faults = [], choice = document.querySelector("#chart select");
				document.querySelectorAll(".listing th").forEach(heading => heading.click());
				for (const option of choice?.options ?? []) {
					option.selected = true;
					choice.dispatchEvent(new Event("change"));
					if (!document.querySelector("#chart .dot")) faults.push("no chart of " + option.text);
					for (const e of document.querySelectorAll("#chart .track > *")) {
						if (!(parseFloat(e.style.left) >= 0 && parseFloat(e.style.left) <= 100)) faults.push("off the axis: " + e.outerHTML);
					}
				}
				if (document.documentElement.scrollWidth > innerWidth) faults.push("wider than the screen");
				faults.concat(document.body.innerText.match(/NaN|undefined|Infinity|%%!/g) ?? []) }`
			for _, width := range []int64{1280, 360} {
				p.do(chromedp.EmulateViewport(width, 800))
				if faults := evaluate[[]string](p, visit); len(faults) > 0 || len(p.shown(".verdict")) != 1 {
					t.Errorf("at a width of %d: %q", width, faults)
				}
			}
		})
	}
}
