package findings

import (
	"cmp"
	"strings"

	"github.com/edgetol/edgetol/stages/internal/analysis"
)

// source is the result that the findings are of.
type source struct {
	analysis.Result
	// better is the Sign of its objective.
	better float64
	// brief is set if its Depth is Brief.
	brief bool
}

func sourceOf(r analysis.Result) *source { return &source{Result: r, better: r.Objective.Sign()} }

// isBottleneck reports whether a route's value is the weight of its worst edge.
func (a *source) isBottleneck() bool { return a.Objective.Combine == analysis.Bottleneck }

// weightName is what the user calls the weight.
func (a *source) weightName() string {
	columns := a.Network().Columns
	name := columns[cmp.Or(a.Weight.Name, "weight")]
	if name == "" || strings.HasPrefix(name, "column") {
		return "weight"
	}
	if at := strings.LastIndexAny(name, "(["); at > 0 && a.Manifest.Unit() != "" {
		return strings.TrimSpace(name[:at]) // amounts are shown with their own units
	}
	return name
}

func (a *source) hasDemand() bool {
	pairs, _ := a.Input("pairs")
	among, _ := a.Input("among")
	return pairs.Columns["demand"] != "" || among.Columns["weight"] != ""
}
