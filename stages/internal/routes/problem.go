// Package routes runs the analyses that search for each pair: shortest, reliable, and widest where the routes are
// directed, given, or of fewest hops.
package routes

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
	"github.com/edgetol/edgetol/kernels/shortest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/widest"
)

// Analysis says which routes are best.
type Analysis int

// The analyses.
const (
	Shortest Analysis = iota
	Reliable
	Widest
)

// The memory that the kernels and this stage need at their peak.
const (
	bytesPerEdge       = 56
	bytesPerPair       = 128
	forestBytesPerNode = 160
	solverBytesPerNode = 128
)

// Weight describes the analysis's weight column.
func (a Analysis) Weight(r *run.Run) load.Column {
	switch a {
	case Shortest:
		allowed := load.Allowed{Max: math.MaxFloat64, Reason: whyNoLength}
		if r.Job.Factors {
			allowed.Min = math.SmallestNonzeroFloat64
		}
		return load.Column{Synonyms: load.LengthNames, Allowed: allowed}
	case Reliable:
		return load.Column{Synonyms: []string{"reliability", "availability", "probability", "prob", "p"},
			Allowed: load.Allowed{Min: math.SmallestNonzeroFloat64, Max: 1, Reason: whyNoReliability}}
	default:
		return widest.Weight(r)
	}
}

func whyNoLength(x float64) string {
	switch {
	case x < 0:
		return "is negative, but lengths are 0 or more"
	case x == 0:
		return "is not above 0, which --factors needs"
	default:
		return "is not finite, as a length must be"
	}
}

func whyNoReliability(x float64) string {
	const reason = "is not a reliability, which is above 0 and at most 1"
	if x > 1 && x <= 100 {
		return reason + " (if these are percentages, divide them by 100)"
	}
	return reason
}

// ValueName is what a summary calls a route's value.
func (a Analysis) ValueName(r *run.Run) string {
	if r.Job.Minimax {
		return "largest weight"
	}
	return [...]string{Shortest: "length", Reliable: "reliability", Widest: "width"}[a]
}

// Problem is a job's network and pairs, ready to be solved. It never changes.
type Problem struct {
	Analysis Analysis
	Network  *load.Network
	Pairs    *load.Pairs

	run   *run.Run
	given *givenRoutes // nil without --routes
	// One of these is set.
	lengths *shortest.Network
	widths  *bottleneck.Network
}

// Load reads the job's tables, with any extra columns of the edges, and prepares the network for searching.
func Load(ctx context.Context, r *run.Run, analysis Analysis, extra ...load.Column) (*Problem, error) {
	p := &Problem{Analysis: analysis, run: r}
	var err error
	if p.Pairs, err = load.ReadPairs(ctx, r); err != nil {
		return nil, err
	}
	if r.Job.Routes != "" {
		if p.given, err = readRoutes(ctx, r); err != nil {
			return nil, err
		}
	}
	needs := p.needs()
	needs.Extra = extra
	if p.Network, err = load.ReadNetwork(ctx, r, needs); err != nil {
		return nil, err
	}
	if err := p.Pairs.Resolve(r, p.Network.Table.Nodes); err != nil {
		return nil, err
	}
	if p.given != nil {
		if err := p.given.resolve(p.Pairs, p.Network); err != nil {
			return nil, err
		}
	}
	return p, p.prepare(ctx)
}

// needs says what the edge table must hold, and how much memory one solver and all the rest take.
func (p *Problem) needs() load.EdgeSpec {
	spec := load.EdgeSpec{Weight: p.Analysis.Weight(p.run), BytesPerNode: solverBytesPerNode, BytesPerEdge: bytesPerEdge,
		Bytes: bytesPerPair * int64(p.Pairs.Len())}
	if p.hasForests() {
		spec.BytesPerNode += forestBytesPerNode
	}
	return spec
}

func (p *Problem) hasForests() bool { return p.Analysis == Widest && !p.run.Job.Directed }

// spare returns the memory that is left beside those needs.
func (p *Problem) spare() int64 {
	needs, n := p.needs(), p.Network
	return max(p.run.Spare(n.Table.Bytes()+needs.Bytes+needs.BytesPerNode*int64(n.Nodes)+needs.BytesPerEdge*int64(len(n.Src))), 0)
}

func (p *Problem) prepare(ctx context.Context) (err error) {
	r := p.run
	defer r.Monitor.Start("prepare network", 0).End()
	if p.Analysis == Widest {
		p.widths, err = bottleneck.Prepare(ctx, p.Network.Network, bottleneck.Options{
			Directed: r.Job.Directed, Minimax: r.Job.Minimax, ForestRoutes: r.Job.Route != FewestHops, Workers: r.Workers})
		return err
	}
	p.lengths, err = shortest.Prepare(p.Network.Network, shortest.Options{
		Directed: r.Job.Directed, Reliable: p.Analysis == Reliable, Pairs: p.Pairs.Ends, Workers: r.Workers})
	if err != nil {
		return fault.Input("%s: %w", p.Network.Table.Location, err)
	}
	return nil
}

// FewestHops is the value of --route that asks for the widest route with the fewest edges.
const FewestHops = "fewest-hops"

type solver interface {
	Solve(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error)
}

func (p *Problem) newSolver() solver {
	if p.widths != nil {
		return p.widths.NewSolver()
	}
	return p.lengths.NewSolver()
}
