package jobs_test

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
)

// twoCities writes two dense halves joined by many narrow links, so that pairs have very many rivals. It has ties,
// ids that turn to text late, and some bad rows.
func twoCities(t *testing.T, edges int) jobs.Job {
	t.Helper()
	random, folder := rand.New(rand.NewPCG(1, 1)), t.TempDir()
	table := bytes.NewBufferString("edge_id,src,dst,weight\n")
	for e := range edges {
		nodes := 50 + 2000*e/edges
		src, dst := random.IntN(nodes), random.IntN(nodes)
		weight := fmt.Sprint(random.IntN(50) + 1000*(1-(src+dst)%2))
		if e%50021 == 7 {
			weight = ""
		}
		fmt.Fprintf(table, "%s%d,%d,%d,%s\n", strings.Repeat("x", 8*e/edges/7), e, src, dst, weight)
	}
	job := jobs.Job{Command: "widest", Edges: filepath.Join(folder, "edges.csv"), Pairs: filepath.Join(folder, "pairs.csv"), Format: "csv"}
	job.OnBadRow = "skip"
	if err := errors.Join(os.WriteFile(job.Edges, table.Bytes(), 0o600), os.WriteFile(job.Pairs, []byte("src,dst,demand\n1,2,0.1\n4,8,3\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	return job
}

// tablesOf runs a job, and returns the text of its three tables and its messages.
func tablesOf(t *testing.T, job jobs.Job) (tables, messages string) {
	t.Helper()
	var text, stderr strings.Builder
	job.Out, job.Stderr = filepath.Join(t.TempDir(), "result"), &stderr
	if _, err := jobs.Run(t.Context(), job); err != nil {
		t.Fatal(err)
	}
	for _, table := range []string{"pairs", "edges", "tolerances"} {
		data, err := os.ReadFile(filepath.Join(job.Out, table, "part-00000.csv"))
		if err != nil {
			t.Fatal(err)
		}
		text.Write(data)
	}
	return text.String(), stderr.String()
}

// smallLimit leaves room for about a hundred thousand edges.
const smallLimit = "80MiB"

func TestRowsDoNotDependOnWorkersMemoryOrIndex(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	job := twoCities(t, 400_000)
	index := jobs.Job{Command: "index", Edges: job.Edges, Reading: job.Reading, MemoryLimit: smallLimit, Out: filepath.Join(t.TempDir(), "index")}
	if _, err := jobs.Run(t.Context(), index); err != nil {
		t.Fatal(err)
	}
	for _, job.Layout = range []string{"sparse", "dense"} {
		job.Workers = 1
		want, _ := tablesOf(t, job)
		if strings.Count(want, "\n") < 300_000 {
			t.Fatalf("%s: only %d rows", job.Layout, strings.Count(want, "\n"))
		}
		for name, change := range map[string]func(*jobs.Job){
			"2 workers":    func(j *jobs.Job) { j.Workers = 2 },
			"8 workers":    func(j *jobs.Job) { j.Workers = 8 },
			"memory limit": func(j *jobs.Job) { j.MemoryLimit = smallLimit },
			"saved index":  func(j *jobs.Job) { j.Edges, j.Index = "", index.Out },
		} {
			other := job
			change(&other)
			got, messages := tablesOf(t, other)
			if got != want {
				t.Errorf("%s, %s: the rows differ", job.Layout, name)
			}
			if strings.Contains(messages, "read twice") != (other.MemoryLimit != "") {
				t.Errorf("%s, %s: messages %q", job.Layout, name, messages)
			}
		}
	}
}

// onMessage acts when a job's messages show that it has got to some point.
type onMessage struct {
	text string
	act  func()
}

func (o onMessage) Write(message []byte) (int, error) {
	if bytes.Contains(message, []byte(o.text)) {
		o.act()
	}
	return len(message), nil
}

func TestAChangeBetweenThePassesIsNoticed(t *testing.T) {
	job := twoCities(t, 300_000)
	job.MemoryLimit, job.Out = smallLimit, filepath.Join(t.TempDir(), "result")
	job.Stderr = onMessage{"bad rows of edges", func() {
		table, _ := os.ReadFile(job.Edges)
		before, _ := os.Stat(job.Edges)
		table[len(table)-2] ^= 1 // the last digit of a weight
		if err := errors.Join(os.WriteFile(job.Edges, table, 0o600), os.Chtimes(job.Edges, before.ModTime(), before.ModTime())); err != nil {
			t.Error(err)
		}
	}}
	if _, err := jobs.Run(t.Context(), job); !fault.IsInput(err) || !strings.Contains(err.Error(), "changed between the two passes") {
		t.Errorf("got %v", err)
	}
}

func TestTooLittleMemorySaysHowMuchIsNeeded(t *testing.T) {
	net := t.TempDir()
	chain := jobs.Job{Command: "gen", Out: net}
	chain.Shape, chain.NodeCount = "chain", 200_000
	if _, err := jobs.Run(t.Context(), chain); err != nil {
		t.Fatal(err)
	}
	job := jobs.Job{Command: "widest", Edges: filepath.Join(net, "edges"), From: "0", To: "9", MemoryLimit: smallLimit}
	_, err := jobs.Run(t.Context(), job)
	if !fault.IsInput(err) {
		t.Fatalf("got %v", err)
	}
	_, rest, _ := strings.Cut(err.Error(), "need about ")
	job.MemoryLimit, _, _ = strings.Cut(rest, " ")
	if _, again := jobs.Run(t.Context(), job); job.MemoryLimit == "" || again != nil {
		t.Errorf("after %q: %v", err, again)
	}
}

func TestCancellingLeavesNoFileOrGoroutine(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	job, folder := twoCities(t, 100_000), t.TempDir()
	for _, moment := range []string{"bad rows of edges", "dense table"} {
		ctx, cancel := context.WithCancel(t.Context())
		job.Layout, job.Out, job.Stderr = "dense", filepath.Join(folder, "result"), onMessage{moment, cancel}
		if _, err := jobs.Run(ctx, job); !errors.Is(err, context.Canceled) {
			t.Errorf("at %q: got %v", moment, err)
		}
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			t.Errorf("at %q: left %v", moment, left)
		}
	}
}

func TestQueryAnswersEachLineAtOnce(t *testing.T) {
	stdin, ask := io.Pipe()
	answers, stdout := io.Pipe()
	defer ask.Close()
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() {
		_, err := jobs.Run(ctx, jobs.Job{Command: "query", Index: "../testdata/formats/index-v1", From: "Glasgow", To: "London", Stdin: stdin, Stdout: stdout})
		stdout.Close()
		done <- err
	}()
	lines := bufio.NewScanner(answers)
	lines.Scan()
	for _, exchange := range [][2]string{{"L05", "0,4,100,inf"}, {"5", "0,5,inf,100"}} {
		go fmt.Fprintln(ask, exchange[0])
		if lines.Scan(); lines.Text() != exchange[1] {
			t.Errorf("asked %s: got %q, want %q", exchange[0], lines.Text(), exchange[1])
		}
	}
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFiltersAndUnitsAreTheSameWhenStreamed(t *testing.T) {
	job := twoCities(t, 400_000)
	text, err := os.ReadFile(job.Edges)
	if err != nil {
		t.Fatal(err)
	}
	header, rows, _ := strings.Cut(string(text), "\n")
	job.MoreEdges = []string{job.Edges + ".more.csv"}
	if err := errors.Join(os.WriteFile(job.Edges, []byte(header+" (kbps)\n"+rows), 0o600),
		os.WriteFile(job.MoreEdges[0], []byte("from,to,bandwidth,in_service,directed\n1,2,1G,no,0\n4,8,2M,yes,0\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	job.Where, job.DefaultWeight = []string{"src != 7"}, "3k"
	want, _ := tablesOf(t, job)
	job.MemoryLimit = smallLimit
	got, messages := tablesOf(t, job)
	if got != want || !strings.Contains(messages, "read twice") || !strings.Contains(got, "4,8,ok,2000000,") {
		t.Errorf("the tables differ, or the edges were not streamed: %.300s\n%s", got, messages)
	}
}
