package jobs_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/testdata/snapshot"
)

const (
	onLinks  = "; edges: links; pairs: pairs.csv"
	onUntidy = "; edges: untidy; pairs: pairs.csv; on-bad-row: skip"
	onLarge  = "; edges: large/edges; pairs: large/pairs"
)

func TestTasksGiveTheLocalResult(t *testing.T) {
	l := newLake(t)
	l.runHere("command: gen; node-count: 3000; edge-count: 330000; pair-count: 3; distinct: 2000; format: arrow", "large")
	l.runHere("command: gen; shape: grid; node-count: 10000; pair-count: 800", "grid")
	l.runHere("command: gen; shape: chain; node-count: 2500; pair-count: 300", "chain")
	l.runHere("command: gen; node-count: 100; edge-count: 300; pair-count: 40; distinct: 4", "small")
	l.write("groups.csv", "group,edge,node,probability\nsite,,1,0.1\nsite,7,,\nduct,3,,0.3\nduct,7,,0.3\n")
	l.runHere("command: index; edges: untidy; on-bad-row: skip", "saved")
	l.runHere("command: widest"+onLinks, "yesterday")
	l.write("net.gml", `graph [ node [ id 0 label "Oslo" ] edge [ source 0 target 1 weight 4 ] edge [ source 1 target 2 weight 3 ] ]`)
	workbook, err := os.ReadFile("../cmd/edgetol/testdata/circuits.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	l.write("circuits.xlsx", string(workbook))
	l.write("sites.csv", "node,weight\n7,0.1\n1,3\n20,1e9\n4,0\n")
	l.write("speeds.csv", "from,to,weight,speed,directed,in_service\n1,2,1,10G,1,1\n2,3,3,1 Gbps,0,1\n1,3,3,40G,0,0\n")

	for _, test := range []struct {
		name, settings string
		// shared are the steps that must have had several tasks.
		shared string
	}{
		{"sparse", "command: widest; factors: true" + onUntidy, "fold edges, merge forests 1, write edges"},
		{"long routes", "command: widest; edges: grid/edges; pairs: grid/pairs", "write tolerances"},
		{"minimax", "command: widest; minimax: true; format: csv" + onLinks, "write edges"},
		{"dense", "command: widest; layout: dense" + onUntidy, "write tolerances"},
		{"dense in slices", "command: widest; layout: dense; format: arrow" + onLarge, "fold edges, write tolerances"},
		{"no tolerances", "command: widest; layout: none" + onLinks, "write edges"},
		{"all pairs", "command: widest; edges: untidy; on-bad-row: skip; baseline: yesterday; report: true; alert: [width < 2, new cut]", "fold edges, write edges"},
		{"among", "command: widest; edges: links; among: sites.csv", "write edges"},
		{"among, listed", "command: shortest; edges: links; among: sites.csv; alert: [length > 1]", ""},
		{"mirrored", "command: widest; edges: twins; pairs: pairs.csv", "write edges"},
		{"merged", "command: widest; merge-parallel: sum; layout: dense" + onLinks, "write tolerances"},
		{"no route", "command: widest; edges: links; from: 1; to: 1", "write edges"},
		{"saved index", "command: widest; index: saved; pairs: pairs.csv; layout: dense", "write tolerances"},
		{"nightly", "command: widest; baseline: yesterday; report: true; alert: [width < 2, new cut]" + onUntidy, "write edges"},
		{"directed", "command: widest; directed: true" + onUntidy, "solve pairs"},
		{"fewest hops", "command: widest; route: fewest-hops; layout: none" + onLinks, "solve pairs"},
		{"shortest", "command: shortest" + onUntidy, "solve pairs"},
		{"shortest, long routes", "command: shortest; edges: chain/edges; pairs: chain/pairs", "solve pairs, write tolerances"},
		{"shortest, dense", "command: shortest; layout: dense" + onLarge, "solve pairs, write edges, write tolerances"},
		{"scenarios", "command: sweep; scenarios: scenarios.csv; all-rows: true" + onLinks, "write outcomes, write scenarios"},
		{"each edge", "command: sweep; each-edge: fail; report: true" + onUntidy, "write outcomes, write scenarios"},
		{"monte carlo", "command: sweep; monte-carlo: 600; failure-rate: 0.002; layout: none" + onLinks, "solve scenarios, write pairs"},
		{"filtered tables", "command: widest; edges: [links, speeds.csv]; where: [weight != 2]; direction-col: none; pairs: pairs.csv", "fold edges"},
		{"isolated node", "command: widest; edges: links; where: [src != 7, dst != 7]; among: sites.csv", "fold edges"},
		{"units", "command: widest; edges: speeds.csv; weight-col: speed; direction-col: none; from: 1; to: 3", ""},
		{"mixed", "command: shortest; edges: [speeds.csv, links]; no-transit: supplies.csv; pairs: pairs.csv", "solve pairs"},
		{"groups", "command: sweep; monte-carlo: 600; groups: groups.csv" + onLinks, "write outcomes"},
		{"doubles", "command: sweep; each-edge: fail; depth: 2; edges: small/edges; pairs: small/pairs", "find double failures, write outcomes"},
		{"loads", "command: sweep; analysis: shortest; each-node: fail; loads: true; capacity-col: weight; alert: [utilization > 80%]; report: true" +
			"; edges: small/edges; pairs: small/pairs", "write outcomes"},
		{"tree", "command: mst; edges: untidy; on-bad-row: skip", ""},
		{"flow", "command: flow; edges: links; weight-col: weight; supplies: supplies.csv", ""},
		{"document", "command: widest; edges: net.gml; from: Oslo; to: 2; report: true", ""},
		{"workbook", "command: widest; edges: circuits.xlsx; sheet: Circuits; pairs: circuits.xlsx", ""},
		{"index", "command: index; edges: links", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			if testing.Short() && slices.ContainsFunc([]string{"dense", "/edges", "each-edge", "monte-carlo"}, func(slow string) bool {
				return strings.Contains(test.settings, slow)
			}) {
				t.Skip("too many rows for a short run")
			}
			l, c, out := lake{t, l.dir}, newCrew(t), "results/"+test.name+"/result"
			l.runHere(test.settings, out)
			local := snapshot.Take(t, l.path(out))
			if err := os.RemoveAll(l.path(out)); err != nil {
				t.Fatal(err)
			}
			if _, err := c.run(l.file(test.settings, out), 7); err != nil {
				t.Fatal(err)
			}
			local.Expect(t, l.path(out))
			l.expectOnly(filepath.Dir(out), "result")
			for step := range strings.SplitSeq(test.shared, ", ") {
				if step != "" && c.tasks[step] < 2 {
					t.Errorf("%s was not shared out: the tasks were %v", step, c.tasks)
				}
			}
			if test.name == "mirrored" && !strings.Contains(local["manifest warnings"], "mirrored twin") {
				t.Errorf("the warnings are %s", local["manifest warnings"])
			}
			if again, err := c.run(l.file(test.settings, out), 7); err != nil || !again[0].Unchanged {
				t.Errorf("running again gave %v, %v", again, err)
			}
		})
	}
}

