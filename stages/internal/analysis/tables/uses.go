package tables

import (
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// Usage is how the pairs depend on an edge. The zero Usage is that of an edge on no route.
type Usage struct {
	Routes, Degrades, Cuts int64
	// Zeroes counts the pairs of positive width that it leaves a route of no such width, and EmptyCuts those of Cuts that
	// had none to lose.
	Zeroes, EmptyCuts int64
	DemandAtRisk      float64
	// Backup is a row number. It counts only for an edge with Routes that Cuts none.
	Backup int64
}

// UsageFields are the columns of the edges table.
func (p *Routes) UsageFields() []column.Field {
	list := slices.Concat(p.EdgeFields(), result.Ints("routes", "degrades", "cuts"), result.Floats("min_lower", "min_upper", "demand_at_risk"))
	if p.WithBackup {
		list = append(list, result.Nullable(result.Ints("backup_edge"))...)
	}
	if p.withZeros {
		list = append(list, result.Ints("cuts_off")...)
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
		if p.withZeros {
			for _, use := range some {
				rest[len(rest)-1].AppendInt(use.Cuts - use.EmptyCuts + use.Zeroes)
			}
		}
		if p.WithBackup {
			backups, none := extend(&rest[1].Ints, len(some)), extend(&rest[1].Nulls, len(some))
			for i, use := range some {
				backups[i], none[i] = use.Backup, use.Routes == 0 || use.Cuts > 0
			}
		}
	})
}

// NoteZeros gives the edges table the column cuts_off, if values are widths. Call it if that may differ from cuts: if some
// pair has, or can be left with, no positive width. It tells the manifest so, which the review corrects if a capacity is negative.
func (p *Routes) NoteZeros() {
	p.withZeros = p.withBottleneck && !p.env.Problem.Objective.LessIsBetter
	p.env.Out.Manifest.ZeroIsCut = p.withZeros
}

// ForestUsage completes the usage of an edge of the widest forest. least is the lower end of its range, and empty counts
// its routes of no positive width.
func ForestUsage(use Usage, least float64, empty int64) Usage {
	if use.Backup < 0 {
		use.Cuts, use.EmptyCuts = use.Routes, empty
	} else if least <= 0 {
		use.Zeroes = use.Routes - empty
	}
	return use
}
