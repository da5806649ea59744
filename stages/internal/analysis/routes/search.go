package routes

import (
	"context"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
	"github.com/edgetol/edgetol/kernels/shortest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// The memory that the kernels and this package need at their peak.
const (
	bytesPerEdge       = 56
	bytesPerPair       = 128
	forestBytesPerNode = 160
	solverBytesPerNode = 128
	// With less than this to spare, no table that speeds up searches would fit.
	leastTableBytesPerEdge = 64
)

// NoTables is the TableBytes of a search without tables, since 0 would ask for the kernel's default.
const NoTables = 1

// Search is a job's network and pairs, for finding each pair's route with a search of its own.
// Once it is loaded, only DropTables changes it.
type Search struct {
	Network *load.Network
	Pairs   *load.Pairs
	// Ends are the pairs' ends among the nodes of Network.Arcs.
	Ends []kernels.Pair
	// TableBytes is the memory that is set aside for the tables with which a kernel speeds up many pairs.
	TableBytes int64
	// NoRivals, if set before Load, says that the answers need no rivals.
	NoRivals bool

	env   *analysis.Env
	given *givenRoutes // nil without --routes
	// One of these is set.
	lengths *shortest.Network
	widths  *bottleneck.Network
}

// NeedSearch reports whether a job's routes must be searched for, since the widest-path index does not have them.
func NeedSearch(env *analysis.Env) bool {
	return env.Problem.Objective.Combine != analysis.Bottleneck || env.Problem.Directed || env.NeedsArcs ||
		env.Job.Routes != "" || env.Job.Route == FewestHops
}

// NewSearch reads the job's pairs, and its routes if those are given.
func NewSearch(ctx context.Context, env *analysis.Env) (p *Search, err error) {
	p = &Search{env: env}
	if p.Pairs, err = env.ReadPairs(ctx); err == nil && env.Job.Routes != "" {
		p.given, err = readRoutes(ctx, env.Run)
	}
	return p, err
}

// Load reads the edges as Needs says, or with further columns, and prepares the network for searching.
func (p *Search) Load(ctx context.Context, needs load.EdgeSpec) (err error) {
	if p.Network, err = p.env.ReadNetwork(ctx, needs); err != nil {
		return err
	}
	p.Network.CountComponents()
	if err := p.env.ResolvePairs(p.Network.Table, needs); err != nil {
		return err
	}
	if p.Ends = p.Network.Arcs.Pairs(p.Pairs.Ends); p.given != nil {
		if !p.given.edge.byID {
			p.Network.Table.WarnOfOwnNumbers(p.env.Run, p.given.rows.Location)
		}
		if err := p.given.resolve(p.Pairs, p.Network); err != nil {
			return err
		}
	}
	if p.TableBytes = p.spare() / 3; p.TableBytes <= leastTableBytesPerEdge*int64(len(p.Network.Arcs.Src)) {
		p.TableBytes = NoTables
	}
	return p.prepareKernel(ctx)
}

// DropTables frees the memory that is set aside for tables. The answers stay the same.
func (p *Search) DropTables(ctx context.Context) error {
	p.TableBytes, p.lengths, p.widths = NoTables, nil, nil
	return p.prepareKernel(ctx)
}

// Needs says what the edge table must hold, and how much memory one solver and all the rest take.
func (p *Search) Needs() load.EdgeSpec {
	spec := p.env.EdgeSpec()
	spec.BytesPerNode, spec.BytesPerEdge, spec.Bytes = solverBytesPerNode, bytesPerEdge, bytesPerPair*int64(p.Pairs.Len())
	if p.hasForests() {
		spec.BytesPerNode += forestBytesPerNode
	}
	return p.env.WithArcs(spec)
}

func (p *Search) combines(how analysis.Combine) bool { return p.env.Problem.Objective.Combine == how }

// hasForests reports whether the kernel builds spanning forests or, before the network is loaded, whether it may.
func (p *Search) hasForests() bool {
	if p.Network == nil {
		return p.combines(analysis.Bottleneck) && (!p.env.Problem.Directed || p.env.NeedsArcs)
	}
	return p.combines(analysis.Bottleneck) && !p.Network.Arcs.Directed
}

// spare returns the memory that is left beside those needs and the tables.
func (p *Search) spare() int64 {
	needs, n := p.Needs(), p.Network
	return max(p.env.Spare(n.Table.Bytes()+p.TableBytes+needs.Bytes+needs.BytesPerNode*int64(n.Nodes)+needs.BytesPerEdge*int64(len(n.Src))), 0)
}

func (p *Search) prepareKernel(ctx context.Context) (err error) {
	env, arcs := p.env, p.Network.Arcs
	defer env.Monitor.Start("prepare network", 0).End()
	if p.combines(analysis.Bottleneck) {
		p.widths, err = bottleneck.Prepare(ctx, arcs.Network, bottleneck.Options{
			Directed: arcs.Directed, Minimax: env.Problem.Objective.LessIsBetter, ForestRoutes: env.Job.Route != FewestHops,
			Workers: env.Workers, SpareBytes: p.TableBytes})
		return err
	}
	p.lengths, err = shortest.Prepare(arcs.Network, shortest.Options{
		Directed: arcs.Directed, Reliable: p.combines(analysis.Product), Pairs: p.Ends, Workers: env.Workers, SpareBytes: p.TableBytes,
		NoRivals: p.NoRivals})
	if err != nil {
		return fault.Input("%s: %w", p.Network.Table.Location, err)
	}
	return nil
}

// Lengths returns the network as package shortest has prepared it, or nil for widest routes.
func (p *Search) Lengths() *shortest.Network { return p.lengths }

// FewestHops is the value of --route that asks for the widest route with the fewest edges.
const FewestHops = "fewest-hops"

type solver interface {
	Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error)
}

func (p *Search) newSolver() solver {
	if p.widths != nil {
		return p.widths.NewSolver()
	}
	return p.lengths.NewSolver()
}
