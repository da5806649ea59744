// Package flow declares the command "flow": a min-cost flow, and the range of each arc's cost.
package flow

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/kernels/flow"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/spec"
)

// Analysis declares the command "flow".
var Analysis = analysis.Analysis{
	Name:    "flow",
	Summary: "cost ranges of a min-cost flow",
	Details: `Finds the cheapest flow from the supplies to the demands. Then gives, for each arc, how far its cost can
fall or rise before that flow stops being the cheapest.

The edge table has the columns src, dst and cost, and may have capacity, min_flow and quadratic. Rows that
share a value in the column arc are the segments of one piecewise-linear arc. A DIMACS .min file carries
its own supplies.

Examples:
  edgetol flow --edges lanes.csv --supplies sites.csv
  edgetol flow --edges lanes.csv --supplies sites.csv --flows plan.csv --out result
  edgetol flow --edges network.min --out result`,
	Options: analysis.ToleranceOptions("supplies", "flows"),
	Problem: problem,
	Alerts:  []string{analysis.OnMargin, analysis.OnTotal},
	Prepare: func(_ context.Context, env *analysis.Env) (analysis.Work, error) {
		return analysis.Work{Edges: edgeSpec(env), Run: func(ctx context.Context) (*load.Edges, error) {
			n, err := readModel(ctx, env)
			if err != nil {
				return nil, err
			}
			return n.rows.Table, n.analyse(ctx)
		}}, nil
	},
}

func problem(job *spec.Job) analysis.Problem {
	cost := load.Column{Name: "cost", Synonyms: slices.Concat([]string{"weight", "unit_cost", "price", "slope"}, load.LengthNames)}
	if job.Factors {
		cost.Allowed = load.Between(math.SmallestNonzeroFloat64, math.MaxFloat64, "is not a finite number above 0, as --factors needs")
	}
	return analysis.Problem{Weight: cost, Directed: true, Objective: analysis.Objective{LessIsBetter: true},
		Tables: analysis.SolutionTables(stored.Float("flow"), "nodes"),
		Words: analysis.Words{Title: "Min-cost flow", Solution: "flow", Breaks: "the flow stops being the cheapest",
			InUse: "Carries flow", Unused: "Carries none"}}
}

// ranged is an optimal flow, with the ranges of its costs.
type ranged struct {
	*model
	*flow.Solution
	limits []flow.Limits
	needs  []flow.Need
}

// analyse solves the flow, or checks the one in --flows, and writes the tables tolerances and nodes.
func (n *model) analyse(ctx context.Context) (err error) {
	if err := n.readSupplies(ctx); err != nil {
		return err
	}
	a, env := ranged{model: n}, n.env
	if env.Job.Flows == "" {
		a.Solution, err = n.solve(ctx)
	} else {
		a.Solution, err = n.check(ctx)
	}
	if err != nil {
		return err
	}
	env.Out.Manifest.Objective = json.Number(a.total())

	phase := env.Monitor.Start("find ranges", int64(len(a.Flow)))
	a.limits, err = a.Ranges(ctx, env.Workers, func(arcs int) { phase.Add(int64(arcs)) })
	phase.End()
	if err != nil {
		return err
	}
	if err := a.findNeeds(ctx); err != nil {
		return err
	}
	if err := a.writeTolerances(ctx); err != nil {
		return err
	}
	return a.writeNodes(ctx)
}

func (n *model) solve(ctx context.Context) (*flow.Solution, error) {
	defer n.env.Monitor.Start("solve", 0).End()
	solution, err := flow.Solve(ctx, n.problem)
	return solution, n.explain(err)
}

func (n *model) check(ctx context.Context) (*flow.Solution, error) {
	given, err := n.readFlows(ctx)
	if err != nil {
		return nil, err
	}
	defer n.env.Monitor.Start("check flows", 0).End()
	solution, err := flow.Check(ctx, n.problem, given.flows)
	return solution, n.explainGiven(err, given)
}

func (a *ranged) findNeeds(ctx context.Context) (err error) {
	defer a.env.Monitor.Start("find essential arcs", 0).End()
	a.needs, err = a.Needs(ctx, a.limits)
	return err
}

// total is the total cost, with every digit if it is whole.
func (a *ranged) total() string {
	if a.WholeCost != nil {
		return a.WholeCost.String()
	}
	return words.Exact(a.Cost)
}
