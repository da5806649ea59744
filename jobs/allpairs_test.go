package jobs_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/jobs"
)

// pairsTrial is a small random network on two nights, with ties, loops, parallel edges and several components.
type pairsTrial struct {
	t      *testing.T
	random *rand.Rand
	dir    string
}

func (p pairsTrial) write(name, text string) string {
	path := filepath.Join(p.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		p.t.Fatal(err)
	}
	return path
}

// networks returns two edge tables. Loops keep the nodes 0 to 6 in both, while node 7 may come and go.
func (p pairsTrial) networks(withSeven bool) (yesterday, today string) {
	var tables [2]string
	for node := range 7 {
		tables[0] += fmt.Sprintf("%d,%[1]d,1\n", node)
	}
	tables[1] = tables[0]
	for range 4 + p.random.IntN(9) {
		nodes := map[bool]int{false: 7, true: 8}[withSeven]
		row := fmt.Sprintf("%d,%d,%d\n", p.random.IntN(nodes), p.random.IntN(nodes), p.random.IntN(5))
		for night := range tables {
			if p.random.IntN(5) > 0 {
				tables[night] += row
			}
		}
	}
	return p.write("yesterday.csv", "src,dst,weight\n"+tables[0]), p.write("today.csv", "src,dst,weight\n"+tables[1])
}

// pairs describes a set of pairs to one job, and lists it for another.
func (p pairsTrial) pairs(kind string, set, listed *jobs.Job) {
	nodes, weights, among := []int{0, 1, 2, 3, 4, 5, 6}, []int{1, 1, 1, 1, 1, 1, 1, 1}, "node,weight\n"
	switch kind {
	case "among":
		nodes = p.random.Perm(8)[:3+p.random.IntN(5)]
		for _, node := range nodes {
			weights[node] = p.random.IntN(5)
			among += fmt.Sprintf("%d,%d\n", node, weights[node])
		}
		set.Among = p.write("among.csv", among)
	case "from":
		set.From, set.Layout = "3", "edges"
	}
	var list strings.Builder
	for i, src := range nodes {
		for j, dst := range nodes {
			if i != j && ((kind == "from" && src == 3) || (kind != "from" && (i < j || set.Directed))) {
				fmt.Fprintf(&list, "%d,%d,%d\n", src, dst, weights[src]*weights[dst])
			}
		}
	}
	listed.Pairs = p.write("pairs.csv", "src,dst,demand\n"+list.String())
}

// secondNight runs a job on both nights, and returns the second's edges table, and how much fired each alert.
func (p pairsTrial) secondNight(job jobs.Job, name, yesterday, today string) string {
	job.Edges, job.Out = yesterday, filepath.Join(p.dir, name)
	succeed(jobs.Run(p.t.Context(), job))
	job.Edges, job.Baseline, job.Out = today, job.Out, ""
	job.Alerts = []string{"value < 3", "backup < 2", "value > 2", "unreachable", "margin < 30%", "new cut"}
	if job.Directed {
		job.Alerts = job.Alerts[:len(job.Alerts)-1]
	}
	output := succeed(jobs.RunArrow(p.t.Context(), job, nil))
	if _, hasPairs := output.Rows["pairs"]; hasPairs != (name == "listed") {
		p.t.Errorf("%s has the tables %v", name, output.Rows)
	}
	text := rowsOf(p.t, succeed(output.Table(p.t.Context(), "edges")))
	for _, alert := range output.Alerts {
		if alert.Rule == "new cut" { // it counts changes, and those are fewer without the routes
			alert.Count = 1
		}
		text += fmt.Sprintf("\n%s: %d", alert.Rule, alert.Count)
	}
	return text
}

func TestSetsOfPairsAgainstListedPairs(t *testing.T) {
	commands := []jobs.Job{{Command: "widest"}, {Command: "widest", Minimax: true}, {Command: "widest"},
		{Command: "widest", Directed: true}, {Command: "shortest"}}
	for seed := range 30 {
		p := pairsTrial{t, rand.New(rand.NewPCG(uint64(seed), 17)), t.TempDir()}
		kind, set := []string{"all", "among", "from"}[seed%3], commands[seed%len(commands)]
		set.Format = "arrow"
		listed := set
		yesterday, today := p.networks(kind == "among")
		p.pairs(kind, &set, &listed)
		want := p.secondNight(listed, "listed", yesterday, today)
		listed.Layout = "edges"
		for name, job := range map[string]jobs.Job{kind: set, "edges layout": listed} {
			if got := p.secondNight(job, name, yesterday, today); got != want {
				t.Fatalf("seed %d, %s of %s:\n%s\nlisted:\n%s", seed, name, job.Command, got, want)
			}
		}
	}
}
