package sweep

import (
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis/routes"
	"github.com/edgetol/edgetol/stages/spec"
)

func checkOptions(job *spec.Job) error {
	sources := 0
	for _, given := range []bool{job.Scenarios != "", job.EachEdge != "", job.EachNode != "", job.EachGroup != "", job.MonteCarlo > 0} {
		if given {
			sources++
		}
	}
	hasGroups, changes := job.Groups+job.GroupCol != "", strings.TrimSpace(job.EachEdge+job.EachNode+job.EachGroup)
	switch hasOdds := job.FailureRate != 0 || job.FailureCol+job.MTBFCol+job.MTTRCol != ""; {
	case job.MonteCarlo == 0 && (hasOdds || job.Seed != 0):
		return fault.Input("--failure-rate, --failure-col, --mtbf-col, --mttr-col and --seed are for random scenarios; say how many with --monte-carlo N")
	case sources != 1:
		return fault.Input("give the scenarios in one way: --scenarios TABLE, --each-edge fail, --each-node fail, --each-group fail or --monte-carlo N")
	case job.EachGroup != "" && !hasGroups:
		return fault.Input("--each-group needs the groups; give --groups TABLE or --group-col COLUMN")
	case hasGroups && job.EachEdge+job.EachNode != "":
		return fault.Input("--each-edge and --each-node do not use groups; try each group with --each-group, or leave the groups out")
	case job.Depth > 2:
		return fault.Input("--depth %d is too deep; give 1 or 2, or draw more failures at once with --monte-carlo", job.Depth)
	case job.Depth == 2 && !strings.EqualFold(changes, verbNames[fail]):
		return fault.Input("--depth 2 finds double failures; give it with --each-edge fail, --each-node fail or --each-group fail")
	case job.CapacityCol != "" && !job.Loads:
		return fault.Input("--capacity-col is for --loads; add that, or choose the weight with --weight-col")
	case job.Loads && job.Analysis != "shortest":
		return fault.Input("--loads routes demand over shortest routes; add --analysis shortest")
	case job.Loads && job.Routes != "":
		return fault.Input("--loads splits demand over all shortest routes, not over given ones; leave out --routes")
	case job.MergeParallel != "" && len(extraColumns(job)) > 0:
		return fault.Input("merged edges have no one %s; leave out --merge-parallel", strings.ReplaceAll(extraColumns(job)[0].Name, "_", " "))
	case job.Analysis != "widest" && job.Minimax:
		return fault.Input("--minimax is a kind of widest route; leave out --minimax or --analysis %s", job.Analysis)
	case job.Analysis != "widest" && job.Route == routes.FewestHops:
		return fault.Input("--route chooses among widest routes; leave it out with --analysis %s", job.Analysis)
	case job.AllRows && job.Layout == "none":
		return fault.Input("--layout none writes no outcomes, and --all-rows all of them; leave out one")
	}
	return nil
}
