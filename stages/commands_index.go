package stages

import (
	"slices"

	"github.com/edgetol/edgetol/stages/internal/saved"
)

var indexCommands = []Command{{
	Name:    "index",
	Summary: "save the widest-path index of a network",
	Details: `The index answers for any pairs, without the edge table and without being built again.

Examples:
  edgetol index --edges edges.parquet --out net.index
  edgetol widest --index net.index --pairs pairs.csv --out result
  edgetol query --index net.index --pairs pairs.csv --edge 17`,
	Options: slices.Concat(edgeOptions, machineOptions, schedulingOptions, []string{"minimax", "merge-parallel", "out", "overwrite"}),
	run:     saved.Write,
}, {
	Name:    "query",
	Summary: "ask a saved index for single edges' tolerances",
	Details: `Prints pair,edge,lower,upper as CSV, with a row for each pair that has a route. A whole number names an
edge by its row, and other text by its edge_id; use --by id for ids that are numbers.

Examples:
  edgetol query --index net.index --pairs pairs.csv --edge 17
  cut -d, -f1 suspects.csv | edgetol query --index net.index --from A --to B --by id`,
	Options: slices.Concat(pairOptions, readingOptions, machineOptions, []string{"index", "edge", "by"}),
	run:     saved.Query,
}}
