package stages

import "github.com/edgetol/edgetol/stages/internal/flow"

var flowCommands = []Command{{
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
	Options: analysisOptions("supplies", "flows", "factors"),
	run:     flow.Run,
}}
