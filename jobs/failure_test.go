package jobs_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/jobs"
)

// gradedNetwork has whole grades for weights, so that its oracle has no rounding. A lower grade is better.
type gradedNetwork struct {
	nodes int
	edges []gradedEdge
	adds  bool
}

type gradedEdge struct {
	src, dst, grade int
	oneWay          bool
}

const noGrade = math.MaxInt

// gradesWithout returns the grade of the best route from a node to each, once an edge has failed.
func (n gradedNetwork) gradesWithout(src, failed int) []int {
	best := make([]int, n.nodes)
	for node := range best {
		best[node] = noGrade
	}
	best[src] = 0
	extend := func(from, to, grade int) {
		if best[from] != noGrade && n.adds {
			best[to] = min(best[to], best[from]+grade)
		} else if best[from] != noGrade {
			best[to] = min(best[to], max(best[from], grade))
		}
	}
	for range n.nodes {
		for row, e := range n.edges {
			if row == failed {
				continue
			}
			if extend(e.src, e.dst, e.grade); !e.oneWay {
				extend(e.dst, e.src, e.grade)
			}
		}
	}
	return best
}

func TestValueAfterFailureIsThatOfSolvingAgain(t *testing.T) {
	widths := func(g int) float64 { return []float64{math.Inf(1), 7, 0.5, 0, -3, -8}[g] }
	heights := func(g int) float64 { return []float64{-8, -3, 0, 0.5, 7, math.Inf(1)}[g] }
	tenths := func(g int) float64 { return float64(g) / 10 }
	chances := func(g int) float64 { return math.Pow(0.9, float64(g)) }
	for name, kind := range map[string]struct {
		job    jobs.Job
		weight func(grade int) float64
	}{
		"index":             {jobs.Job{Command: "widest", Layout: "none"}, widths},
		"saved index":       {jobs.Job{Command: "widest", Index: "index", Layout: "dense"}, widths},
		"minimax":           {jobs.Job{Command: "widest", Minimax: true}, heights},
		"given routes":      {jobs.Job{Command: "widest", Routes: "earlier/tolerances"}, widths},
		"directed":          {jobs.Job{Command: "widest", Directed: true}, widths},
		"directed minimax":  {jobs.Job{Command: "widest", Directed: true, Minimax: true}, heights},
		"mixed":             {jobs.Job{Command: "widest"}, widths},
		"mixed shortest":    {jobs.Job{Command: "shortest"}, tenths},
		"shortest":          {jobs.Job{Command: "shortest", Layout: "none"}, tenths},
		"directed shortest": {jobs.Job{Command: "shortest", Directed: true}, tenths},
		"reliable":          {jobs.Job{Command: "reliable"}, chances},
		"directed reliable": {jobs.Job{Command: "reliable", Directed: true}, chances},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(8) {
				random := rand.New(rand.NewPCG(seed, 15))
				n := gradedNetwork{nodes: 4 + random.IntN(12), adds: kind.job.Command != "widest"}
				edges, pairs := "src,dst,weight\n", "src,dst\n"
				mixed := strings.HasPrefix(name, "mixed")
				if mixed {
					edges = "src,dst,weight,directed\n"
				}
				for row := range n.nodes + random.IntN(2*n.nodes) {
					e := gradedEdge{row % n.nodes, random.IntN(n.nodes), random.IntN(6), kind.job.Directed}
					if edges += fmt.Sprintf("%d,%d,%v", e.src, e.dst, kind.weight(e.grade)); mixed {
						e.oneWay = random.IntN(2) == 0
						edges += fmt.Sprint(",", e.oneWay)
					}
					n.edges, edges = append(n.edges, e), edges+"\n"
				}
				for pair := range n.nodes * n.nodes {
					pairs += fmt.Sprintf("%d,%d\n", pair/n.nodes, pair%n.nodes)
				}
				for pair, row := range failuresOf(t, kind.job, edges, pairs) {
					src, dst := pair/n.nodes, pair%n.nodes
					worst, edge := n.gradesWithout(src, -1)[dst], ""
					for failed := range n.edges {
						if grade := n.gradesWithout(src, failed)[dst]; grade > worst {
							worst, edge = grade, strconv.Itoa(failed)
						}
					}
					right := row[0] == ""
					if worst != noGrade && src != dst {
						got, err := strconv.ParseFloat(row[0], 64)
						want := kind.weight(worst)
						right = err == nil && (got == want || n.adds && math.Abs(got-want) < 1e-14*want)
					}
					if !right || row[1] != edge {
						t.Fatalf("from %d to %d: got %q, want grade %d without edge %q, in\n%s", src, dst, row, worst, edge, edges)
					}
				}
			}
		})
	}
}

// failuresOf runs a job, after that which makes its index or its routes, and returns each pair's value_after_failure and worst_edge.
func failuresOf(t *testing.T, job jobs.Job, edges, pairs string) (failures [][]string) {
	t.Chdir(t.TempDir())
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	run := func(job jobs.Job) {
		_, err := jobs.Run(t.Context(), job)
		must(err)
	}
	must(os.WriteFile("edges.csv", []byte(edges), 0o600))
	must(os.WriteFile("pairs.csv", []byte(pairs), 0o600))
	job.Edges, job.Pairs, job.Format, job.Out = "edges.csv", "pairs.csv", "csv", "result"
	if job.Index != "" {
		run(jobs.Job{Command: "index", Edges: job.Edges, Out: job.Index})
		job.Edges = ""
	}
	if job.Routes != "" {
		run(jobs.Job{Command: job.Command, Edges: job.Edges, Pairs: job.Pairs, Route: "fewest-hops", Out: filepath.Dir(job.Routes)})
	}
	run(job)
	text, err := os.ReadFile("result/pairs/part-00000.csv")
	must(err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	must(err)
	for _, row := range rows {
		failures = append(failures, row[len(row)-2:])
	}
	if header := strings.Join(failures[0], ","); header != "value_after_failure,worst_edge" || len(rows) != strings.Count(pairs, "\n") {
		t.Fatalf("the table has %d lines and ends with %s", len(rows), header)
	}
	return failures[1:]
}
