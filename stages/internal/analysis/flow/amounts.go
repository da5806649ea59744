package flow

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/decimal"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// readSupplies takes the supplies from --supplies, or else from an edge file that carries its own.
func (n *model) readSupplies(ctx context.Context) error {
	source := n.rows.Table.Source
	own, hasOwn := source.Table.Companion()
	source.Table, source.Role = own, "supplies"
	if location := n.env.Job.Supplies; location != "" {
		if hasOwn {
			n.env.Warn("--supplies replaces the supplies in %s", source.Location)
		}
		var err error
		if source, err = load.Open(ctx, n.env.Run, "supplies", location); err != nil {
			return err
		}
	} else if !hasOwn {
		return n.checkCirculation()
	}
	rows, err := source.Read(ctx, n.env.Run,
		load.Column{Name: "node", Synonyms: []string{"node_id", "id", "name", "bus", "vertex"}, As: table.AsID},
		load.Column{Name: "supply", Synonyms: []string{"net_supply", "balance", "injection"}, As: table.AsNumber})
	if err != nil {
		return err
	}

	names, nodes := rows.Columns[0], make([]int32, rows.Len())
	n.rows.Table.Nodes.Find(names, nodes)
	n.supplies, n.problem.Supply = rows.Location, make([]float64, n.problem.Nodes)
	listed, warned := make([]bool, n.problem.Nodes), false
	for i, supply := range rows.Columns[1].Floats {
		v := nodes[i]
		if v == ids.Unknown {
			if supply == 0 {
				continue
			}
			return fault.Input("%s: node %.60q has a supply of %s but no arc, so no flow is feasible; name nodes as the edge table does, such as %s",
				rows.Where(i), names.String(i), words.Exact(supply), n.node(0))
		}
		if listed[v] && !warned {
			n.env.Warn("%s: node %s is listed again; the supplies of such nodes are added up", rows.Where(i), n.node(v))
			warned = true
		}
		if n.problem.Supply[v], listed[v] = decimal.AddLong(n.problem.Supply[v], supply), true; math.IsInf(n.problem.Supply[v], 0) {
			return fault.Input("%s: the supplies of node %s add up to infinity; use larger units", rows.Where(i), n.node(v))
		}
	}
	return nil
}

// checkCirculation accepts a job without supplies only if something else could make a flow.
func (n *model) checkCirculation() error {
	p := &n.problem
	if slices.Min(p.Weight) < 0 || slices.ContainsFunc(p.MinFlow, func(least float64) bool { return least != 0 }) {
		return nil
	}
	return fault.Input("flow needs to know what to send: give --supplies TABLE, with the columns node and supply")
}

// givenFlows is the table --flows, by arc.
type givenFlows struct {
	rows  *load.Rows
	flows []float64
	rowOf []int // each arc's last row in the table, or -1
}

// readFlows gives 0 to an arc that is left out. The flows of an arc's segments are added up.
func (n *model) readFlows(ctx context.Context) (*givenFlows, error) {
	rows, err := load.Read(ctx, n.env.Run, "flows", n.env.Job.Flows,
		load.Column{Name: "edge", As: table.AsNumber}, load.Column{Name: "flow", As: table.AsNumber})
	if err != nil {
		return nil, err
	}
	edges := n.rows.Table
	edges.WarnOfOwnNumbers(n.env.Run, rows.Location)
	given := &givenFlows{rows, make([]float64, len(n.firstRow)), slices.Repeat([]int{-1}, len(n.firstRow))}
	listed := make([]bool, len(n.arcOf))
	for i, x := range rows.Columns[1].Floats {
		edge := rows.Columns[0].Floats[i]
		if edge != math.Trunc(edge) || edge < 0 || edge >= float64(edges.Total) {
			return nil, fault.Input(`%s, column "edge": %s is not an edge; give a row number of %s, from 0 to %d`,
				rows.Where(i), words.Exact(edge), edges.Location, edges.Total-1)
		}
		switch row, found := edges.Find(int64(edge)); {
		case !found && x == 0:
		case !found:
			return nil, fault.Input("%s: edge %s has a flow, but was skipped as a bad row; mend it in %s", rows.Where(i), words.Exact(edge), edges.Location)
		case listed[row]:
			return nil, fault.Input("%s: edge %s is listed again; give each edge one flow", rows.Where(i), words.Exact(edge))
		default:
			arc := n.arcOf[row]
			given.flows[arc], given.rowOf[arc], listed[row] = decimal.AddLong(given.flows[arc], x), i, true
		}
	}
	return given, nil
}
