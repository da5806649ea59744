package flow

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels/flow"
)

// How much of a witness fits a message.
const (
	nodesNamed = 12
	stepsShown = 40
)

func (n *model) node(v int32) string {
	return fmt.Sprintf("%.60q", n.rows.Table.Nodes.Names().String(int(v)))
}

func (n *model) where(row int32) string { return n.rows.Table.Where(int(row)) }

// edge returns the number that users know an arc by.
func (n *model) edge(arc int32) int64 { return n.rows.Table.Row(int(n.firstRow[arc])) }

// explain words the kernel's verdict on the problem in the user's own names.
func (n *model) explain(err error) error {
	edges := n.rows.Table.Location
	if e, ok := errors.AsType[*flow.EdgeError](err); ok {
		row, arc := n.firstRow[e.Edge], ""
		if e.Segment >= 0 {
			row = n.segmentRow[e.Segment]
		}
		if names := n.rows.Extra[arcColumn]; names != nil && !names.IsNull(int(row)) {
			arc = fmt.Sprintf(", arc %.60q", names.String(int(row)))
		}
		return fault.Input("%s%s: %s", n.where(row), arc, e.Reason)
	}
	if e, ok := errors.AsType[*flow.ImbalanceError](err); ok {
		return fault.Input("%s: the supplies sum to %s, not to zero (supply %s, demand %s); mend them, or add a node that takes up the difference",
			n.supplies, words.Exact(e.Sum), words.Exact(e.Supply), words.Exact(e.Demand))
	}
	if e, ok := errors.AsType[*flow.InfeasibleError](err); ok {
		return fault.Input("%s: the problem is infeasible: %s; add capacity, or lower the demands or minimum flows", edges, n.shortage(e))
	}
	if e, ok := errors.AsType[*flow.UnboundedError](err); ok {
		return fault.Input("%s: the problem is unbounded: the cycle %s has no capacity limit and costs %s a unit; limit one of its arcs, or mend the costs",
			edges, n.walk(e.Cycle), words.Exact(e.Cost))
	}
	if errors.Is(err, flow.ErrTooLarge) {
		return fault.Input("%s: %w", edges, err)
	}
	return err
}

// explainGiven also words the verdicts on a given flow.
func (n *model) explainGiven(err error, given *givenFlows) error {
	location := given.rows.Location
	if e, ok := errors.AsType[*flow.BoundError](err); ok {
		if row := given.rowOf[e.Edge]; row >= 0 {
			location = given.rows.Where(row)
		}
		bound := "above its capacity"
		if e.Flow < e.Bound {
			bound = "below its min_flow"
		}
		return fault.Input("%s: the flow is infeasible: edge %d, from %s to %s, carries %s, which is %s of %s; mend it, or leave out --flows to solve",
			location, n.edge(e.Edge), n.node(n.problem.Src[e.Edge]), n.node(n.problem.Dst[e.Edge]), words.Exact(e.Flow), bound, words.Exact(e.Bound))
	}
	if e, ok := errors.AsType[*flow.NodeError](err); ok {
		return fault.Input("%s: the flow is infeasible: node %s has a net outflow of %s, but its supply is %s; mend it, or leave out --flows to solve",
			location, n.node(e.Node), words.Exact(e.Outflow), words.Exact(e.Supply))
	}
	if e, ok := errors.AsType[*flow.NotOptimalError](err); ok {
		return fault.Input("%s: the flow is not optimal: each unit sent round the cycle %s saves %s; improve it, or leave out --flows to solve",
			location, n.walk(e.Cycle), words.Exact(-e.Cost))
	}
	return n.explain(err)
}

// shortage names the nodes of a cut that have a demand, the largest first. If none has, minimum flows are to
// blame, and it names them all.
func (n *model) shortage(cut *flow.InfeasibleError) string {
	supply := n.problem.Supply
	needy := slices.DeleteFunc(slices.Clone(cut.Nodes), func(v int32) bool { return supply == nil || supply[v] >= 0 })
	slices.SortStableFunc(needy, func(a, b int32) int { return cmp.Compare(supply[a], supply[b]) })
	if len(needy) == 0 {
		needy = cut.Nodes
	}
	var names []string
	for _, v := range needy[:min(len(needy), nodesNamed)] {
		names = append(names, n.node(v))
	}
	who, need := "node "+names[0]+" cannot be served", "it needs"
	if len(needy) > 1 {
		who, need = "nodes "+strings.Join(names, ", ")+andMore(len(needy)-len(names))+" cannot all be served", "they need"
	}
	if others := len(cut.Nodes) - len(needy); others > 0 {
		need = fmt.Sprintf("with %s upstream %s", words.Count(others, "node"), need)
	}
	return fmt.Sprintf("%s: %s a net inflow of %s, and the arcs allow at most %s", who, need, words.Exact(cut.Need), words.Exact(cut.Limit))
}

// walk shows a cycle as its nodes and then its edges.
func (n *model) walk(c flow.Cycle) string {
	var nodes, edges []string
	for i, arc := range c.Edges[:min(len(c.Edges), stepsShown)] {
		from, to, edge := n.problem.Src[arc], n.problem.Dst[arc], fmt.Sprint(n.edge(arc))
		if c.Against[i] {
			from, to, edge = to, from, edge+" backward"
		}
		if i == 0 {
			nodes = append(nodes, n.node(from))
		}
		nodes, edges = append(nodes, n.node(to)), append(edges, edge)
	}
	if len(edges) < len(c.Edges) {
		nodes = append(nodes, "…")
	}
	label := "edges"
	if len(edges) == 1 {
		label = "edge"
	}
	return fmt.Sprintf("%s (%s %s%s)", strings.Join(nodes, " → "), label, strings.Join(edges, ", "), andMore(len(c.Edges)-len(edges)))
}

func andMore(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" and %d more", count)
}
