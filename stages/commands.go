package stages

import (
	"slices"

	"github.com/edgetol/edgetol/stages/internal/gen"
)

// Groups of options that commands share.
var (
	pairOptions    = []string{"pairs", "from", "to", "pair-src-col", "pair-dst-col"}
	readingOptions = []string{"on-bad-row", "csv-separator", "csv-decimal", "csv-encoding", "csv-header"}
	edgeOptions    = slices.Concat([]string{"edges", "src-col", "dst-col", "weight-col", "id-col", "partition", "input-format"}, readingOptions)
	outputOptions  = []string{"out", "format", "overwrite", "csv-raw", "parquet-encoding"}
	machineOptions = []string{"workers", "memory-limit", "quiet", "log-format"}
)

// analysisOptions returns what every analysis takes, and some more.
func analysisOptions(more ...string) []string {
	return slices.Concat(edgeOptions, outputOptions, machineOptions, reportingOptions, more)
}

// pathOptions returns what every analysis of pairs takes, and some more.
func pathOptions(more ...string) []string {
	return analysisOptions(slices.Concat(pairOptions, []string{"layout", "factors", "merge-parallel"}, more)...)
}

// Commands lists the commands, in the order of the help.
func Commands() []Command {
	return slices.Concat(pathCommands, flowCommands, sweepCommands, indexCommands, reportCommands, []Command{genCommand})
}

var genCommand = Command{
	Name:    "gen",
	Summary: "write a seeded synthetic network and pairs",
	Details: `Writes the tables DIR/edges and DIR/pairs. The shape "random" is a cycle through all nodes, then random edges.

Examples:
  edgetol gen random --node-count 100000 --pair-count 100 --out net
  edgetol widest --edges net/edges --pairs net/pairs
  edgetol gen grid --node-count 10000 --distinct 8 --format csv --out grid`,
	Options: slices.Concat(outputOptions, machineOptions, schedulingOptions,
		[]string{"shape", "node-count", "edge-count", "pair-count", "distinct", "sorted", "both-ways", "text-ids", "seed"}),
	Argument: "shape",
	run:      gen.Run,
}
