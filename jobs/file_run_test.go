package jobs_test

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/testdata/fakeclouds"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

func runFile(t *testing.T, location string, settings jobs.Settings) []jobs.Result {
	t.Helper()
	file, err := jobs.ReadFile(t.Context(), location, settings)
	if err != nil {
		t.Error(err)
		return nil
	}
	var plan bytes.Buffer
	if err := file.Plan(t.Context(), &plan); err != nil || !strings.Contains(plan.String(), "\n  out ") {
		t.Errorf("the plan is %q, %v", &plan, err)
	}
	results, err := file.Run(t.Context())
	if err != nil || len(results) != len(file.Analyses) {
		t.Errorf("%d results, %v", len(results), err)
	}
	return results
}

func TestEveryExampleRunsOnce(t *testing.T) {
	examples, _ := filepath.Glob("*.yaml")
	if len(examples) < 3 {
		t.Fatalf("found only %v", examples)
	}
	for _, example := range examples {
		t.Run(example, func(t *testing.T) {
			settings := jobs.Settings{Date: "2026-12-20", Set: map[string]string{"results": t.TempDir()}}
			for _, again := range []bool{false, true} {
				for i, result := range runFile(t, example, settings) {
					if result.Unchanged != again || len(result.Alerts) > 0 || result.Rows["tolerances"]+result.Rows["outcomes"] == 0 {
						t.Errorf("analysis %d, again %v: %+v", i, again, result)
					}
				}
			}
		})
	}
}

func TestTheNightlyExampleSeesTheStorm(t *testing.T) {
	dir := t.TempDir()
	runFile(t, "nightly.yaml", jobs.Settings{Date: "2026-12-19", Set: map[string]string{"results": dir}})
	result := runFile(t, "nightly.yaml", jobs.Settings{Date: "2026-12-20", Set: map[string]string{"results": dir, "links": "data/links-after-storm.csv"}})[0]
	if len(result.Alerts) != 1 || result.Alerts[0].Rule != "new cut" || result.Alerts[0].Count != 2 {
		t.Errorf("alerts: %+v", result.Alerts)
	}
	if page, err := os.ReadFile(filepath.Join(dir, "nightly", "latest.html")); !bytes.Contains(page, []byte("Backbone on 2026-12-20")) {
		t.Errorf("the latest page is not the second night's: %v", err)
	}
}

func TestAnalysesShareTheNetworkAndItsIndex(t *testing.T) {
	results := runFile(t, "sweep.yaml", jobs.Settings{Set: map[string]string{"results": t.TempDir()}})
	for i, result := range results {
		for _, phase := range []string{"read edges", "build index"} {
			if _, ran := result.Seconds[phase]; ran != (i == 0) {
				t.Errorf("analysis %d has the phases %v", i, result.Seconds)
			}
		}
	}
}

const twoAnalyses = `
edges: links/${date}.csv
from: a
to: c
out: results/${date}
report: true
alert: new cut
metrics: edgetol.prom
analyses: [{command: widest, report-copy: latest.html}, {command: mst}]`

func TestNightsInEveryCloud(t *testing.T) { fakeclouds.Each(t, nightsInACloud) }

func nightsInACloud(t *testing.T, cloud fakeclouds.Cloud) {
	server := cloud.Start(t)
	server.Put(t, "job/night.yaml", twoAnalyses)
	server.Put(t, "job/links/2026-12-19.csv", "src,dst,weight\na,b,5\nb,c,4\na,c,2\n")
	server.Put(t, "job/links/2026-12-20.csv", "src,dst,weight\nc,b,1\na,b,5\n")
	night := func(date string) jobs.Result {
		return runFile(t, server.URL("job/night.yaml"), jobs.Settings{Date: date})[0]
	}
	if first := night("2026-12-19"); first.Changes != nil {
		t.Errorf("the first night has changes: %v", first.Changes)
	}
	want := map[string]int64{"value": 1, "backup": 1, "new_cut": 2, "out_of_range": 1, "edge_removed": 1}
	if second := night("2026-12-20"); !maps.Equal(second.Changes, want) || len(second.Alerts) != 1 {
		t.Errorf("the second night: %+v", second)
	}
	before := server.Files(t, "job/results/")
	if again := night("2026-12-20"); !again.Unchanged || len(again.Alerts) != 1 || !maps.Equal(before, server.Files(t, "job/results/")) {
		t.Errorf("the second night again: %+v", again)
	}
	files := server.Files(t, "job/")
	if files["latest.html"] == "" || files["latest.html"] != files["results/2026-12-20/widest/index.html"] ||
		!strings.Contains(files["edgetol.prom"], `edgetol_unchanged{job_name="night",analysis="mst"} 1`) {
		t.Errorf("the page or the metrics are missing: %v", slices.Collect(maps.Keys(files)))
	}
	for name, content := range files {
		if strings.Contains(name, ".edgetol/") || strings.Contains(content, fakes3.SecretKey) || strings.Contains(content, fakeclouds.AccountKey) {
			t.Errorf("%s is left over, or holds the secret key", name)
		}
	}
	server.Put(t, "job/night.yaml", twoAnalyses+"\nkeep: 1")
	night("2026-12-20")
	if old, kept := server.Files(t, "job/results/2026-12-19/"), server.Files(t, "job/results/2026-12-20/"); len(old) > 0 || len(kept) == 0 {
		t.Errorf("keep left %d files of the first night, and %d of the second", len(old), len(kept))
	}
}

// Runs that differ in their input all write to the same two results, which must end up from the same one.
func TestRunsAtOnceDoNotMix(t *testing.T) {
	dir := t.TempDir()
	const text = "edges: ${n}.csv\nout: out\noverwrite: true\nformat: csv\nanalyses: [{command: mst}, {command: spt, from: a}]"
	var runs sync.WaitGroup
	var order []string
	var mutex sync.Mutex
	for _, n := range []string{"1", "2", "3", "4"} {
		if err := os.WriteFile(filepath.Join(dir, n+".csv"), []byte("src,dst,weight\na,b,"+n+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		stderr := onWrite(func(message []byte) {
			mutex.Lock()
			defer mutex.Unlock()
			if bytes.HasPrefix(message, []byte("Wrote")) {
				order = append(order, n)
			}
		})
		file, err := jobs.ParseFile(filepath.Join(dir, "job.yaml"), []byte(text), jobs.Settings{Set: map[string]string{"n": n}, Override: jobs.Job{Stderr: stderr}})
		if err != nil {
			t.Fatal(err)
		}
		runs.Go(func() {
			if _, err := file.Run(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	runs.Wait()
	if len(order) != 8 || len(slices.Compact(slices.Clone(order))) != 4 {
		t.Fatalf("the runs took turns: %v", order)
	}
	for _, name := range []string{"mst", "spt"} {
		if rows, _ := os.ReadFile(filepath.Join(dir, "out", name, "tolerances", "part-00000.csv")); !bytes.Contains(rows, []byte("\n0,a,b,"+order[7]+",")) {
			t.Errorf("%s is not from run %s: %s", name, order[7], rows)
		}
	}
	if left, _ := os.ReadDir(filepath.Join(dir, "out")); len(left) != 2 {
		t.Errorf("left behind: %v", left)
	}
}

type onWrite func([]byte)

func (o onWrite) Write(message []byte) (int, error) {
	o(message)
	return len(message), nil
}
