// Package sweep runs what-if scenarios: from a table, one for each edge or node, or drawn at random.
package sweep

import (
	"context"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/routes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// scenarios are numbered from 0, and each is a pure function of its number and the network.
type scenarios interface {
	// bind finds the scenarios' edges in a network and checks their changes. The other methods need it first.
	bind(n *network) error
	len() int
	// orders appends what scenario i does.
	orders(i int, list []order) []order
	// fields are the column scenario, then any more that say which it is.
	fields() []column.Field
	// appendName adds some copies of scenario i's name.
	appendName(to *column.Vector, i, copies int)
	// appendFields fills the fields for some scenarios.
	appendFields(columns []column.Vector, list []int)
	// reach says whether some scenario changes several edges, and whether one gives an edge a weight.
	reach() (several, weights bool)
}

// study is a sweep at work.
type study struct {
	run *run.Run
	*network
	scenarios scenarios
	base      *sweep.Base
	found     *findings
}

// Run is the command "sweep".
func Run(ctx context.Context, r *run.Run) error {
	if err := checkOptions(&r.Job); err != nil {
		return err
	}
	s := &study{run: r}
	var err error
	if s.scenarios, err = openScenarios(ctx, r); err != nil {
		return err
	}
	if err := s.loadBase(ctx); err != nil {
		return err
	}
	s.found = s.newFindings()
	defer s.found.Close()
	if err := s.solveAll(ctx); err != nil {
		return err
	}
	s.found.Finish()
	if !r.Writes() {
		return s.summarize()
	}
	for _, write := range []func(context.Context) error{s.writeScenarios, s.writePairs, s.writeDraws} {
		if err := write(ctx); err != nil {
			return err
		}
	}
	return nil
}

func checkOptions(job *spec.Job) error {
	sources := 0
	for _, given := range []bool{job.Scenarios != "", job.EachEdge != "", job.EachNode != "", job.MonteCarlo > 0} {
		if given {
			sources++
		}
	}
	switch hasOdds := job.FailureRate != 0 || job.FailureCol != ""; {
	case job.MonteCarlo == 0 && (hasOdds || job.Seed != 0):
		return fault.Input("--failure-rate, --failure-col and --seed are for random scenarios; say how many with --monte-carlo N")
	case sources != 1:
		return fault.Input("give the scenarios in one way: --scenarios TABLE, --each-edge fail, --each-node fail or --monte-carlo N")
	case job.Analysis != "widest" && job.Minimax:
		return fault.Input("--minimax is a kind of widest route; leave out --minimax or --analysis %s", job.Analysis)
	case job.Analysis != "widest" && job.Route == routes.FewestHops:
		return fault.Input("--route chooses among widest routes; leave it out with --analysis %s", job.Analysis)
	case job.AllRows && job.Layout == "none":
		return fault.Input("--layout none writes no outcomes, and --all-rows all of them; leave out one")
	}
	return nil
}

// openScenarios does what needs no network, so that a mistake shows at once.
func openScenarios(ctx context.Context, r *run.Run) (scenarios, error) {
	switch job := &r.Job; {
	case job.Scenarios != "":
		return readListed(ctx, r)
	case job.EachEdge != "":
		return newEach("--each-edge", job.EachEdge, false)
	case job.EachNode != "":
		return newEach("--each-node", job.EachNode, true)
	default:
		return newDraws(job)
	}
}
