package analysis

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/spec"
)

// The problems in this file are shared: sweeps, the index and the shortest-path tree pose them too.

// RouteProblem returns the problem of finding each pair's best route. breaks is for its Words.
func RouteProblem(job *spec.Job, title, breaks string, weight load.Column, objective Objective) Problem {
	return Problem{Weight: weight, Directed: job.Directed, Objective: objective, Exact: objective.Combine == Bottleneck, Tables: RouteTables,
		Words: Words{Title: title, Solution: "route", Breaks: breaks, InUse: "On a route", Unused: "Off the routes"}}
}

// Widest is the problem of the route whose least weight is largest or, with --minimax, whose largest weight is least.
func Widest(job *spec.Job) Problem {
	weight := load.Column{Synonyms: load.CapacityNames,
		Allowed: load.Between(-math.MaxFloat64, math.Inf(1), "is not a capacity, which is finite or inf")}
	if job.Factors {
		weight.Allowed = load.Between(math.SmallestNonzeroFloat64, math.Inf(1), "is not above 0, which --factors needs")
	}
	if job.Minimax {
		weight.Synonyms = slices.Concat(load.LengthNames, load.CapacityNames)
		return RouteProblem(job, "Minimax routes", "a route stops having the lowest peak", weight,
			Objective{Combine: Bottleneck, LessIsBetter: true, Name: "largest weight", Short: "peak", Subject: "width", Worse: "worse"})
	}
	return RouteProblem(job, "Widest routes", "a route stops being the widest", weight,
		Objective{Combine: Bottleneck, Name: "width", Short: "width", Subject: "width", Worse: "narrower"})
}

// Shortest is the problem of the route of least total length.
func Shortest(job *spec.Job) Problem {
	weight := load.Column{Synonyms: load.LengthNames, Allowed: load.Allowed{Max: math.MaxFloat64, Reason: whyNoLength}}
	if job.Factors {
		weight.Allowed.Min = math.SmallestNonzeroFloat64
	}
	return RouteProblem(job, "Shortest routes", "a route stops being the shortest", weight,
		Objective{Combine: Sum, LessIsBetter: true, Name: "length", Short: "length", Subject: "length", Worse: "longer"})
}

// Reliable is the problem of the route with the largest product of reliabilities.
func Reliable(job *spec.Job) Problem {
	weight := load.Column{Synonyms: load.ReliabilityNames,
		Allowed: load.Allowed{Min: math.SmallestNonzeroFloat64, Max: 1, Reason: whyNoReliability}}
	return RouteProblem(job, "Most reliable routes", "a route stops being the most reliable", weight,
		Objective{Combine: Product, Name: "reliability", Short: "reliability", Subject: "reliability", Worse: "less reliable"})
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
