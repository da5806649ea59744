// Package widest declares the main job: the tolerances of widest routes. It runs it on the index where it can, which is
// for the default routes of an undirected network, and otherwise has package routes search for each pair.
package widest

import (
	"context"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/index"
	"github.com/edgetol/edgetol/stages/internal/analysis/routes"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// Analysis declares the command "widest".
var Analysis = analysis.Analysis{
	Name:    "widest",
	Summary: "tolerances of widest (bottleneck) routes",
	Details: `For each pair, finds the route whose narrowest edge is widest. Then gives, for each edge, how far its
weight can fall or rise before that route stops being the widest.

The route is the pair's path in the maximum spanning forest, which is by far the quickest to find. With
--route fewest-hops, and always with --directed, it is the widest route with the fewest edges.

With no pairs given, every two nodes count, however many that makes, and the result is the edges table.

Examples:
  edgetol widest --edges links.csv
  edgetol widest --edges links.csv --from Aberdeen --to London
  edgetol widest --edges edges.parquet --pairs pairs.csv --out result
  edgetol widest --edges links.csv --pairs pairs.csv --routes routes-in-use.csv
  edgetol widest --edges 'lake/edges/*.parquet' --weight-col gbps --pairs pairs.csv \
      --layout dense --format arrow --memory-limit 1GiB --out result`,
	Options:     analysis.RouteOptions("minimax", "directed", "routes", "route", "index"),
	Problem:     analysis.Widest,
	Variants:    []string{"directed", "minimax"},
	Alerts:      analysis.RouteAlerts("width"),
	Distributed: true,
	Prepare:     prepare,
}

func prepare(ctx context.Context, env *analysis.Env) (work analysis.Work, err error) {
	switch searches := routes.NeedSearch(env); {
	case searches && env.Job.Index != "":
		return work, fault.Input("an index knows only the default routes of an undirected network; " +
			"with --directed, --routes or --route fewest-hops, give --edges in place of --index")
	case searches:
		return routes.Prepare(ctx, env)
	}
	pairs, err := env.ReadPairs(ctx)
	if err != nil {
		return work, err
	}
	unlisted := load.AsksForAllPairs(&env.Job) && env.Job.Layout == analysis.EdgesLayout
	if unlisted {
		pairs.Set.Unlisted = true
	}
	open := func(ctx context.Context) (index.Indexed, error) { return index.Build(ctx, env, pairs.Len()) }
	if env.Job.Index != "" {
		saved, err := index.Find(ctx, env)
		if err != nil {
			return work, err
		}
		open = func(ctx context.Context) (index.Indexed, error) {
			err := saved.Open(ctx, env.Run, pairs.Len())
			return saved.Indexed, err
		}
	}
	return analysis.Work{Edges: index.Needs(env, pairs.Len()), Run: func(ctx context.Context) (*load.Edges, error) {
		network, err := open(ctx)
		if err != nil {
			return nil, err
		}
		if unlisted {
			return network.Edges, analyseAllPairs(ctx, env, network, pairs.Set)
		}
		return network.Edges, analyse(ctx, env, network, pairs)
	}}, nil
}

func analyse(ctx context.Context, env *analysis.Env, network index.Indexed, pairs *load.Pairs) error {
	if err := env.ResolvePairs(network.Edges, index.Needs(env, 0)); err != nil {
		return err
	}
	a := routePairs(env, network, pairs)
	if err := a.tables.WritePairs(ctx, a.outcome); err != nil {
		return err
	}
	return a.writeEdgesAndTolerances(ctx)
}

// routed is the pairs' routes on an indexed network.
type routed struct {
	index.Indexed
	env    *analysis.Env
	tables *tables.Routes
	routes []widest.Route // by pair
	gates  *widest.Gates
	// zeroed is set if some way round has no positive width. emptyOver counts, by row, the routes that have none.
	zeroed    bool
	emptyOver map[int64]int32
	uses      []widest.Use     // by row
	worst     []widest.Failure // by pair
}

func routePairs(env *analysis.Env, network index.Indexed, pairs *load.Pairs) *routed {
	defer env.Monitor.Start("route pairs", 0).End()
	a := &routed{Indexed: network, env: env, tables: tables.NewRoutes(env, network.Edges, pairs), routes: network.Index.Routes(pairs.Ends)}
	a.tables.WithBackup = true
	flat.Together(env.Workers,
		func() { a.uses = a.Index.Uses(a.routes, pairs.Demand) },
		func() { a.gates = a.Index.Gates(a.routes) },
		func() { a.worst = a.Index.Failures(a.routes) })
	a.findZeros()
	index.Recycle(a.Edges)
	return a
}

func (a *routed) outcome(i int) tables.Outcome {
	route, worst := &a.routes[i], a.worst[i]
	return tables.Outcome{Value: route.Width, Hops: int(route.Hops), Bottleneck: route.Bottleneck, Zeroed: a.zeroed,
		Worst: tables.Failure{Row: worst.Row, Value: worst.Width, Cuts: worst.Cuts}}
}

func (a *routed) writeEdgesAndTolerances(ctx context.Context) error {
	layout := a.env.Job.Layout
	if layout == "none" || layout == analysis.EdgesLayout || !a.env.Out.Wants("tolerances") {
		return a.writeEdges(ctx, nil)
	}
	found := a.newRivals(layout == "dense")
	defer found.byGate.Close()
	if err := a.writeEdges(ctx, found); err != nil {
		return err
	}
	found.byGate.FinishOn(a.env.Workers)
	index.Recycle(a.Edges)
	if layout == "dense" {
		return a.tables.WriteDense(ctx, a.outcome, found.fetch, found.listLimited)
	}
	return a.tables.WriteSparse(ctx, found.sparseRows, found.fetch, found.appendSparse)
}
