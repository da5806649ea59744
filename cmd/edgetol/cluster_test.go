//go:build cluster && unix

package main

import (
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/testdata/snapshot"
)

const (
	// The edges are several Arrow chunks, and the tolerances several shards in either layout.
	fourAnalyses = `
edges: ${net}
pairs: pairs.csv
out: ${results}
analyses:
  - {name: sparse, command: widest, report: true}
  - {name: dense, command: widest, layout: dense, pairs: few.csv}
  - {name: shortest, command: shortest, pairs: few.csv}
  - {name: sweep, command: sweep, each-edge: fail, only-effects: true, pairs: few.csv}
`
	tinyEdges = "src,dst,weight\na,b,3\nb,c,1\na,c,2\n"
)

// scene has the job file of four analyses, and what a local run makes of it.
type scene struct {
	net   string
	local map[string]snapshot.Snapshot
}

func newScene(r *rig) scene {
	r.edgetol("gen", "grid", "--node-count", "160000", "--distinct", "50", "--format", "arrow", "--out", r.s3.URL("net"))
	pairs := "src,dst,demand\nnowhere,1,1\n"
	for i := range 300 {
		if pairs += fmt.Sprintf("%d,%d,0.%d\n", i*523%160000, i*i*7919%160000, i); i == 5 {
			r.write("few.csv", pairs)
		}
	}
	r.write("pairs.csv", pairs)
	r.write("four.yaml", fourAnalyses)
	s := scene{r.s3.URL("net/edges"), map[string]snapshot.Snapshot{}}
	r.edgetol(append([]string{"run"}, s.args("local")...)...)
	for _, name := range []string{"sparse", "dense", "shortest", "sweep"} {
		s.local[name] = snapshot.Take(r, r.path("local/"+name))
	}
	return s
}

func (s scene) args(results string) []string {
	return []string{"four.yaml", "--set", "net=" + s.net, "--set", "results=" + results}
}

func (s scene) submit(r *rig, results string) *process {
	return r.submit(append(s.args(results), "--tasks", "6")...)
}

// expect compares the results with the local ones. It also fails if any intermediate file is left.
func (s scene) expect(r *rig, results string) {
	r.Helper()
	for name, local := range s.local {
		local.Expect(r, storage.Join(results, name))
	}
	files, err := storage.List(r.Context(), results)
	r.must(err)
	for _, file := range files {
		if strings.Contains(file.Name, ".edgetol") {
			r.Errorf("%s was left behind", file.Path)
		}
	}
}

func TestCluster(t *testing.T) {
	r := newRig(t)
	s := newScene(r)
	r.test("on S3", s.onS3)
	r.test("in a shared directory", s.inASharedDirectory)
	r.test("worker killed", s.workerKilled)
	r.test("worker stalled", s.workerStalled)
	r.test("worker stopped", s.workerStopped)
	r.test("storage errors", s.storageErrors)
	r.test("submitter killed", s.submitterKilled)
	r.test("interrupted", s.interrupted)
	r.test("bad input", badInput)
	r.test("alerts and metrics", alertsAndMetrics)
	r.test("settings", connectionSettings)
	r.test("no workers", noWorkers)
	r.test("schedule", schedule)
	r.test("long histories", longHistories)
}

func (s scene) onS3(r *rig) {
	results := r.s3.URL("plain")
	s.submit(r, results).exits(0).printed("Wrote s3://", "warning: a node is not in the network")
	s.expect(r, results)
	for _, step := range []string{"fold edges", "write edges", "write tolerances", "solve pairs", "write outcomes"} {
		if !slices.ContainsFunc(r.workers, func(w *process) bool { return w.said(step + ", task 2 of") }) {
			r.Errorf("%s was not shared out", step)
		}
	}
	for _, worker := range r.workers {
		worker.printed(", task ")
	}
	s.submit(r, results).exits(0).printed("is up to date")
}

func (s scene) inASharedDirectory(r *rig) {
	s.submit(r, "shared").exits(0)
	s.expect(r, r.path("shared"))
}

