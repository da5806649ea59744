package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// strains are the columns that loads add to the table scenarios.
func (t *traffic) strains() moreColumns {
	fields := slices.Concat(result.Nullable(result.Floats("max_utilization")), result.Ints("overloaded"), result.Floats("demand_cut_off"))
	return moreColumns{fields, func(columns []column.Vector, e *effect) {
		own := t.calm
		if e.movesLoad {
			own = e.strain
		}
		appendOrNull(&columns[0], own.maxUtilization)
		columns[1].AppendInt(int64(own.overloaded))
		columns[2].AppendFloat(e.demandCutOff)
	}}
}

func appendOrNull(to *column.Vector, x float64) {
	if math.IsNaN(x) {
		to.AppendNull()
	} else {
		to.AppendFloat(x)
	}
}

// writeLoads writes each edge's base load and worst load.
func (s *study) writeLoads(ctx context.Context) error {
	t, names := s.traffic, s.Table.Nodes.Names()
	if t == nil {
		return nil
	}
	worst := t.gathered
	if worst == nil {
		worst = t.merged
	}
	fields := slices.Concat(s.edgeFields(), result.Fields(names.Kind, "src", "dst"), result.Nullable(result.Floats("capacity")),
		result.Floats("base_load", "worst_load"),
		result.Nullable(append(result.Floats("worst_utilization"), column.Field{Name: "worst_scenario", Kind: s.scenarios.fields()[0].Kind})))
	return result.WriteRows(ctx, s.env.Out, "loads", fields, len(t.capacity), func(_, from, to int, columns []column.Vector) {
		name := column.Vector{}
		for edge := from; edge < to; edge++ {
			c, load := s.appendEdge(columns, edge), t.baseLoad[edge]
			if worst == nil || worst[edge].Load == 0 {
				c[6].AppendNull()
			} else {
				name.Reset(c[6].Kind)
				s.scenarios.appendName(&name, worst[edge].Scenario, 1)
				c[6].AppendFrom(&name, 0)
				load = worst[edge].Load
			}
			c[0].AppendFrom(names, int(s.Src[edge]))
			c[1].AppendFrom(names, int(s.Dst[edge]))
			appendOrNull(&c[2], t.capacity[edge])
			c[3].AppendFloat(t.baseLoad[edge])
			c[4].AppendFloat(load)
			appendOrNull(&c[5], t.utilization(int32(edge), load))
		}
	})
}
