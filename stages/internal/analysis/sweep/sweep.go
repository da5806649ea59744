// Package sweep runs what-if scenarios: from a table, one for each edge, node or group, for two of them, or drawn at random.
package sweep

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/routes"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// scenarios are numbered from 0, and each is a pure function of its number and the network.
type scenarios interface {
	// bind finds the scenarios' edges in a network and checks their changes. The other methods need it first.
	bind(n *baseNetwork) error
	len() int
	// edits appends what scenario i does.
	edits(i int, list []edit) []edit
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
	env *analysis.Env
	*baseNetwork
	scenarios scenarios
	base      *sweep.Base
	found     *records
	// groupRows is nil without --groups, and traffic without --loads.
	groupRows *load.Rows
	traffic   *traffic
	// held is the memory that the network and the base routes take, if they were searched for.
	held int64
}

// Analysis declares the command "sweep".
var Analysis = analysis.Analysis{
	Name:    "sweep",
	Summary: "what-if scenarios: which pairs gain or lose if edges fail or change",
	Details: `For each scenario, gives the pairs whose value changes or whose route stops being best. The outcomes are
exact, however many edges change at once. A change is fail, or set, add or scale with a value.

The scenarios come from one of --scenarios, --each-edge, --each-node, --each-group and --monte-carlo.
--layout none writes the totals without the outcomes.

Examples:
  edgetol sweep --edges links.csv --pairs pairs.csv --each-edge fail
  edgetol sweep --edges links.csv --pairs pairs.csv --scenarios plans.csv --out result
  edgetol sweep --edges roads.csv --pairs pairs.csv --analysis shortest --each-edge scale=0.5,2
  edgetol sweep --edges links.csv --pairs pairs.csv --monte-carlo 10000 --failure-rate 0.01 --seed 7
  edgetol sweep --edges links.csv --pairs pairs.csv --groups ducts.csv --each-group fail
  edgetol sweep --edges links.csv --pairs pairs.csv --each-edge fail --depth 2
  edgetol sweep --edges links.csv --pairs pairs.csv --monte-carlo 1000000 --mtbf-col mtbf --mttr-col mttr
  edgetol sweep --edges links.csv --pairs pairs.csv --analysis shortest --each-edge fail --loads`,
	Options: analysis.Options(slices.Concat(analysis.PairOptions, analysis.PairSetOptions, []string{"analysis", "minimax", "directed", "routes", "route", "merge-parallel",
		"scenarios", "each-edge", "each-node", "monte-carlo", "failure-rate", "failure-col", "seed", "all-rows", "only-effects", "layout",
		"groups", "group-col", "each-group", "depth", "mtbf-col", "mttr-col", "loads", "capacity-col"})...),
	Problem:     problem,
	Alerts:      []string{"width", "length", "reliability", analysis.OnValue, analysis.OnUnreachable, analysis.OnUtilization},
	Distributed: true,
	Prepare:     prepare,
}

// problem is the one that --analysis chooses, with the tables of a sweep.
func problem(job *spec.Job) analysis.Problem {
	p := analysis.Widest(job)
	switch job.Analysis {
	case "shortest":
		p = analysis.Shortest(job)
	case "reliable":
		p = analysis.Reliable(job)
	}
	p.Tables = analysis.Tables{Shape: analysis.Scenarios, Names: tableNames(job), Estimate: func(s analysis.Size) string {
		list := "outcomes: up to " + words.Count(s.Pairs, "row") + " for each scenario"
		if job.Loads {
			list += "; loads: " + s.PerEdge(1)
		}
		return list
	}}
	return p
}

func tableNames(job *spec.Job) []string {
	names := []string{"scenarios", "pairs"}
	if job.Layout != "none" {
		if names = append(names, "outcomes"); job.MonteCarlo > 0 {
			names = append(names, "draws")
		}
	}
	if job.Loads {
		names = append(names, "loads")
	}
	return names
}

func prepare(ctx context.Context, env *analysis.Env) (work analysis.Work, err error) {
	if err := checkOptions(&env.Job); err != nil {
		return work, err
	}
	s := &study{env: env}
	if s.scenarios, err = openScenarios(ctx, env.Run); err != nil {
		return work, err
	}
	if s.groupRows, err = readGroups(ctx, env.Run); err != nil {
		return work, err
	}
	search, err := routes.NewSearch(ctx, env)
	if err != nil {
		return work, err
	}
	needs := s.needs(search)
	return analysis.Work{Edges: needs, Run: func(ctx context.Context) (*load.Edges, error) {
		if err := s.loadBase(ctx, search, needs); err != nil {
			return nil, err
		}
		return s.Table, s.solveAndWrite(ctx)
	}}, nil
}

func (s *study) solveAndWrite(ctx context.Context) error {
	if d, ok := s.scenarios.(*doubles); ok {
		if err := d.find(ctx, s); err != nil {
			return err
		}
	}
	if s.env.Job.Loads {
		if err := s.routeDemand(ctx); err != nil {
			return err
		}
	}
	s.found = s.newRecords()
	defer s.found.close()
	if err := s.solveAll(ctx); err != nil {
		return err
	}
	s.found.byShard.Finish()
	s.found.byPair.Finish()
	for _, write := range []func(context.Context) error{s.writeScenarios, s.writePairs, s.writeDraws, s.writeLoads} {
		if err := write(ctx); err != nil {
			return err
		}
	}
	return nil
}

// openScenarios does what needs no network, so that a mistake shows at once.
func openScenarios(ctx context.Context, r *run.Run) (scenarios, error) {
	job := &r.Job
	if job.Scenarios != "" {
		return readListed(ctx, r)
	}
	for kind, changes := range [...]string{anEdge: job.EachEdge, aNode: job.EachNode, aGroup: job.EachGroup} {
		if changes == "" {
			continue
		}
		e, err := newEach(targetKind(kind), changes)
		if job.Depth == 2 {
			return &doubles{each: e}, err
		}
		return e, err
	}
	return newDraws(job)
}
