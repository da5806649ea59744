package stages

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/spec"
	"github.com/edgetol/edgetol/testdata/snapshot"
)

// cheapest is a whole analysis in one value: of the edges that leave each node, choose the one of least price.
var cheapest = analysis.Analysis{
	Name:    "cheapest",
	Options: analysis.ToleranceOptions(),
	Problem: func(*spec.Job) analysis.Problem {
		return analysis.Problem{Weight: load.Column{Synonyms: []string{"price"}}, Directed: true, Exact: true,
			Objective: analysis.Objective{LessIsBetter: true}, Tables: analysis.SolutionTables(stored.Bool("in_tree")),
			Words: analysis.Words{Title: "Cheapest exits", Solution: "choice", Breaks: "another exit is cheaper", InUse: "Chosen", Unused: "Passed over"}}
	},
	Alerts:      []string{analysis.OnMargin},
	Distributed: true,
	Prepare: func(_ context.Context, env *analysis.Env) (analysis.Work, error) {
		return analysis.Work{Edges: env.EdgeSpec(), Run: func(ctx context.Context) (*load.Edges, error) {
			n, err := load.ReadNetwork(ctx, env.Run, env.EdgeSpec())
			if err != nil {
				return nil, err
			}
			columns := tables.NewEdgeColumns(env, n.Table)
			return n.Table, result.Write(ctx, env.Out, result.Table[int]{
				Name: "tolerances", Fields: slices.Concat(columns.EdgeFields(), columns.RangeFields(), result.Fields(column.Bool, "in_tree")),
				Shards: pipeline.Count(len(n.Src)), Split: distribute.Ranges(len(n.Src), env.Cluster.Tasks(len(n.Src), 1), nil),
				Fill: func(_ context.Context, _, e int, rows *result.Rows) error {
					rival := math.Inf(1)
					for other, src := range n.Src {
						if src == n.Src[e] && other != e {
							rival = min(rival, n.Weight[other])
						}
					}
					edge := kernels.RangedEdge{Edge: n.Edge(e), Range: kernels.Range{Min: rival, Max: math.Inf(1)}}
					if edge.Weight < rival {
						edge.Range = kernels.Range{Min: math.Inf(-1), Max: rival}
					}
					var edges tables.Edges
					edges.Add(edge, n.IDs, e)
					columns.AppendRanges(columns.AppendEdges(rows.Columns, &edges, 0, 1), edges.List)[0].AppendBool(edge.Weight < rival)
					return nil
				}})
		}}, nil
	},
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestADeclaredAnalysisGetsAllThatFollows(t *testing.T) {
	defer func(known []*analysis.Analysis) { analyses = known }(analyses)
	analyses = append(slices.Clone(analyses), &cheapest)
	command, _ := commandNamed("cheapest")
	dir := t.TempDir()
	night := func(name, edges string) spec.Job {
		check(t, os.WriteFile(filepath.Join(dir, name+".csv"), []byte("src,dst,price\n"+edges), 0o600))
		return spec.Job{Command: "cheapest", Edges: filepath.Join(dir, name+".csv"), Out: filepath.Join(dir, name), Format: "csv"}
	}
	monday, tuesday := night("monday", "a,b,10\na,c,20\nb,c,5\n"), night("tuesday", "a,b,21\na,c,20\nb,c,5\n")
	tuesday.Reporting = spec.Reporting{Baseline: monday.Out, Alerts: []string{"margin < 10%"}, Report: true}
	var session Session
	defer session.Close()
	_, err := session.Run(t.Context(), command, monday)
	check(t, err)

	var plan strings.Builder
	check(t, session.Plan(t.Context(), command, tuesday, func(string) bool { return false }, &plan))
	if !strings.Contains(plan.String(), "tolerances: 3 rows") {
		t.Errorf("the plan is %s", &plan)
	}

	got, err := session.Run(t.Context(), command, tuesday)
	check(t, err)
	if len(got.Changes) != 2 || got.Changes["out_of_range"] != 1 || got.Changes["in_tree"] != 2 {
		t.Errorf("the changes are %v", got.Changes)
	}
	if len(got.Alerts) != 1 || !strings.Contains(got.Alerts[0].Message, "(a – c) of weight 20 can rise by 1, or 5%") {
		t.Errorf("the alerts are %v", got.Alerts)
	}
	page, err := os.ReadFile(filepath.Join(tuesday.Out, "index.html"))
	check(t, err)
	for _, want := range []string{"Cheapest exits in tuesday.csv", "before another exit is cheaper", "Tightest edges in the choice", "a → c", "3 changes since"} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page does not say %q", want)
		}
	}

	local := snapshot.Take(t, tuesday.Out)
	check(t, os.RemoveAll(tuesday.Out))
	if tasks := runOnFreshWorkers(t, tuesday); tasks != 3 {
		t.Errorf("the cluster had %d tasks", tasks)
	}
	local.Expect(t, tuesday.Out)
}

// runOnFreshWorkers gives each call to a worker that has seen no other, and counts the tasks.
func runOnFreshWorkers(t *testing.T, job spec.Job) (tasks int) {
	fresh := func() *Worker {
		w, err := NewWorker(1, "")
		check(t, err)
		t.Cleanup(w.Close)
		return w
	}
	ref, _, err := fresh().Begin(t.Context(), job, 0)
	check(t, err)
	for step := (Step{}); ; {
		step, err = fresh().Plan(t.Context(), ref, step)
		check(t, err)
		for task := range step.Tasks {
			check(t, fresh().Do(t.Context(), ref, step, task))
		}
		if tasks += step.Tasks; step.Tasks == 0 {
			check(t, fresh().Finish(t.Context(), ref, step, nil))
			_, err := fresh().Commit(t.Context(), ref, job)
			check(t, err)
			return tasks
		}
	}
}

// A declaration that leaves something out would otherwise show only as a gap on a page, or in a message.
func TestDeclarationsAreComplete(t *testing.T) {
	known := map[string]bool{}
	for _, option := range new(spec.Job).Options() {
		known[option.Name] = true
	}
	for _, a := range analyses {
		for _, option := range slices.Concat(a.Options, a.Variants) {
			if !known[option] || !a.Takes(option) {
				t.Errorf("%s has no option %s", a.Name, option)
			}
		}
		if a.Summary == "" || a.Details == "" || a.Prepare == nil || a.Takes("edges") != (a.Problem != nil) || a.Takes("alert") != (a.Alerts != nil) {
			t.Errorf("%s is incomplete", a.Name)
		}
		if !a.Takes("report") {
			continue
		}
		p := a.Problem(new(spec.Job))
		said := []string{p.Words.Title, p.Words.Solution, p.Words.Breaks, p.Words.InUse, p.Words.Unused}
		if a.Takes("pairs") {
			said = append(said, p.Objective.Name, p.Objective.Short, p.Objective.Subject, p.Objective.Worse)
		}
		if slices.Contains(said, "") || p.Tables.Shape == analysis.Other || p.Tables.Estimate == nil {
			t.Errorf("the problem of %s is incomplete: %q", a.Name, said)
		}
	}
}
