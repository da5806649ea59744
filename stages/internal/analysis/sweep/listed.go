package sweep

import (
	"context"
	"math"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// The columns of the table of scenarios, after those that name a target.
const (
	scenarioColumn = targetColumns + iota
	groupColumn
	changeColumn
	valueColumn
	valueUnitColumn
)

const bytesPerListedRow = 160

// listed are the scenarios of a table, in the order of their first rows.
type listed struct {
	rows             *load.Rows // its columns are dropped once bound
	names            *column.Vector
	byRow            []edit
	members          group.Lists[int32, int32] // the rows of each scenario, ascending
	several, weights bool
}

func readListed(ctx context.Context, r *run.Run) (*listed, error) {
	anyNumber := load.Between(math.Inf(-1), math.Inf(1), "is not a number")
	rows, err := load.Read(ctx, r, "scenarios", r.Job.Scenarios, append(namingColumns(&r.Job),
		load.Column{Name: "scenario", Synonyms: []string{"scenario_id"}, As: table.AsID},
		load.Column{Name: "group", As: table.AsID, Optional: true, Nullable: true},
		load.Column{Name: "change", As: table.AsText},
		load.Column{Name: "value", As: table.AsNumber, Optional: true, Nullable: true, AnyUnits: true, Allowed: anyNumber})...)
	if err != nil {
		return nil, err
	}
	switch {
	case !hasTargets(rows) && rows.Columns[groupColumn] == nil:
		return nil, fault.Input("%s does not say what changes; add a column named edge, edge_id or node, or group", rows.Location)
	case rows.Len() == 0:
		return nil, fault.Input("%s has no scenarios; add a row for each change", rows.Location)
	case rows.Len() > ids.Most:
		return nil, fault.Input("%s has more than %d rows, which is the limit; split it", rows.Location, ids.Most)
	}
	if err := r.Require(bytesPerListedRow*int64(rows.Len()), "the rows of "+rows.Location); err != nil {
		return nil, err
	}
	l := &listed{rows: rows}
	flat.Together(r.Workers, l.group, func() { err = l.parseChanges() })
	l.several = l.len() < rows.Len() || rows.Columns[nodeColumn] != nil || rows.Columns[groupColumn] != nil
	return l, err
}

// group numbers the scenarios and lists the rows of each.
func (l *listed) group() {
	names, scenarioOf := ids.New(), flat.Make[int32](l.rows.Len())
	names.Add(l.rows.Columns[scenarioColumn], scenarioOf)
	l.names, l.members = new(*names.Names()), group.Indexes(names.Len(), scenarioOf)
}

func (l *listed) parseChanges() error {
	l.byRow = flat.Make[edit](l.rows.Len())
	verbs, values := l.rows.Columns[changeColumn], l.rows.Columns[valueColumn]
	for row := range l.byRow {
		v, known := parseVerb(string(verbs.Text(row)))
		switch l.byRow[row].verb = v; {
		case !known:
			return refuse(l.rows, row, "change", "%.60q is not a change; use %s", verbs.String(row), verbChoices)
		case v == fail:
		case values == nil || values.IsNull(row):
			return refuse(l.rows, row, "value", "the value is missing, and %s needs one; add it", verbNames[v])
		default:
			l.byRow[row].value, l.weights = values.Floats[row], true
		}
	}
	return nil
}

func (l *listed) len() int { return l.names.Len() }

func (l *listed) reach() (several, weights bool) { return l.several, l.weights }

func (l *listed) rowsOf(i int) []int32 { return l.members.Of(int32(i)) }

func (l *listed) edits(i int, list []edit) []edit {
	for _, row := range l.rowsOf(i) {
		list = append(list, l.byRow[row])
	}
	return list
}

func (l *listed) fields() []column.Field {
	return []column.Field{{Name: "scenario", Kind: l.names.Kind}}
}

func (l *listed) appendName(to *column.Vector, i, copies int) {
	if l.names.Kind == column.Int {
		appendCopies(&to.Ints, l.names.Ints[i], copies)
		return
	}
	for range copies {
		to.AppendText(l.names.Text(i))
	}
}

func (l *listed) appendFields(columns []column.Vector, list []int) {
	for _, i := range list {
		columns[0].AppendFrom(l.names, i)
	}
}
