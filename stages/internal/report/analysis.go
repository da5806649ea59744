package report

import (
	"cmp"
	"context"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/routes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
)

// analysis is a result, with the words and rules of the command that made it.
type analysis struct {
	stored.Result
	*problem
	directed bool
	gather   func(context.Context, *run.Run, *analysis) (findings, error)
}

// problem is a kind of solution.
type problem struct {
	title string
	// breaks ends the sentence "... before", and inUse and unused name the edges in and outside the solution.
	breaks, inUse, unused string

	// The rest is for routes. value names a route's value, and worse is what a route gets when that suffers.
	value, worse string
	// better is 1 if a higher value is better, and -1 if a lower one is.
	better float64
	routes routes.Analysis
	// without returns a pair's value if an edge of its route fails. It is not used where that cuts the pair off.
	without func(value, weight float64, r kernels.Range) float64
}

const onRoute, offRoute = "On a route", "Off the routes"

var problems = map[string]*problem{
	"widest": {title: "Widest routes", breaks: "a route stops being the widest", inUse: onRoute, unused: offRoute,
		value: "width", worse: "narrower", better: 1, routes: routes.Widest,
		without: func(_, _ float64, r kernels.Range) float64 { return r.Min }},
	"minimax": {title: "Minimax routes", breaks: "a route stops having the lowest peak", inUse: onRoute, unused: offRoute,
		value: "peak", worse: "worse", better: -1, routes: routes.Widest,
		without: func(_, _ float64, r kernels.Range) float64 { return r.Max }},
	"shortest": {title: "Shortest routes", breaks: "a route stops being the shortest", inUse: onRoute, unused: offRoute,
		value: "length", worse: "longer", better: -1, routes: routes.Shortest,
		without: func(value, weight float64, r kernels.Range) float64 { return value + (r.Max - weight) }},
	"reliable": {title: "Most reliable routes", breaks: "a route stops being the most reliable", inUse: onRoute, unused: offRoute,
		value: "reliability", worse: "less reliable", better: 1, routes: routes.Reliable,
		without: func(value, weight float64, r kernels.Range) float64 { return value * (r.Min / weight) }},
	"mst":     {title: "Minimum spanning tree", breaks: "the tree stops being the lightest", inUse: "In the tree", unused: "Outside the tree"},
	"mst-max": {title: "Maximum spanning tree", breaks: "the tree stops being the heaviest", inUse: "In the tree", unused: "Outside the tree"},
	"spt":     {title: "Shortest-path tree", breaks: "a route in the tree stops being the shortest", inUse: "In the tree", unused: "Outside the tree"},
	"flow":    {title: "Min-cost flow", breaks: "the flow stops being the cheapest", inUse: "Carries flow", unused: "Carries none"},
}

func analysisOf(result stored.Result) (*analysis, error) {
	command := result.Manifest.Command
	a, name := &analysis{Result: result, directed: result.Flag("directed") || command == "flow", gather: gatherPaths}, command
	switch command {
	case "mst", "spt", "flow":
		a.gather = gatherSolution
	case "sweep":
		a.gather, name = gatherSweep, cmp.Or(result.Option("analysis"), "widest")
	}
	switch {
	case name == "widest" && result.Flag("minimax"):
		name = "minimax"
	case name == "mst" && result.Flag("max"):
		name = "mst-max"
	}
	if a.problem = problems[name]; a.problem == nil {
		return nil, fault.Input("%s was written by edgetol %.40s, which has no page; give the result of an analysis or a sweep",
			storage.Redact(result.Location), strings.ToValidUTF8(command, "?"))
	}
	return a, nil
}

// isBottleneck reports whether a route's value is the weight of its worst edge.
func (p *problem) isBottleneck() bool { return p.routes == routes.Widest }

// network describes the edge table, or the index that stood for it.
func (a *analysis) network() run.InputRecord {
	input, found := a.Input("edges")
	if !found {
		input, _ = a.Input("index")
	}
	return input
}

// weightName is what the user calls the weight.
func (a *analysis) weightName() string {
	columns := a.network().Columns
	name := cmp.Or(columns["weight"], columns["cost"])
	if name == "" || strings.HasPrefix(name, "column") {
		return "weight"
	}
	return name
}

func (a *analysis) hasDemand() bool {
	pairs, _ := a.Input("pairs")
	return pairs.Columns["demand"] != ""
}
