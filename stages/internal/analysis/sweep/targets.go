package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

func (l *listed) refuse(row int, columnName, format string, args ...any) error {
	where := l.rows.Where(row)
	if columnName != "" {
		where += fmt.Sprintf(", column %q", columnName)
	}
	return fault.Input("%s: %s", where, fmt.Sprintf(format, args...))
}

func (l *listed) bind(n *baseNetwork) error {
	t := targets{listed: l, baseNetwork: n, byID: edgesNamed(l.rows.Columns[edgeIDColumn], n.IDs)}
	if names := l.rows.Columns[nodeColumn]; names != nil {
		t.nodes = flat.Make[int32](names.Len())
		n.Table.Nodes.Find(names, t.nodes)
	}
	var changes []sweep.Change
	for row := range l.byRow {
		o, err := &l.byRow[row], error(nil)
		if o.target, o.toNode, err = t.of(row); err != nil {
			return err
		}
		changes = n.appendChanges(changes[:0], *o)
		for _, c := range changes {
			if !n.allows(c) {
				return l.refuse(row, "value", "%s; give another value", n.refusal(*o, c))
			}
		}
	}
	l.rows.Columns = nil
	return l.checkClashes(n)
}

// targets finds the edge or node that each row names.
type targets struct {
	*listed
	*baseNetwork
	byID, nodes []int32 // by row
}

// edgesNamed returns the edge that has each of some ids.
func edgesNamed(names, edgeIDs *column.Vector) []int32 {
	if names == nil || edgeIDs == nil {
		return nil
	}
	return ids.Locate(names, edgeIDs)
}

func (t *targets) has(c, row int) bool {
	cells := t.rows.Columns[c]
	return cells != nil && !cells.IsNull(row) && (cells.Kind != column.Text || len(cells.Text(row)) > 0)
}

func (t *targets) cell(c, row int) string { return t.rows.Columns[c].String(row) }

func (t *targets) of(row int) (target int32, isNode bool, err error) {
	hasEdge, hasID, hasNode := t.has(edgeColumn, row), t.has(edgeIDColumn, row), t.has(nodeColumn, row)
	switch {
	case hasNode == (hasEdge || hasID):
		err = t.refuse(row, "", "a row must name either an edge or a node; fill in one of edge, edge_id and node")
	case hasNode && t.nodes[row] == ids.Unknown:
		err = t.refuse(row, "node", "%.60q is not in the network; name nodes as the edge table does, such as %.60q",
			t.cell(nodeColumn, row), t.Table.Nodes.Names().String(0))
	case hasNode:
		return t.nodes[row], true, nil
	case hasEdge:
		target, err = t.numbered(row)
		// Results have both columns, so a row may too, as long as they agree.
		if err == nil && hasID && t.byID != nil && t.byID[row] != target && t.IDs.String(int(target)) != t.cell(edgeIDColumn, row) {
			err = t.refuse(row, "edge_id", "%.60q is not %s; give only one of the two", t.cell(edgeIDColumn, row), t.edgeName(target))
		}
	default:
		target, err = t.named(row)
	}
	return target, false, err
}

func (t *targets) numbered(row int) (int32, error) {
	var digits [24]byte
	text := t.rows.Columns[edgeColumn].Format(digits[:0], row)
	number, isNumber := column.ParseInt(text)
	if !isNumber {
		return 0, t.refuse(row, "edge", "%.60q is not a row number; to name edges by id, call the column edge_id", string(text))
	}
	edge, found := t.Table.Find(number)
	switch {
	case found:
		return int32(edge), nil
	case number >= 0 && number < t.Table.Total:
		return 0, t.refuse(row, "edge", "edge %d was skipped, left out or merged into another; name one that is in the network", number)
	}
	return 0, t.refuse(row, "edge", "there is no edge %d; give a row number of %s, from 0 to %d", number, t.Table.Location, t.Table.Total-1)
}

func (t *targets) named(row int) (int32, error) {
	switch {
	case t.byID == nil:
		return 0, t.refuse(row, "edge_id", "%s has no ids to find %.60q among; choose its column of ids with --id-col, or name edges by row number, as edge",
			t.Table.Location, t.cell(edgeIDColumn, row))
	case t.byID[row] == ids.Unknown:
		return 0, t.refuse(row, "edge_id", "no edge has the id %.60q; give one of %s, such as %.60q", t.cell(edgeIDColumn, row), t.Table.Location, t.IDs.String(0))
	case t.byID[row] == ids.Ambiguous:
		return 0, t.refuse(row, "edge_id", "several edges have the id %.60q; name one by its row number, as edge", t.cell(edgeIDColumn, row))
	}
	return t.byID[row], nil
}

// checkClashes refuses a scenario that changes an edge twice. Two nodes may fail with an edge between them.
func (l *listed) checkClashes(n *baseNetwork) error {
	type mention struct{ edge, row int32 }
	var mentions []mention
	for i := range l.len() {
		rows := l.rowsOf(i)
		if len(rows) == 1 {
			continue
		}
		mentions = mentions[:0]
		for _, row := range rows {
			if o := l.byRow[row]; o.toNode {
				for _, edge := range n.edgesOf(o.target) {
					mentions = append(mentions, mention{edge, row})
				}
			} else {
				mentions = append(mentions, mention{o.target, row})
			}
		}
		slices.SortFunc(mentions, func(a, b mention) int { return cmp.Or(cmp.Compare(a.edge, b.edge), cmp.Compare(a.row, b.row)) })
		for at := 1; at < len(mentions); at++ {
			first, second := mentions[at-1], mentions[at]
			if first.edge != second.edge {
				continue
			}
			if a, b := l.byRow[first.row], l.byRow[second.row]; !a.toNode || !b.toNode || a.verb != fail || b.verb != fail || a.target == b.target {
				return l.refuse(int(second.row), "", "scenario %.60q changes %s a second time, after %s; keep one of the two rows",
					l.names.String(i), n.edgeName(first.edge), l.rows.Where(int(first.row)))
			}
		}
	}
	return nil
}