func TestTasksRefuseBadInputAsOneMachineDoes(t *testing.T) {
	l := newLake(t)
	l.write("empty/0.csv", "src,dst,weight\n")
	for _, settings := range []string{
		"command: widest; edges: untidy; pairs: pairs.csv",
		"command: widest; edges: empty; pairs: pairs.csv",
		"command: widest; edges: links; from: nowhere; to: 1",
		"command: widest; weight-col: gbps" + onLinks,
		"command: widest; baseline: never" + onLinks,
		"command: reliable" + onLinks,
		"command: mst; edges: untidy",
	} {
		_, local := l.file(settings, "results/result").Run(t.Context())
		_, err := newCrew(t).run(l.file(settings, "results/result"), 7)
		if !fault.IsInput(local) || !fault.IsInput(err) || err.Error() != local.Error() {
			t.Errorf("%s: got %v, want %v", settings, err, local)
		}
		l.expectOnly("results")
	}
}

func TestTasksNoticeAChangedInput(t *testing.T) {
	for _, name := range []string{"links/3.csv", "pairs.csv"} {
		l, c := newLake(t), newCrew(t)
		c.before = func(_ string, step stages.Step) {
			if step.Name == "write edges" {
				text, _ := os.ReadFile(l.path(name))
				l.write(name, string(text)+"1,2,3,4\n")
				c.workers = []*stages.Worker{c.hire()}
			}
		}
		_, err := c.run(l.file("command: widest"+onLinks, "results/result"), 7)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), "changed during the run") {
			t.Errorf("after a change to %s, got %v", name, err)
		}
		l.expectOnly("results")
	}
}

func TestLateAttemptsDoNoHarm(t *testing.T) {
	l, c := newLake(t), newCrew(t)
	const settings = "command: widest" + onLinks
	l.runHere(settings, "local")

	// Each step has a worker that repeats its last task during every later step, and after the commit.
	var late []func() error
	c.before = func(ref string, step stages.Step) {
		slow := c.hire()
		late = append(late, func() error { return slow.Do(t.Context(), ref, step, step.Tasks-1) })
		for _, attempt := range late {
			if err := attempt(); err != nil {
				t.Error(err)
			}
		}
	}
	if _, err := c.run(l.file(settings, "results/result"), 7); err != nil {
		t.Fatal(err)
	}
	for _, attempt := range late {
		if err := attempt(); !errors.Is(err, stages.ErrOver) {
			t.Errorf("an attempt after the commit gave %v", err)
		}
	}
	snapshot.Take(t, l.path("local")).Expect(t, l.path("results/result"))
	l.expectOnly("results", "result")
}
