package analysis

import (
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// Problem is what one job asks for: an analysis, with the variant that its options choose.
type Problem struct {
	// Weight is the rule for the weight column. It needs only its Synonyms and Allowed, and a Name if that is not "weight".
	Weight load.Column
	// Directed is set if any edge is one-way. It is what the options say, until the network has been read.
	Directed  bool
	Objective Objective
	// Exact is set if values and limits are weights of the input. Otherwise they are sums or products, whose last
	// digits depend on the order of the rows.
	Exact  bool
	Tables Tables
	Words  Words
}

// Words are what a page says of a problem.
type Words struct {
	// Title is such as "Widest routes", and Solution such as "tree".
	Title, Solution string
	// Breaks ends the sentence "a weight can move this far before ...".
	Breaks string
	// InUse and Unused head the edges in the solution, and those outside it.
	InUse, Unused string
}

// Combine is how the weights of a solution make its value.
type Combine int

// The ways to combine weights. Bottleneck takes the worst.
const (
	Sum Combine = iota
	Product
	Bottleneck
)

// Objective says what the value of a solution is, and which way is better.
type Objective struct {
	Combine      Combine
	LessIsBetter bool
	// The rest is for routes. Name is what a route's value is called, and Short the same in one word. Subject is its
	// name in alerts. Worse is what a route gets when its value suffers, such as "narrower".
	Name, Short, Subject, Worse string
}

// Sign is 1 if more is better, and otherwise -1. So of two values, the better is the larger once multiplied by it.
func (o *Objective) Sign() float64 {
	if o.LessIsBetter {
		return -1
	}
	return 1
}

// Extend returns the value of a route with one more edge. It is NaN if either is.
func (o *Objective) Extend(value, weight float64) float64 {
	switch {
	case o.Combine == Sum:
		return value + weight
	case o.Combine == Product:
		return value * weight
	case o.LessIsBetter:
		return max(value, weight)
	}
	return min(value, weight)
}

// Loss returns how much worse one value is than another. It is negative for a gain.
func (o *Objective) Loss(before, after float64) float64 {
	switch {
	case before == after: // they may be infinite
		return 0
	case o.LessIsBetter:
		return after - before
	}
	return before - after
}

// LossIfCut returns what a pair loses with its last route: all of a width or a reliability, or without bound.
func (o *Objective) LossIfCut(before float64) float64 {
	if o.LessIsBetter {
		return math.Inf(1)
	}
	return max(before, 0)
}

// Worst returns the worst weight in a range.
func (o *Objective) Worst(r kernels.Range) float64 {
	if o.LessIsBetter {
		return r.Max
	}
	return r.Min
}

// Without returns a pair's value if an edge of its route fails, from that edge's weight and range: at its worst allowed
// weight, the route ties with the best way round it. It is not for an edge that has no way round.
func (o *Objective) Without(value, weight float64, r kernels.Range) float64 {
	switch o.Combine {
	case Sum:
		return value + (o.Worst(r) - weight)
	case Product:
		return value * (o.Worst(r) / weight)
	}
	return o.Worst(r)
}

// Margin returns the smaller of an edge's tolerances as a share of its weight.
func Margin(lower, upper, weight float64) float64 {
	return RoundShare(Share(min(lower, upper), weight))
}

// RoundShare drops the digits of a share that come from rounding, so that (2 - 1.8) / 2 is 10%, and not just under.
func RoundShare(share float64) float64 {
	if share < 1e-9 || share > 1e3 {
		return share
	}
	return math.Round(share*1e13) / 1e13
}

// Same reports whether two values or limits are equal, allowing for rounding where there is any.
func (p *Problem) Same(a, b float64) bool { return a == b || (!p.Exact && NearlyEqual(a, b)) }

// NearlyEqual reports whether two sums or products may differ by rounding alone. Whole numbers have none, up to a point.
func NearlyEqual(a, b float64) bool {
	const rounding = 1e-12
	size := min(math.Abs(a), math.Abs(b))
	whole := a == math.Trunc(a) && b == math.Trunc(b) && size < 1<<53
	return a == b || (!whole && math.Abs(a-b) <= rounding*size)
}

// Fuller reports whether a utilization is above a limit. A quotient such as 0.56 / 0.7 passes 0.8 only by its rounding.
func Fuller(utilization, limit float64) bool { return utilization > limit*(1+1e-15) }

// Share returns an amount as a share of a whole. It is infinite only if the amount is.
func Share(amount, whole float64) float64 {
	if amount == 0 || math.IsInf(amount, 1) {
		return amount
	}
	return min(amount/math.Abs(whole), math.MaxFloat64)
}
