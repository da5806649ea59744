package stages

import (
	"slices"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/inspect"
)

var inspectCommand = Command{
	Name:    "inspect",
	Summary: "say what is understood of an edge table",
	Details: `Reads the table as an analysis would, and prints its format, the columns that are used and unused, its nodes, edges
and components, and what often surprises: bad rows, ties, loops, parallel and mirrored rows, and ids that look alike.

Examples:
  edgetol inspect links.csv
  edgetol inspect backbone.graphml --default-weight 1G
  edgetol inspect lines.csv transformers.csv --where 'v_nom >= 220'`,
	Options: slices.Concat(slices.DeleteFunc(slices.Clone(analysis.EdgeOptions), func(name string) bool { return name == "on-bad-row" }),
		[]string{"directed", "merge-parallel"}, analysis.MachineOptions),
	Argument: "edges",
	tool:     inspect.Run,
}
