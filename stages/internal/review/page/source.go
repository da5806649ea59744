package page

import (
	"cmp"
	"context"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// source is the result that a page shows.
type source struct {
	analysis.Result
	// better is the Sign of its objective.
	better float64
}

func sourceOf(r analysis.Result) *source { return &source{r, r.Objective.Sign()} }

// gather reads what the page of the result's shape shows.
func (a *source) gather(ctx context.Context, m run.Machine) (content, error) {
	switch a.Tables.Shape {
	case analysis.Routes:
		return gatherPaths(ctx, m, a)
	case analysis.Solution:
		return gatherSolution(ctx, m, a)
	case analysis.Scenarios:
		return gatherSweep(ctx, m, a)
	}
	return nil, fault.Input("%s was written by edgetol %.40s, which has no page; give the result of an analysis or a sweep",
		storage.Redact(a.Location), strings.ToValidUTF8(a.Manifest.Command, "?"))
}

// isBottleneck reports whether a route's value is the weight of its worst edge.
func (a *source) isBottleneck() bool { return a.Objective.Combine == analysis.Bottleneck }

// network describes the edge table, or the index that stood for it.
func (a *source) network() run.InputRecord {
	input, found := a.Input("edges")
	if !found {
		input, _ = a.Input("index")
	}
	return input
}

// weightName is what the user calls the weight.
func (a *source) weightName() string {
	columns := a.network().Columns
	name := columns[cmp.Or(a.Weight.Name, "weight")]
	if name == "" || strings.HasPrefix(name, "column") {
		return "weight"
	}
	return name
}

func (a *source) hasDemand() bool {
	pairs, _ := a.Input("pairs")
	return pairs.Columns["demand"] != ""
}
