package stages

import (
	"slices"

	"github.com/edgetol/edgetol/stages/internal/sweep"
)

var sweepCommands = []Command{{
	Name:    "sweep",
	Summary: "what-if scenarios: which pairs gain or lose if edges fail or change",
	Details: `For each scenario, gives the pairs whose value changes or whose route stops being best. The outcomes are
exact, however many edges change at once. A change is fail, or set, add or scale with a value.

The scenarios come from one of --scenarios, --each-edge, --each-node and --monte-carlo.
--layout none writes the totals without the outcomes.

Examples:
  edgetol sweep --edges links.csv --pairs pairs.csv --each-edge fail
  edgetol sweep --edges links.csv --pairs pairs.csv --scenarios plans.csv --out result
  edgetol sweep --edges roads.csv --pairs pairs.csv --analysis shortest --each-edge scale=0.5,2
  edgetol sweep --edges links.csv --pairs pairs.csv --monte-carlo 10000 --failure-rate 0.01 --seed 7`,
	Options: sweepOptions(),
	run:     sweep.Run,
}}

// sweepOptions leaves out --baseline, as sweeps cannot be compared.
func sweepOptions() []string {
	options := analysisOptions(slices.Concat(pairOptions, []string{"analysis", "minimax", "directed", "routes", "route", "merge-parallel",
		"scenarios", "each-edge", "each-node", "monte-carlo", "failure-rate", "failure-col", "seed", "all-rows", "only-effects", "layout"})...)
	return slices.DeleteFunc(options, func(name string) bool { return name == "baseline" })
}
