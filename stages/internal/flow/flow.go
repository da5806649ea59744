// Package flow is the command "flow": a min-cost flow, and the range of each arc's cost.
package flow

import (
	"context"
	"encoding/json"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flow"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// analysis is an optimal flow on a network, with its ranges.
type analysis struct {
	*network
	*flow.Solution
	limits []flow.Limits
}

// Run solves the flow, or checks the one in --flows, and writes the tables tolerances and nodes.
func Run(ctx context.Context, r *run.Run) error {
	n, err := readNetwork(ctx, r)
	if err != nil {
		return err
	}
	if err := n.readSupplies(ctx); err != nil {
		return err
	}
	a := analysis{network: n}
	if r.Job.Flows == "" {
		a.Solution, err = n.solve(ctx)
	} else {
		a.Solution, err = n.check(ctx)
	}
	if err != nil {
		return err
	}
	r.Manifest.Objective = json.Number(a.total())

	phase := r.Monitor.Start("find ranges", int64(len(a.Flow)))
	a.limits, err = a.Ranges(ctx, r.Workers, func(arcs int) { phase.Add(int64(arcs)) })
	phase.End()
	if err != nil {
		return err
	}
	if !r.Writes() {
		a.summarize()
		return nil
	}
	if err := a.writeTolerances(ctx); err != nil {
		return err
	}
	return a.writeNodes(ctx)
}

func (n *network) solve(ctx context.Context) (*flow.Solution, error) {
	defer n.run.Monitor.Start("solve", 0).End()
	solution, err := flow.Solve(ctx, n.problem)
	return solution, n.explain(err)
}

func (n *network) check(ctx context.Context) (*flow.Solution, error) {
	given, err := n.readFlows(ctx)
	if err != nil {
		return nil, err
	}
	defer n.run.Monitor.Start("check flows", 0).End()
	solution, err := flow.Check(ctx, n.problem, given.flows)
	return solution, n.explainGiven(err, given)
}

// total is the total cost, with every digit if it is whole.
func (a *analysis) total() string {
	if a.WholeCost != nil {
		return a.WholeCost.String()
	}
	return number(a.Cost)
}

func number(x float64) string { return string(column.FormatFloat(nil, x)) }
