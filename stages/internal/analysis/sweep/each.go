package sweep

import (
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// each tries a few changes on every edge, node or group in turn.
type each struct {
	*baseNetwork
	kind  targetKind
	tries []edit
	bases []string // the base unit of each try's value
}

// newEach parses a list such as "fail,scale=0.5,2". A number alone repeats the change before it.
func newEach(kind targetKind, list string) (*each, error) {
	e := &each{kind: kind}
	refuse := func(item, reason string) error {
		return fault.Input("--each-%s %.60q: %.60q %s; write it like fail, set=100, add=-5 or scale=0.5,2", kind, list, item, reason)
	}
	o := edit{target: target{kind: kind}, verb: fail}
	for item := range strings.SplitSeq(list, ",") {
		name, value, named := strings.Cut(item, "=")
		v, known := parseVerb(name)
		switch {
		case known && v == fail && named:
			return nil, refuse(item, "takes no value")
		case known && v == fail:
			o.verb, value = fail, "0"
		case known && value == "":
			return nil, refuse(item, "needs a value")
		case known:
			o.verb = v
		case named || o.verb == fail:
			return nil, refuse(name, "is not a change")
		default:
			value = item
		}
		amount, ok := units.Parse(value, ".")
		if !ok {
			return nil, refuse(value, "is not a number")
		}
		o.value = amount.Value()
		e.tries, e.bases = append(e.tries, o), append(e.bases, amount.Unit.Base)
	}
	return e, nil
}

func (e *each) bind(n *baseNetwork) error {
	e.baseNetwork = n
	var changes []sweep.Change
	for i, o := range e.tries {
		if reason := n.unitRefusal(o, e.bases[i]); reason != "" {
			return fault.Input("--each-%s: %s", e.kind, reason)
		}
		for o.number = 0; o.verb != fail && int(o.number) < e.targets(); o.number++ {
			changes = n.appendChanges(changes[:0], o)
			for _, c := range changes {
				if !n.admit(c) {
					return fault.Input("--each-%s: %s; give another value, or list the changes with --scenarios", e.kind, n.refusal(o, c))
				}
			}
		}
	}
	return nil
}

// names returns the names of the nodes or of the groups.
func (e *each) names() *column.Vector {
	if e.kind == aGroup {
		return e.groups.names.Names()
	}
	return e.Table.Nodes.Names()
}

func (e *each) targets() int {
	if e.kind == anEdge {
		return len(e.Src)
	}
	return e.names().Len()
}

func (e *each) len() int { return e.targets() * len(e.tries) }

func (e *each) reach() (several, weights bool) {
	return e.kind != anEdge, slices.ContainsFunc(e.tries, func(o edit) bool { return o.verb != fail })
}

func (e *each) split(i int) (target, try int) {
	if len(e.tries) == 1 { // dividing costs as much as solving most scenarios
		return i, 0
	}
	return i / len(e.tries), i % len(e.tries)
}

func (e *each) edits(i int, list []edit) []edit {
	target, try := e.split(i)
	list = append(list, e.tries[try])
	list[len(list)-1].number = int32(target)
	return list
}

func (e *each) targetFields() []column.Field {
	if e.kind == anEdge {
		return e.edgeFields()
	}
	return []column.Field{{Name: e.kind.String(), Kind: e.names().Kind}}
}

func (e *each) fields() []column.Field {
	return slices.Concat(result.Ints("scenario"), e.targetFields(), []column.Field{{Name: "change", Kind: column.Text}}, result.Nullable(result.Floats("value")))
}

// name counts by the edges' rows, so that with one change a scenario has the number of its edge.
func (e *each) name(i int) int64 {
	if target, try := e.split(i); e.kind == anEdge {
		return e.Table.Row(target)*int64(len(e.tries)) + int64(try)
	}
	return int64(i)
}

func (e *each) appendName(to *column.Vector, i, copies int) {
	appendCopies(&to.Ints, e.name(i), copies)
}

func (e *each) appendFields(columns []column.Vector, list []int) {
	for _, i := range list {
		target, try := e.split(i)
		columns[0].AppendInt(e.name(i))
		appendChange(e.appendTarget(columns[1:], target), &e.tries[try])
	}
}

// appendTarget fills the targetFields, and returns the other columns.
func (e *each) appendTarget(columns []column.Vector, target int) []column.Vector {
	if e.kind == anEdge {
		return e.appendEdge(columns, target)
	}
	columns[0].AppendFrom(e.names(), target)
	return columns[1:]
}

func appendChange(columns []column.Vector, o *edit) {
	columns[0].AppendString(verbNames[o.verb])
	columns[1].Floats, columns[1].Nulls = append(columns[1].Floats, o.value), append(columns[1].Nulls, o.verb == fail)
}
