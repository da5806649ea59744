package tables

import (
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// Usage is how the pairs depend on an edge. The zero Usage is that of an edge on no route.
type Usage struct {
	Routes, Degrades, Cuts int64
	DemandAtRisk           float64
	// Backup is a row number. It counts only for an edge with Routes that Cuts none.
	Backup int64
}

// UsageFields are the columns of the edges table.
func (p *Routes) UsageFields() []column.Field {
	list := slices.Concat(p.EdgeFields(), result.Ints("routes", "degrades", "cuts"), result.Floats("min_lower", "min_upper", "demand_at_risk"))
	if p.WithBackup {
		list = append(list, result.Nullable(result.Ints("backup_edge"))...)
	}
	return list
}

// AppendUsage adds rows to the edges table. A summary needs only the edges on a route.
// Each edge has its tightest range over all pairs, and its use at the same index.
func (p *Routes) AppendUsage(rows *result.Rows, edges *Edges, uses []Usage) error {
	if p.env.Out.Summarizes() {
		all, allUses := edges, uses
		edges, uses = new(Edges), nil
		var ids *column.Vector
		if p.id != nil {
			ids = &all.IDs
		}
		for i, use := range allUses {
			if use.Routes > 0 {
				edges.Add(all.List[i], ids, i)
				uses = append(uses, use)
			}
		}
	}
	return rows.AppendMany(len(uses), func(from, to int) {
		rest, some := p.AppendEdges(rows.Columns, edges, from, to), uses[from:to]
		routes, degrades, cuts := extend(&rest[0].Ints, len(some)), extend(&rest[1].Ints, len(some)), extend(&rest[2].Ints, len(some))
		rest = appendTolerances(rest[3:], edges.List[from:to])
		demand := extend(&rest[0].Floats, len(some))
		for i, use := range some {
			routes[i], degrades[i], cuts[i], demand[i] = use.Routes, use.Degrades, use.Cuts, use.DemandAtRisk
		}
		if p.WithBackup {
			backups, none := extend(&rest[1].Ints, len(some)), extend(&rest[1].Nulls, len(some))
			for i, use := range some {
				backups[i], none[i] = use.Backup, use.Routes == 0 || use.Cuts > 0
			}
		}
	})
}