func badInput(r *rig) {
	for file := range 4 {
		r.write(fmt.Sprintf("bad/%d.csv", file), tinyEdges+strings.Repeat("c,d,wide\n", file%2))
	}
	r.write("bad.yaml", "command: widest\nedges: bad\nfrom: a\nto: c\nout: refused/result")
	local := r.start(nil, "run", "bad.yaml", "--quiet").exits(2).text()
	if got := r.submit("bad.yaml", "--quiet", "--tasks", "4").exits(2).text(); got != local || strings.Count(got, "\n") != 1 {
		r.Errorf("got %q, want %q", got, local)
	}
	attempts := 0
	for _, worker := range r.workers {
		attempts += strings.Count(worker.text(), "1.csv, line 5")
	}
	if left, _ := os.ReadDir(r.path("refused")); attempts != 1 || len(left) > 0 {
		r.Errorf("it was tried %d times, and left %v", attempts, left)
	}
}

func alertsAndMetrics(r *rig) {
	r.write("tiny.csv", tinyEdges)
	r.write("alert.yaml", "command: widest\nedges: tiny.csv\nfrom: a\nto: c\nout: alerted\nalert: width < 5\nmetrics: alert.prom")
	submitter := r.submit("alert.yaml").exits(3)
	metrics, err := os.ReadFile(r.path("alert.prom"))
	r.must(err)
	if strings.Count(submitter.text(), "width < 5") != 1 || !strings.Contains(string(metrics), `rule="width < 5"} 1`) {
		r.Errorf("the metrics are\n%s", metrics)
	}
}

// connectionSettings submits through a proxy that wants TLS and an API key.
func connectionSettings(r *rig) {
	r.write("tiny.csv", tinyEdges)
	r.write("tree.yaml", "command: mst\nedges: tiny.csv\nout: tree")
	transport := &http.Transport{Protocols: new(http.Protocols)}
	transport.Protocols.SetUnencryptedHTTP2(true)
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: r.server.Address})
	proxy.Transport, proxy.ErrorHandler = transport, func(http.ResponseWriter, *http.Request, error) {}
	var admitted atomic.Bool
	guard := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if request.Header.Get("Authorization") != "Bearer made-up" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		admitted.Store(true)
		proxy.ServeHTTP(w, request)
	}))
	guard.EnableHTTP2 = true
	guard.StartTLS()
	defer guard.Close()

	trust := "TEMPORAL_TLS_SERVER_CA_CERT_DATA=" + string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: guard.Certificate().Raw}))
	args := []string{"run", "tree.yaml", "--cluster", guard.Listener.Addr().String()}
	r.start([]string{trust, "TEMPORAL_API_KEY=wrong"}, args...).exits(1).printed("cannot reach Temporal")
	r.start([]string{trust, "TEMPORAL_API_KEY=made-up"}, args...).exits(0).printed("Wrote")
	if !admitted.Load() {
		r.Error("the job did not go through the proxy")
	}

	r.submit("tree.yaml", "--namespace", "absent").exits(2).printed(`no namespace "absent"`)
	r.start(nil, "worker", "--namespace", "absent").exits(2).printed(`no namespace "absent"`)
}

// noWorkers plays a newcomer who gives up, submits again, and only then starts a worker.
func noWorkers(r *rig) {
	r.write("tiny.csv", tinyEdges)
	r.write("early.yaml", "command: mst\nedges: tiny.csv\nout: early")
	first := r.submit("early.yaml", "--task-queue", "other")
	first.await("no worker takes tasks from the queue other")
	r.must(first.Process.Signal(os.Interrupt))
	first.exits(130).printed("no worker has answered yet")

	second := r.submit("early.yaml", "--task-queue", "other")
	second.await("Waiting for a worker")
	r.start(nil, "worker", "--task-queue", "other")
	second.exits(0).printed("Wrote")
}

