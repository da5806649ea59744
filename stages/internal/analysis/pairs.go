package analysis

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/spec"
)

// EdgesLayout is the value of --layout that writes only the edges table.
const EdgesLayout = "edges"

// bytesPerListedPair is the most that any analysis holds for a pair, beside its names and its route.
const bytesPerListedPair = 224

// SettleLayout makes the edges layout the default for all pairs.
func (a *Analysis) SettleLayout(job *spec.Job) {
	if job.Layout == "" && a.Takes("layout") && a.Problem(job).Tables.Shape == Routes && load.AsksForAllPairs(job) {
		job.Layout = EdgesLayout
	}
}

func (env *Env) checkLayout() error {
	if env.Job.Layout == EdgesLayout && env.Problem.Tables.Shape != Routes {
		return fault.Input("%s has no edges table, so it cannot have --layout edges; use sparse, dense or none", env.Job.Command)
	}
	return nil
}

// ReadPairs reads the job's pairs, or the description of a set of them. Do it before the edges, so that a mistake shows
// at once.
func (env *Env) ReadPairs(ctx context.Context) (pairs *load.Pairs, err error) {
	env.Pairs, err = load.ReadPairs(ctx, env.Run)
	return env.Pairs, err
}

// ResolvePairs finds the pairs' ends in a network that was read as needs says. A set of pairs is listed now.
func (env *Env) ResolvePairs(edges *load.Edges, needs load.EdgeSpec) error {
	if env.Pairs.Set == nil {
		return env.Pairs.Resolve(env.Run, edges)
	}
	held := edges.Bytes() + needs.BytesPerNode*int64(edges.Nodes.Len()) + needs.BytesPerEdge*int64(edges.Len())
	return env.Pairs.List(env.Run, edges, env.Problem.Directed, held, bytesPerListedPair)
}

// inLayout returns the names without those of the tables that a layout does not write.
func inLayout(names []string, layout string) []string {
	return slices.DeleteFunc(names, func(name string) bool {
		return (layout == "none" && name == "tolerances") || (layout == EdgesLayout && name != "edges")
	})
}
