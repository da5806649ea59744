package stages

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/routes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/saved"
	"github.com/edgetol/edgetol/stages/internal/trees"
	"github.com/edgetol/edgetol/stages/internal/widest"
)

func runWidest(ctx context.Context, r *run.Run) error {
	searches := r.Job.Directed || r.Job.Routes != "" || r.Job.Route == routes.FewestHops
	switch {
	case searches && r.Job.Index != "":
		return fault.Input("an index knows only the default routes of an undirected network; with --directed, --routes or --route fewest-hops, give --edges in place of --index")
	case searches:
		return routes.Widest.Run(ctx, r)
	case r.Job.Index != "":
		return widest.RunOn(ctx, r, saved.Network)
	}
	return widest.Run(ctx, r)
}

func treeOptions(more ...string) []string {
	return analysisOptions(slices.Concat(more, []string{"layout", "factors", "merge-parallel"})...)
}

var pathCommands = []Command{{
	Name:    "widest",
	Summary: "tolerances of widest (bottleneck) routes",
	Details: `For each pair, finds the route whose narrowest edge is widest. Then gives, for each edge, how far its
weight can fall or rise before that route stops being the widest.

The route is the pair's path in the maximum spanning forest, which is by far the quickest to find. With
--route fewest-hops, and always with --directed, it is the widest route with the fewest edges.

Examples:
  edgetol widest --edges links.csv --from Aberdeen --to London
  edgetol widest --edges edges.parquet --pairs pairs.csv --out result
  edgetol widest --edges links.csv --pairs pairs.csv --routes routes-in-use.csv
  edgetol widest --edges 'lake/edges/*.parquet' --weight-col gbps --pairs pairs.csv \
      --layout dense --format arrow --memory-limit 1GiB --out result`,
	Options: pathOptions("minimax", "directed", "routes", "route", "index"),
	run:     runWidest,
}, {
	Name:    "shortest",
	Summary: "tolerances of shortest routes",
	Details: `For each pair, finds the route of least total length. Then gives, for each edge, how far its length can
fall or rise before that route stops being the shortest. Lengths are 0 or more.

Examples:
  edgetol shortest --edges roads.csv --from Aberdeen --to London
  edgetol shortest --directed --edges rome.gr --pairs pairs.csv --out result
  edgetol shortest --edges roads.csv --weight-col minutes --pairs pairs.csv --routes routes-in-use.csv`,
	Options: pathOptions("directed", "routes"),
	run:     routes.Shortest.Run,
}, {
	Name:    "reliable",
	Summary: "tolerances of most reliable routes",
	Details: `For each pair, finds the route with the largest product of reliabilities. Then gives, for each edge, how far
its reliability can fall or rise before that route stops being the best. Reliabilities are above 0 and at most 1.

Examples:
  edgetol reliable --edges links.csv --weight-col uptime --from Aberdeen --to London
  edgetol reliable --directed --factors --edges links.parquet --pairs pairs.csv --out result`,
	Options: pathOptions("directed", "routes"),
	run:     routes.Reliable.Run,
}, {
	Name:    "mst",
	Summary: "tolerances of the minimum or maximum spanning tree",
	Details: `Finds the lightest set of edges that connects all that can be connected. Then gives, for each edge, how far its
weight can fall or rise before that tree stops being the lightest, and which edge it would swap with.

Examples:
  edgetol mst --edges cables.csv
  edgetol mst --max --edges edges.parquet --weight-col gbps --out result`,
	Options: treeOptions("max"),
	run:     trees.Spanning,
}, {
	Name:    "spt",
	Summary: "tolerances of a shortest-path tree",
	Details: `Finds the shortest route from one node to every other. Then gives, for each edge, how far its length can fall
or rise before any of those routes stops being the shortest, and which edge it would swap with.

Examples:
  edgetol spt --edges roads.csv --from London
  edgetol spt --directed --edges rome.gr --from 1 --out result`,
	Options: treeOptions("from", "directed"),
	run:     trees.Paths,
}}
