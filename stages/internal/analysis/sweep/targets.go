package sweep

import (
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/spec"
)

// target is what a change applies to: one edge, or all those of a node, a group or an id.
type target struct {
	number int32
	kind   targetKind
}

type targetKind uint8

const (
	anEdge targetKind = iota
	aNode
	aGroup
	aSharedID
)

func (k targetKind) String() string { return [...]string{"edge", "node", "group", "edge_id"}[k] }

// appendEdges appends the edges of a target, each once.
func (n *baseNetwork) appendEdges(edges []int32, t target) []int32 {
	if t.kind == anEdge {
		return append(edges, t.number)
	}
	return append(edges, n.members(t)...)
}

// appendArcs appends the arcs of a target's edges, which is what the kernel takes.
func (n *baseNetwork) appendArcs(arcs []int32, t target) []int32 {
	start := len(arcs)
	arcs = n.appendEdges(arcs, t)
	for i, edge := range arcs[start:] {
		from, to := n.Arcs.Of(edge)
		if arcs[start+i] = from; from+1 < to {
			arcs = append(arcs, from+1)
		}
	}
	return arcs
}

// members returns the edges of a target that is not one edge.
func (n *baseNetwork) members(t target) []int32 {
	switch t.kind {
	case aNode:
		return n.edgesOf(t.number)
	case aGroup:
		return n.groups.edges.Of(t.number)
	}
	return n.sharedIDs[t.number]
}

// Tables of scenarios and of groups both start with the columns that name a target.
const (
	edgeColumn = iota
	edgeIDColumn
	nodeColumn
	targetColumns
)

func namingColumns(job *spec.Job) []load.Column {
	return []load.Column{
		{Name: "edge", As: table.AsID, Optional: true, Nullable: true},
		{Name: "edge_id", Synonyms: []string{job.IDCol}, As: table.AsID, Optional: true, Nullable: true},
		{Name: "node", Synonyms: []string{"node_id"}, As: table.AsID, Optional: true, Nullable: true}}
}

func hasTargets(rows *load.Rows) bool {
	return slices.ContainsFunc(rows.Columns[:targetColumns], func(cells *column.Vector) bool { return cells != nil })
}

func refuse(rows *load.Rows, row int, columnName, format string, args ...any) error {
	where := rows.Where(row)
	if columnName != "" {
		where += fmt.Sprintf(", column %q", columnName)
	}
	return fault.Input("%s: %s", where, fmt.Sprintf(format, args...))
}

// targets finds the edges or the node that each row of a table names.
type targets struct {
	rows *load.Rows
	*baseNetwork
	nodes, idOf []int32 // by row
	// byID has the edges of each id in the table. An id of several is number firstID plus its own in sharedIDs.
	byID    group.Lists[int32, int32]
	firstID int32
}

func newTargets(rows *load.Rows, n *baseNetwork) *targets {
	t := &targets{rows: rows, baseNetwork: n, firstID: int32(len(n.sharedIDs))}
	if names := rows.Columns[nodeColumn]; names != nil {
		t.nodes = flat.Make[int32](names.Len())
		n.Table.Nodes.Find(names, t.nodes)
	}
	if names := rows.Columns[edgeIDColumn]; names != nil && n.IDs != nil {
		// Only the table's ids are numbered, since they are mostly far fewer than the network's.
		wanted, idOfEdge := ids.New(), flat.Make[int32](n.IDs.Len())
		t.idOf = flat.Make[int32](names.Len())
		wanted.Add(names, t.idOf)
		wanted.Find(n.IDs, idOfEdge)
		t.byID = group.Indexes(wanted.Len(), idOfEdge)
		for id := range int32(wanted.Len()) {
			n.sharedIDs = append(n.sharedIDs, t.byID.Of(id))
		}
	}
	return t
}

func (t *targets) has(c, row int) bool {
	cells := t.rows.Columns[c]
	return cells != nil && !cells.IsNull(row) && (cells.Kind != column.Text || len(cells.Text(row)) > 0)
}

func (t *targets) isBlank(row int) bool {
	return !t.has(edgeColumn, row) && !t.has(edgeIDColumn, row) && !t.has(nodeColumn, row)
}

func (t *targets) cell(c, row int) string { return t.rows.Columns[c].String(row) }

func (t *targets) of(row int) (found target, err error) {
	hasEdge, hasID, hasNode := t.has(edgeColumn, row), t.has(edgeIDColumn, row), t.has(nodeColumn, row)
	switch {
	case hasNode == (hasEdge || hasID):
		return found, refuse(t.rows, row, "", "a row must name either an edge or a node; fill in one of edge, edge_id and node")
	case hasNode && t.nodes[row] == ids.Unknown:
		return found, refuse(t.rows, row, "node", "%.60q is not in the network; name nodes as the edge table does, such as %.60q",
			t.cell(nodeColumn, row), t.Table.Nodes.Names().String(0))
	case hasNode:
		return target{t.nodes[row], aNode}, nil
	case !hasEdge:
		return t.named(row)
	}
	found.number, err = t.numbered(row)
	// Results have both columns, so a row may too, as long as they agree.
	if err == nil && hasID && t.idOf != nil && !slices.Contains(t.byID.Of(t.idOf[row]), found.number) {
		err = refuse(t.rows, row, "edge_id", "%.60q is not %s; give only one of the two", t.cell(edgeIDColumn, row), t.edgeName(found.number))
	}
	return found, err
}

func (t *targets) numbered(row int) (int32, error) {
	var digits [24]byte
	text := t.rows.Columns[edgeColumn].Format(digits[:0], row)
	number, isNumber := column.ParseInt(text)
	if !isNumber {
		return 0, refuse(t.rows, row, "edge", "%.60q is not a row number; to name edges by id, call the column edge_id", string(text))
	}
	edge, found := t.Table.Find(number)
	switch {
	case found:
		return int32(edge), nil
	case number >= 0 && number < t.Table.Total:
		return 0, refuse(t.rows, row, "edge", "edge %d was skipped, left out or merged into another; name one that is in the network", number)
	}
	return 0, refuse(t.rows, row, "edge", "there is no edge %d; give a row number of %s, from 0 to %d", number, t.Table.Location, t.Table.Total-1)
}

func (t *targets) named(row int) (target, error) {
	if t.idOf == nil {
		return target{}, refuse(t.rows, row, "edge_id", "%s has no ids to find %.60q among; choose its column of ids with --id-col, or name edges by row number, as edge",
			t.Table.Location, t.cell(edgeIDColumn, row))
	}
	switch edges := t.byID.Of(t.idOf[row]); len(edges) {
	case 0:
		return target{}, refuse(t.rows, row, "edge_id", "no edge has the id %.60q; give one of %s, such as %.60q", t.cell(edgeIDColumn, row), t.Table.Location, t.IDs.String(0))
	case 1:
		return target{edges[0], anEdge}, nil
	}
	return target{t.firstID + t.idOf[row], aSharedID}, nil
}
