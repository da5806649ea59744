package analysis

import (
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/spec"
)

// Tables says which tables a result has, and where in them an edge's tolerances and its use are.
type Tables struct {
	Shape Shape
	// Names are the tables that the analysis itself may write, so that a mistake in --stdout shows before any work.
	Names []string
	// Edges is the table with one row for an edge, and Lower and Upper are its columns of tolerances.
	Edges, Lower, Upper string
	// Use is the column there that is 0 or false for an edge outside the solution.
	Use stored.Column
	// Bridges is set if an edge in use that has no swap_edge is all that joins two parts of the network.
	Bridges bool
	// Distances is set if there is a table of nodes, with each one's distance from --from.
	Distances bool
	// Estimate describes the tables that a run would write, for a dry run.
	Estimate func(Size) string
}

// Shape is a family of results whose tables are laid out alike. Each has its own kind of page.
type Shape int

// The shapes.
const (
	// Other has no page, and cannot be compared.
	Other Shape = iota
	// Routes has the tables pairs, edges and tolerances.
	Routes
	// Solution is one tree or flow, with a row of tolerances for each edge.
	Solution
	// Scenarios has the tables scenarios, outcomes and pairs.
	Scenarios
)

// Size is what a dry run knows of the input.
type Size struct {
	Edges, Pairs int64
	// Counted is false if Edges is an estimate.
	Counted bool
	Layout  string
}

// PerEdge counts a table that has so many rows for each edge.
func (s Size) PerEdge(rows int64) string {
	if s.Counted {
		return words.Count(rows*s.Edges, "row")
	}
	return "about " + words.Count(rows*s.Edges, "row")
}

// RouteTables are those that tables.Routes writes.
var RouteTables = Tables{Shape: Routes, Names: []string{"pairs", "edges", "tolerances"},
	Edges: "edges", Lower: "min_lower", Upper: "min_upper", Use: stored.Float("routes"),
	Estimate: func(s Size) string {
		list := fmt.Sprintf("pairs: %s; edges: up to %s", words.Count(s.Pairs, "row"), s.PerEdge(1))
		switch s.Layout {
		case EdgesLayout:
			return "edges: up to " + s.PerEdge(1)
		case "dense":
			return list + "; tolerances: " + s.PerEdge(s.Pairs)
		case "sparse":
			return list + "; tolerances: up to " + s.PerEdge(s.Pairs) + ", and mostly far fewer"
		}
		return list
	}}

// SolutionTables are those of a tree or a flow whose use of an edge is in this column, and which has some other tables.
func SolutionTables(use stored.Column, others ...string) Tables {
	return Tables{Shape: Solution, Names: append(others, "tolerances"), Edges: "tolerances", Lower: "lower", Upper: "upper", Use: use, Estimate: func(s Size) string {
		if s.Layout == "none" {
			return "no tolerances"
		}
		return "tolerances: " + s.PerEdge(1)
	}}
}

// TableNames lists the tables that a job may write. It is nil if the analysis does not declare them.
func (a *Analysis) TableNames(job *spec.Job) []string {
	if a.Problem == nil {
		return nil
	}
	names := slices.Clone(a.Problem(job).Tables.Names)
	if names == nil {
		return nil
	}
	names = inLayout(names, job.Layout)
	if job.Baseline != "" {
		names = append(names, "changes")
	}
	if job.OnBadRow == "skip" {
		names = append(names, "rejected")
	}
	return names
}
