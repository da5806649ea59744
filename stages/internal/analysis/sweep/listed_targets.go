package sweep

import (
	"cmp"
	"slices"

	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

func (l *listed) bind(n *baseNetwork) error {
	t := newTargets(l.rows, n)
	var changes []sweep.Change
	for row := range l.byRow {
		o, err := &l.byRow[row], error(nil)
		if o.target, err = l.targetOf(t, row); err != nil {
			return err
		}
		if o.verb != fail {
			if reason := n.unitRefusal(*o, l.rows.Columns[valueUnitColumn].String(row)); reason != "" {
				return refuse(l.rows, row, "value", "%s", reason)
			}
		}
		changes = n.appendChanges(changes[:0], *o)
		for _, c := range changes {
			if !n.admit(c) {
				return refuse(l.rows, row, "value", "%s; give another value", n.refusal(*o, c))
			}
		}
	}
	l.rows.Columns = nil
	return l.checkClashes(n)
}

// targetOf returns what a row changes. In a job without groups, a group beside an edge or a node is only a remark.
func (l *listed) targetOf(t *targets, row int) (target, error) {
	switch blank := t.isBlank(row); {
	case !t.has(groupColumn, row) || t.groups == nil && !blank:
		return t.of(row)
	case t.groups == nil:
		return target{}, refuse(l.rows, row, "group", "the job has no groups to find %.60q among; give them with --groups or --group-col", t.cell(groupColumn, row))
	case !blank:
		return target{}, refuse(l.rows, row, "", "a row must name one thing; fill in one of edge, edge_id, node and group")
	}
	number := t.groups.names.Number(t.cell(groupColumn, row))
	if number == ids.Unknown {
		return target{}, refuse(l.rows, row, "group", "there is no group %.60q; give one such as %.60q", t.cell(groupColumn, row), t.groups.name(0))
	}
	return target{number, aGroup}, nil
}

// checkClashes refuses a scenario that changes an edge twice, unless it fails both times.
func (l *listed) checkClashes(n *baseNetwork) error {
	type mention struct{ edge, row int32 }
	var mentions []mention
	var edges []int32
	for i := range l.len() {
		rows := l.rowsOf(i)
		if len(rows) == 1 {
			continue
		}
		mentions = mentions[:0]
		for _, row := range rows {
			edges = n.appendEdges(edges[:0], l.byRow[row].target)
			for _, edge := range edges {
				mentions = append(mentions, mention{edge, row})
			}
		}
		slices.SortFunc(mentions, func(a, b mention) int { return cmp.Or(cmp.Compare(a.edge, b.edge), cmp.Compare(a.row, b.row)) })
		for at := 1; at < len(mentions); at++ {
			first, second := mentions[at-1], mentions[at]
			if first.edge == second.edge && (l.byRow[first.row].verb != fail || l.byRow[second.row].verb != fail) {
				return refuse(l.rows, int(second.row), "", "scenario %.60q changes %s a second time, after %s; keep one of the two rows",
					l.names.String(i), n.edgeName(first.edge), l.rows.Where(int(first.row)))
			}
		}
	}
	return nil
}
