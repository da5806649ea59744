// Package analysis says what an analysis is. Each package below it, but tables, declares one or a few.
//
// Loading, planning, the cluster, changes, alerts and the page read an analysis's declaration, and never its name.
package analysis

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Analysis is the declaration of a command.
type Analysis struct {
	Name string
	// Summary is a line for the list of commands. Details, with examples, is for the command's own help.
	Summary, Details string
	// Options are the names of the options that it takes. Argument, if any, is the one that needs no flag.
	Options  []string
	Argument string

	// Problem says what a job asks for. It is nil for a command that reads no edge table.
	Problem func(job *spec.Job) Problem
	// Variants are the switches that make it another problem. Results that differ in one cannot be compared.
	Variants []string
	// Alerts are the subjects that rules may have: some of the constants, and the Subject of its Objective.
	Alerts []string
	// WritesIndex is set if --out gets an index, and not a result.
	WritesIndex bool
	// Distributed is set if its work is made of steps that a cluster can share out. Otherwise it is a single task.
	Distributed bool

	// Prepare does what is quick, so that a mistake shows at once: it checks the options, and reads the small tables.
	// It writes nothing, and a dry run ends with it.
	Prepare func(ctx context.Context, env *Env) (Work, error)
}

// Takes reports whether the analysis has an option.
func (a *Analysis) Takes(option string) bool { return slices.Contains(a.Options, option) }

// Work is what is left of a job once it is prepared.
type Work struct {
	// Edges says what it needs of the edge table, and how much memory it takes beside that.
	Edges load.EdgeSpec
	// Run writes the tables. It returns the edges that it has read, if any, for comparing them
	// with a baseline.
	Run func(ctx context.Context) (*load.Edges, error)
}

// Env is what an analysis works with. It hands the parts on to the code that needs them.
type Env struct {
	*run.Run
	Problem Problem
	Out     *result.Writer
	// Pairs is set by ReadPairs.
	Pairs *load.Pairs
	// Cluster is nil on one machine.
	Cluster *distribute.Member
	// Summary is for what a command without tables has to say. It is discarded when the job writes a result.
	Summary io.Writer

	// NeedsArcs is set if the edge tables say that routes depend on directions, or may not pass some nodes.
	NeedsArcs bool

	twinAdvice string
	// directed is what the options say. Problem.Directed follows the network, once that is loaded.
	directed, ways bool
}

// Begin looks at the headers of the edge tables, and prepares the analysis. A dry run reads no more than their starts.
func (a *Analysis) Begin(ctx context.Context, env *Env, dryRun bool) (work Work, err error) {
	if err := env.checkLayout(); err != nil {
		return work, err
	}
	if env.ways && env.Job.Edges != "" && env.Job.Index == "" {
		if env.NeedsArcs, err = load.NeedsArcs(ctx, env.Run, env.EdgeSpec(), dryRun); err != nil {
			// A mistake in the options, or in a small table, comes first.
			_, earlier := a.Prepare(ctx, env)
			return work, cmp.Or(earlier, err)
		}
	}
	return a.Prepare(ctx, env)
}

// ReadNetwork reads the edges into flat arrays, and makes the Problem that of the network as it turns out.
func (env *Env) ReadNetwork(ctx context.Context, needs load.EdgeSpec) (*load.Network, error) {
	network, err := load.ReadNetwork(ctx, env.Run, needs)
	if err == nil {
		env.Problem.Directed = network.Table.Record.Direction != run.Undirected
	}
	return network, err
}

// NewEnv returns the environment for a run of the analysis. staging is nil if the run writes nothing.
func (a *Analysis) NewEnv(r *run.Run, staging *storage.Staging, cluster *distribute.Member) *Env {
	env := &Env{Run: r, Out: result.NewWriter(r, a.Format(), staging, cluster), Cluster: cluster, Summary: io.Discard}
	if staging == nil && r.Job.Stdout != nil {
		env.Summary = r.Job.Stdout
	}
	if a.Problem == nil {
		return env
	}
	env.Problem, env.twinAdvice = a.Problem(&r.Job), "--merge-parallel max"
	if env.Problem.Objective.LessIsBetter {
		env.twinAdvice = "--merge-parallel min"
	}
	if env.directed, env.ways = env.Problem.Directed, a.Takes("directed"); env.ways {
		env.twinAdvice += " (or --directed)"
	}
	return env
}

// Format returns the format of what the analysis writes.
func (a *Analysis) Format() string {
	if a.WritesIndex {
		return result.IndexFormat
	}
	return result.Format
}

// EdgeSpec returns what the problem asks of the edge table. The analysis adds its memory, and any further columns.
func (env *Env) EdgeSpec() load.EdgeSpec {
	return load.EdgeSpec{Weight: env.Problem.Weight, Directed: env.directed, Ways: env.ways, TwinAdvice: env.twinAdvice}
}

// WithArcs adds to what an analysis needs for each edge the memory for searching arcs, if it must.
func (env *Env) WithArcs(needs load.EdgeSpec) load.EdgeSpec {
	if env.NeedsArcs {
		needs.BytesPerEdge = 2*needs.BytesPerEdge + load.ArcBytesPerEdge
	}
	return needs
}

// Result is a result whose tables can be read, with the declaration of the analysis that made it.
type Result struct {
	stored.Result
	Problem
	Analysis *Analysis
}

// Describe joins the declaration to one of its results.
func (a *Analysis) Describe(r stored.Result) Result {
	if a.Problem == nil {
		return Result{Result: r, Analysis: a}
	}
	problem := a.Problem(new(r.Manifest.Job()))
	if network := r.Manifest.Network(); network != nil {
		problem.Directed = network.Direction != run.Undirected
	}
	return Result{r, problem, a}
}

// EdgeSpec returns how the job that made the result read its edges.
func (r Result) EdgeSpec() load.EdgeSpec {
	return load.EdgeSpec{Weight: r.Weight, Directed: r.Analysis.Problem(new(r.Manifest.Job())).Directed, Ways: r.Analysis.Takes("directed")}
}

// Network describes the edge table, or the index that stood for it.
func (r Result) Network() run.InputRecord {
	input, found := r.Input("edges")
	if !found {
		input, _ = r.Input("index")
	}
	return input
}

// CarriesNothing reports whether a value is a width of 0 that is as good as no route.
func (r *Result) CarriesNothing(value float64) bool { return value == 0 && r.Manifest.ZeroIsCut }

// Connects reports whether a pair with this status and value has a route that carries something. A null value is NaN.
func (r *Result) Connects(status string, value float64) bool {
	return status == result.OK && !math.IsNaN(value) && !r.CarriesNothing(value)
}
