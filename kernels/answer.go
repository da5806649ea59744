package kernels

import "fmt"

// Answer is an optimal route of one pair, with every limit that the route puts on a weight.
// An edge that it does not list is unlimited.
type Answer struct {
	// Value is the route's length, reliability or width.
	Value float64
	// Route lists its edges from source to target. It is empty if the ends are the same node or are not connected.
	Route []Step
	// Rivals are the edges off the route that have a limit, in order of edge.
	Rivals []Rival
}

// Step is an edge of a route.
type Step struct {
	Edge int32
	// Degrades says that the pair's value gets worse if the edge fails, and Cuts that no route is left.
	Degrades, Cuts bool
	Range
}

// Rival is an edge off a route that makes a better route once its weight leaves the range.
type Rival struct {
	Edge int32
	Range
}

// RouteError says why a given route was refused.
type RouteError struct {
	// Step and Edge are where the route stops being a path between its pair. Step is -1 if it is a path, but not
	// an optimal one.
	Step int
	Edge int32
	// Reason completes a sentence about that edge or, if Step is -1, about the route.
	Reason string
	// Value is that of the route's edges, and Optimum that of the best route. Each is NaN if there is none.
	Value, Optimum float64
}

func (e *RouteError) Error() string {
	if e.Step < 0 {
		return fmt.Sprintf("the route %s: its value is %v and the optimum is %v", e.Reason, e.Value, e.Optimum)
	}
	return fmt.Sprintf("the route is not a path: edge %d, at step %d, %s", e.Edge, e.Step, e.Reason)
}