func schedule(r *rig) {
	r.write("nights/2026-03-01.csv", tinyEdges)
	r.write("nights/2026-03-02.csv", strings.Replace(tinyEdges, "a,c,2", "a,c,0.5", 1))
	r.write("nights/2026-03-03.csv", tinyEdges)
	r.write("nights/2026-03-04.csv", tinyEdges)
	r.write("nightly.yaml", "command: widest\nedges: nights/${date}.csv\nfrom: a\nto: c\nout: mornings/${date}")
	r.submit("nightly.yaml", "--schedule", "sometimes").exits(2).printed("give five fields")
	r.submit("nightly.yaml", "--schedule", "15 2 * * *", "--time-zone", "Europe/Berlin").exits(0).printed("skip 02:15")
	r.submit("nightly.yaml", "--schedule", "0 5 1 * MON").exits(0).printed("match both")
	r.submit("nightly.yaml", "--schedule", "0 5 29 2 *").exits(0).printed("-02-29 05:00 UTC")
	// At this hour in Tokyo, it is still the day before in UTC.
	registered := r.submit("nightly.yaml", "--schedule", "0 2 1-4 3 *", "--time-zone", "Asia/Tokyo").exits(0)
	registered.printed("02:00 JST")

	id := regexp.MustCompile(`nightly-\w+`).FindString(registered.text())
	r.must(r.temporal.ScheduleClient().GetHandle(r.Context(), id).Backfill(r.Context(), client.ScheduleBackfillOptions{
		Backfill: []client.ScheduleBackfill{{Start: time.Date(2026, 2, 28, 0, 0, 0, 0, time.UTC), End: time.Date(2026, 3, 5, 0, 0, 0, 0, time.UTC)}},
	}))
	for _, night := range []string{"01", "02", "03", "04"} {
		r.await("night "+night, func() bool {
			_, err := os.Stat(r.path("mornings/2026-03-" + night + "/_SUCCESS"))
			return err == nil
		})
	}
	if second := snapshot.Take(r, r.path("mornings/2026-03-02")); !strings.Contains(second["manifest baseline"], filepath.Join("mornings", "2026-03-01")) {
		r.Errorf("the second night is %v", second)
	}
	r.submit("nightly.yaml", "--unschedule").exits(0).printed("Removed the schedule " + id)
	r.submit("nightly.yaml", "--unschedule").exits(2).printed("has no schedule")
}

// longHistories measures what a full batch of tasks adds to a history. A longer job only has more such histories.
func longHistories(r *rig) {
	r.edgetol("gen", "--node-count", "1000", "--edge-count", "2000", "--pair-count", "1100", "--out", "small")
	r.edgetol("gen", "chain", "--node-count", "131074", "--pair-count", "1100", "--out", "chain")
	r.write("long.yaml", `out: long
analyses:
  - {command: shortest, edges: small/edges, pairs: small/pairs}
  - {command: widest, edges: chain/edges, pairs: chain/pairs, layout: dense}`)
	submitter := r.submit("long.yaml", "--tasks", "100000").exits(0)
	submitter.printed("tolerances (144,180,300 rows)")

	id, histories := regexp.MustCompile(`long-\w+`).FindString(submitter.text()), 0
	for run, more := "", true; more; more, histories = run != "", histories+1 {
		described, err := r.temporal.DescribeWorkflow(r.Context(), id, run)
		r.must(err)
		info := described.RawResponse.WorkflowExecutionInfo
		events, bytes := info.HistoryLength, info.HistorySizeBytes
		if r.Logf("a history has %d events and %d bytes", events, bytes); events >= 10_240 || bytes >= 10<<20 {
			r.Error("Temporal would warn of that")
		}
		history := r.temporal.GetWorkflowHistory(r.Context(), id, run, false, 0)
		if !history.HasNext() {
			r.Fatal("the history is empty")
		}
		first, err := history.Next()
		r.must(err)
		run = first.GetWorkflowExecutionStartedEventAttributes().GetContinuedExecutionRunId()
	}
	if histories < 2 {
		r.Error("the job had only one history")
	}
}
