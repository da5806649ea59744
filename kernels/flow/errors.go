package flow

import (
	"errors"
	"fmt"
)

// ErrTooLarge refuses a problem whose result would overflow, or whose whole numbers could not all be exact.
var ErrTooLarge = errors.New("the numbers are too large for an exact result: whole flows and costs must stay below 2^53; use larger units")

// EdgeError is a fault in one edge's bounds or costs.
type EdgeError struct {
	Edge    int32
	Segment int32 // the index in Problem.Segments, or -1 if the fault is not in one of those
	Reason  string
}

func edgeError(edge, segment int, format string, args ...any) error {
	return &EdgeError{int32(edge), int32(segment), fmt.Sprintf(format, args...)}
}

func (e *EdgeError) Error() string { return fmt.Sprintf("edge %d: %s", e.Edge, e.Reason) }

// ImbalanceError says that the supplies do not sum to zero. Sum is Supply - Demand, which are both at least 0.
type ImbalanceError struct{ Sum, Supply, Demand float64 }

func (e *ImbalanceError) Error() string {
	return fmt.Sprintf("the supplies total %v but the demands total %v", e.Supply, e.Demand)
}

// InfeasibleError proves that no flow meets the demands: together the Nodes need a net inflow of Need, and the
// bounds of the edges into and out of them allow at most Limit. No smaller set falls as far short.
type InfeasibleError struct {
	Nodes       []int32 // in rising order
	Need, Limit float64
}

func (e *InfeasibleError) Error() string {
	return fmt.Sprintf("no feasible flow: a set of %d nodes needs %v but can get at most %v", len(e.Nodes), e.Need, e.Limit)
}

// Cycle is a closed walk along which a flow can change.
type Cycle struct {
	Edges   []int32 // in the order of the walk, from the lowest-numbered
	Against []bool  // whether the walk runs against each edge, and so lowers its flow
	Cost    float64 // of a unit sent round; below 0
}

// UnboundedError proves that there is no least cost: any amount can go round the cycle.
type UnboundedError struct{ Cycle }

func (e *UnboundedError) Error() string {
	return fmt.Sprintf("the cost is unbounded: a cycle of %d unlimited edges costs %v a unit", len(e.Edges), e.Cost)
}

// NotOptimalError proves that a given flow is not the cheapest: some more can go round the cycle.
type NotOptimalError struct{ Cycle }

func (e *NotOptimalError) Error() string {
	return fmt.Sprintf("the flow is not optimal: a cycle of %d edges saves %v a unit", len(e.Edges), -e.Cost)
}

// BoundError says that an edge's given Flow lies beyond a Bound: its minimum flow or its capacity.
type BoundError struct {
	Edge        int32
	Flow, Bound float64
}

func (e *BoundError) Error() string {
	return fmt.Sprintf("edge %d has a flow of %v, beyond its bound of %v", e.Edge, e.Flow, e.Bound)
}

// NodeError says that a given flow's net Outflow from a node differs from the node's Supply.
type NodeError struct {
	Node            int32
	Supply, Outflow float64
}

func (e *NodeError) Error() string {
	return fmt.Sprintf("node %d has a net outflow of %v but a supply of %v", e.Node, e.Outflow, e.Supply)
}
