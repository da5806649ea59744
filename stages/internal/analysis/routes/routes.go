// Package routes runs the analyses that search for each pair's route: shortest, reliable, and widest where the routes
// are directed, given, or of fewest hops.
package routes

import (
	"context"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// Shortest declares the command "shortest".
var Shortest = analysis.Analysis{
	Name:    "shortest",
	Summary: "tolerances of shortest routes",
	Details: `For each pair, finds the route of least total length. Then gives, for each edge, how far its length can
fall or rise before that route stops being the shortest. Lengths are 0 or more.

Examples:
  edgetol shortest --edges roads.csv --from Aberdeen --to London
  edgetol shortest --directed --edges rome.gr --pairs pairs.csv --out result
  edgetol shortest --edges roads.csv --weight-col minutes --pairs pairs.csv --routes routes-in-use.csv`,
	Options:     analysis.RouteOptions("directed", "routes"),
	Problem:     analysis.Shortest,
	Variants:    []string{"directed"},
	Alerts:      analysis.RouteAlerts("length"),
	Distributed: true,
	Prepare:     Prepare,
}

// Reliable declares the command "reliable".
var Reliable = analysis.Analysis{
	Name:    "reliable",
	Summary: "tolerances of most reliable routes",
	Details: `For each pair, finds the route with the largest product of reliabilities. Then gives, for each edge, how far
its reliability can fall or rise before that route stops being the best. Reliabilities are above 0 and at most 1.

Examples:
  edgetol reliable --edges links.csv --weight-col uptime --from Aberdeen --to London
  edgetol reliable --directed --factors --edges links.parquet --pairs pairs.csv --out result`,
	Options:     analysis.RouteOptions("directed", "routes"),
	Problem:     analysis.Reliable,
	Variants:    []string{"directed"},
	Alerts:      analysis.RouteAlerts("reliability"),
	Distributed: true,
	Prepare:     Prepare,
}

// Prepare is that of any analysis of routes. The problem's objective chooses the kernel.
func Prepare(ctx context.Context, env *analysis.Env) (analysis.Work, error) {
	search, err := NewSearch(ctx, env)
	if err != nil {
		return analysis.Work{}, err
	}
	return analysis.Work{Edges: search.Needs(), Run: func(ctx context.Context) (*load.Edges, error) {
		if err := search.Load(ctx, search.Needs()); err != nil {
			return nil, err
		}
		return search.Network.Table, search.solveAndWrite(ctx)
	}}, nil
}

func (p *Search) solveAndWrite(ctx context.Context) (err error) {
	found := p.newAnswers()
	defer found.close()
	if p.env.Cluster.Active() {
		err = found.solveOnCluster(ctx)
	} else {
		err = p.Solve(ctx, p.Order(), found.keep)
	}
	if err != nil {
		return err
	}
	return found.write(ctx)
}
