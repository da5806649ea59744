package sweep

import (
	"bytes"
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// The columns of the table of groups, after those that name a target.
const (
	groupNameColumn = targetColumns + iota
	probabilityColumn
)

// groups are sets of edges that fail together. They are numbered as they first appear, in --groups and then in
// --group-col.
type groups struct {
	names *ids.Dictionary
	edges group.Lists[int, int32] // each once, ascending
	odds  []float64               // of failing in a draw; nil if no group has any
}

// readGroups returns nil without --groups.
func readGroups(ctx context.Context, r *run.Run) (*load.Rows, error) {
	if r.Job.Groups == "" {
		return nil, nil
	}
	rows, err := load.Read(ctx, r, "groups", r.Job.Groups, append(namingColumns(&r.Job),
		load.Column{Name: "group", Synonyms: groupNames, As: table.AsID},
		load.Column{Name: "probability", Synonyms: []string{"failure_probability"}, As: table.AsNumber, Optional: true, Nullable: true, Allowed: probabilities})...)
	switch {
	case err != nil:
		return nil, err
	case !hasTargets(rows) && r.Job.GroupCol == "":
		return nil, fault.Input("%s does not say what is in a group; add a column named edge, edge_id or node", rows.Location)
	case rows.Len() == 0:
		return nil, fault.Input("%s has no groups; add a row for each member of a group", rows.Location)
	}
	return rows, r.Require(bytesPerListedRow*int64(rows.Len()), "the rows of "+rows.Location)
}

var groupNames = []string{"group_id", "srlg", "risk_group"}

// bindGroups gives the network the groups of a table and of a column of the edge table. Either may be nil.
func (n *baseNetwork) bindGroups(rows *load.Rows, cells *column.Vector) error {
	if rows == nil && cells == nil {
		return nil
	}
	g := &groups{names: ids.New()}
	var groupOfRow, groupOf, edges []int32
	if rows != nil {
		groupOfRow = make([]int32, rows.Len())
		g.names.Add(rows.Columns[groupNameColumn], groupOfRow)
	}
	if cells != nil {
		var names *column.Vector
		names, edges = splitCells(cells)
		groupOf = make([]int32, len(edges))
		g.names.Add(names, groupOf)
	}
	if g.names.Len() == 0 {
		return fault.Input("%s: the column of groups is empty in every row; choose another with --group-col", n.Table.Location)
	}
	if rows != nil {
		t, inColumn := newTargets(rows, n), make([]bool, g.names.Len())
		for _, number := range groupOf {
			inColumn[number] = true
		}
		for row, number := range groupOfRow {
			if inColumn[number] && t.isBlank(row) { // the row only gives a probability
				continue
			}
			member, err := t.of(row)
			if err != nil {
				return err
			}
			for edges = n.appendEdges(edges, member); len(groupOf) < len(edges); {
				groupOf = append(groupOf, number)
			}
		}
		if err := g.readOdds(rows, groupOfRow); err != nil {
			return err
		}
	}
	g.list(groupOf, edges)
	n.groups = g
	return nil
}

// splitCells returns each name in a column of lists such as "duct 7; bridge", and the edge whose cell has it.
func splitCells(cells *column.Vector) (names *column.Vector, edges []int32) {
	names = &column.Vector{Kind: column.Text}
	for edge := range cells.Len() {
		if cells.IsNull(edge) {
			continue
		}
		for name := range bytes.FieldsFuncSeq(cells.Text(edge), func(r rune) bool { return r == ';' || r == '|' }) {
			if name = bytes.TrimSpace(name); len(name) > 0 {
				names.AppendText(name)
				edges = append(edges, int32(edge))
			}
		}
	}
	return names, edges
}

func (g *groups) readOdds(rows *load.Rows, groupOfRow []int32) error {
	cells, givenIn := rows.Columns[probabilityColumn], map[int32]int{}
	for row, number := range groupOfRow {
		if cells == nil || cells.IsNull(row) {
			continue
		}
		if g.odds == nil {
			g.odds = make([]float64, g.names.Len())
		}
		if first, given := givenIn[number]; given && g.odds[number] != cells.Floats[row] {
			return refuse(rows, row, "probability", "group %.60q has the probability %s in %s; a group fails as a whole, so give it one",
				g.name(number), words.Exact(g.odds[number]), rows.Where(first))
		}
		g.odds[number], givenIn[number] = cells.Floats[row], row
	}
	return nil
}

func (g *groups) list(groupOf, edges []int32) {
	members := make([]int64, len(edges))
	for i, edge := range edges {
		members[i] = int64(groupOf[i])<<32 | int64(edge)
	}
	slices.Sort(members)
	members = slices.Compact(members)
	g.edges = group.Collect[int](g.names.Len(), func(add func(number, edge int32)) {
		for _, member := range members {
			add(int32(member>>32), int32(member))
		}
	})
}

func (g *groups) name(number int32) string { return g.names.Names().String(int(number)) }
