package stages

import (
	"context"

	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/saved"
	"github.com/edgetol/edgetol/stages/internal/widest"
)

func runWidest(ctx context.Context, r *run.Run) error {
	if r.Job.Index != "" {
		return widest.RunOn(ctx, r, saved.Network)
	}
	return widest.Run(ctx, r)
}

var pathCommands = []Command{{
	Name:    "widest",
	Summary: "tolerances of widest (bottleneck) routes",
	Details: `For each pair, finds the route whose narrowest edge is widest. Then gives, for each edge, how far its
weight can fall or rise before that route stops being the widest.

Examples:
  edgetol widest --edges links.csv --from Aberdeen --to London
  edgetol widest --edges edges.parquet --pairs pairs.csv --out result
  edgetol widest --edges 'lake/edges/*.parquet' --weight-col gbps --pairs pairs.csv \
      --layout dense --format arrow --memory-limit 1GiB --out result`,
	Options: pathOptions("minimax", "index"),
	run:     runWidest,
}}
