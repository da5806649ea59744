package sweep

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// each tries a few changes on every edge, or on every node, in turn.
type each struct {
	*baseNetwork
	flag   string
	toNode bool
	tries  []edit
}

// newEach parses a list such as "fail,scale=0.5,2". A number alone repeats the change before it.
func newEach(flag, list string, toNode bool) (*each, error) {
	e := &each{flag: flag, toNode: toNode}
	refuse := func(item, reason string) error {
		return fault.Input("%s %.60q: %.60q %s; write it like fail, set=100, add=-5 or scale=0.5,2", flag, list, item, reason)
	}
	o := edit{toNode: toNode, verb: fail}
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
		var err error
		if o.value, err = strconv.ParseFloat(strings.TrimSpace(value), 64); err != nil || math.IsNaN(o.value) {
			return nil, refuse(value, "is not a number")
		}
		e.tries = append(e.tries, o)
	}
	return e, nil
}

func (e *each) bind(n *baseNetwork) error {
	e.baseNetwork = n
	// Every edge has a node, so both kinds of sweep make the same changes.
	for _, o := range e.tries {
		for edge := int32(0); o.verb != fail && int(edge) < len(n.Src); edge++ {
			if c := n.change(o, edge); !n.allows(c) {
				return fault.Input("%s: %s; give another value, or list the changes with --scenarios", e.flag, n.refusal(o, c))
			}
		}
	}
	return nil
}

func (e *each) len() int {
	if e.toNode {
		return e.Nodes * len(e.tries)
	}
	return len(e.Src) * len(e.tries)
}

func (e *each) reach() (several, weights bool) {
	return e.toNode, slices.ContainsFunc(e.tries, func(o edit) bool { return o.verb != fail })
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
	list[len(list)-1].target = int32(target)
	return list
}

func (e *each) fields() []column.Field {
	target := e.edgeFields()
	if e.toNode {
		target = []column.Field{{Name: "node", Kind: e.Table.Nodes.Names().Kind}}
	}
	return slices.Concat(result.Ints("scenario"), target, []column.Field{{Name: "change", Kind: column.Text}}, result.Nullable(result.Floats("value")))
}

// name counts by the edges' rows, so that with one change a scenario has the number of its edge.
func (e *each) name(i int) int64 {
	if target, try := e.split(i); !e.toNode {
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
		rest := columns[2:]
		if e.toNode {
			columns[1].AppendFrom(e.Table.Nodes.Names(), target)
		} else {
			rest = e.appendEdge(columns[1:], target)
		}
		o := &e.tries[try]
		rest[0].AppendString(verbNames[o.verb])
		rest[1].Floats, rest[1].Nulls = append(rest[1].Floats, o.value), append(rest[1].Nulls, o.verb == fail)
	}
}
