package table

import (
	"slices"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// Description is what a table's files say of the network that its rows make. A plain table has only a Format.
// Callers must not change its maps and slices.
type Description struct {
	// Format is a name for people, such as "Parquet" or "GraphML".
	Format string
	// Directed or Undirected is set if the file says so of all its edges. A file with edges of both kinds sets neither,
	// and has a column "directed" of true and false.
	Directed, Undirected bool
	// MayBeDirected is set for DIMACS, and for a list whose comments call it directed. Many of those list each link both ways.
	MayBeDirected bool
	// Columns names the column that the format means for "src", "dst", "edge_id", "capacity" or "in_service".
	Columns map[string]string
	// Units has the unit of some columns' numbers, such as "bit/s" or "MVA".
	Units map[string]string
	// ZeroIsUnlimited lists the columns in which 0 stands for no limit.
	ZeroIsUnlimited []string
	// FirstTransitNode, if above 1, says that the nodes from 1 to just below it are zones: a route may start or end
	// at one, but not pass it.
	FirstTransitNode int64
}

// Description returns what the table's first file says of it. Open checks that the others mean the same.
func (t *Table) Description() Description { return t.description }

func (p *part) describe() Description {
	if described, ok := p.source.(scan.Described); ok {
		return Description(described.Description())
	}
	return Description{Format: p.format}
}

// Nodes returns the nodes that a table of one file lists beside its edges. Their ids are in the column "node", and
// the other columns have the file's own names, such as "label" or "Latitude". It lasts until this table is closed.
func (t *Table) Nodes() (*Table, bool) {
	if len(t.parts) != 1 {
		return nil, false
	}
	described, ok := t.parts[0].source.(scan.Described)
	if !ok || described.Nodes() == nil {
		return nil, false
	}
	return t.beside(described.Nodes()), true
}

// beside makes a table of another source in the same file.
func (t *Table) beside(source scan.Source) *Table {
	p := *t.parts[0]
	p.source, p.columns = source, slices.Clone(source.Columns())
	return &Table{objects: t.objects, parts: []*part{&p}, columns: p.columns, warnings: t.warnings,
		description: Description{Format: t.description.Format}}
}
