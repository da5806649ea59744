package routes

import (
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/tables"
)

// worstFailure finds the failure that hurts a pair most. Only an edge of its route can hurt it.
func (p *Search) worstFailure(answer kernels.Answer) tables.Failure {
	worst := tables.Failure{Row: -1, Value: answer.Value}
	for _, step := range answer.Route {
		if worst.Cuts = worst.Cuts || step.Cuts; step.Degrades && !worst.Cuts {
			if value := p.valueWithout(answer.Value, step); p.env.Problem.Objective.LessIsBetter {
				worst.Value = max(worst.Value, value)
			} else {
				worst.Value = min(worst.Value, value)
			}
		}
	}
	edge := int32(math.MaxInt32)
	for _, step := range answer.Route {
		if step.Edge < edge && (step.Cuts || step.Degrades && !worst.Cuts && p.ties(p.valueWithout(answer.Value, step), worst.Value, len(answer.Route))) {
			edge = step.Edge
		}
	}
	if edge != math.MaxInt32 {
		worst.Row = p.Network.Table.Row(int(edge))
	}
	return worst
}

// valueWithout returns a pair's value once a step fails that has a way round. At the worse end of the step's range,
// the route ties with that way.
func (p *Search) valueWithout(value float64, step kernels.Step) float64 {
	switch weight := p.Network.Weight[step.Edge]; {
	case p.combines(analysis.Product):
		return value / weight * step.Min
	case !p.combines(analysis.Bottleneck):
		return value - weight + step.Max
	case p.env.Problem.Objective.LessIsBetter:
		return step.Max
	}
	return step.Min
}

// ties reports whether two values of valueWithout differ only by rounding. Widths and whole lengths have none.
func (p *Search) ties(a, b float64, hops int) bool {
	if a == b || p.combines(analysis.Bottleneck) || a == math.Trunc(a) && b == math.Trunc(b) && a < 1<<53 {
		return a == b
	}
	noise := float64(hops+4) * 0x1p-51 * a
	if p.combines(analysis.Product) {
		noise *= 1 - math.Log(a) // searches add logarithms
	}
	return math.Abs(a-b) <= noise
}
