package widest

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// analysis is the pairs' routes on an indexed network.
type analysis struct {
	Network
	run    *run.Run
	tables *results.Paths
	routes []widest.Route // by pair
	gates  *widest.Gates
	uses   []widest.Use // by row
}

// Run is the command "widest" on an undirected network with default routes.
func Run(ctx context.Context, r *run.Run) error { return RunOn(ctx, r, Load) }

// RunOn is Run on the network that open gives, once the number of pairs is known.
func RunOn(ctx context.Context, r *run.Run, open func(ctx context.Context, r *run.Run, pairs int) (Network, error)) error {
	pairs, err := load.ReadPairs(ctx, r)
	if err != nil {
		return err
	}
	network, err := open(ctx, r, pairs.Len())
	if err != nil {
		return err
	}
	if err := pairs.Resolve(r, network.Edges.Nodes); err != nil {
		return err
	}
	a := analyse(r, network, pairs)
	if err := a.tables.WritePairs(ctx, a.outcome); err != nil {
		return err
	}
	if err := a.writeEdgesAndTolerances(ctx); err != nil {
		return err
	}
	a.tables.Summarize(a.outcome, a.bottleneck)
	return nil
}

func analyse(r *run.Run, network Network, pairs *load.Pairs) *analysis {
	defer r.Monitor.Start("route pairs", 0).End()
	a := &analysis{Network: network, run: r, tables: results.NewPaths(r, network.Edges, pairs, "width"),
		routes: network.Index.Routes(pairs.Ends)}
	a.tables.WithBottleneck, a.tables.WithBackup = true, true
	if r.Job.Minimax {
		a.tables.ValueName = "largest weight"
	}
	flat.Together(r.Workers,
		func() { a.uses = a.Index.Uses(a.routes, pairs.Demand) },
		func() { a.gates = a.Index.Gates(a.routes) })
	return a
}

func (a *analysis) outcome(i int) results.Outcome {
	route := &a.routes[i]
	return results.Outcome{Value: route.Width, Hops: int(route.Hops), Bottleneck: route.Bottleneck}
}

func (a *analysis) bottleneck(i int) kernels.Edge {
	steps := a.Index.Steps(&a.routes[i], nil)
	return steps[slices.IndexFunc(steps, func(step kernels.RangedEdge) bool { return step.Row == a.routes[i].Bottleneck })].Edge
}

func (a *analysis) writeEdgesAndTolerances(ctx context.Context) error {
	layout := a.run.Job.Layout
	if layout == "none" || !a.run.Writes() {
		return a.writeEdges(ctx, nil)
	}
	found := a.newFindings(layout == "dense")
	defer found.rivals.Close()
	if err := a.writeEdges(ctx, found); err != nil {
		return err
	}
	found.rivals.Finish()
	if layout == "dense" {
		return a.tables.WriteDense(ctx, a.outcome, found.fetch, found.listLimited)
	}
	return a.tables.WriteSparse(ctx, found.sparseRows, found.fetch, found.appendSparse)
}
