// Package tables lays out the tables that several analyses write.
//
// Its append methods fill the first few of some columns and return the rest, so that a table is a chain of them.
// They work a column at a time, which is several times as fast as a row at a time.
package tables

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// extend lengthens a slice by n values, and returns those for the caller to set.
func extend[T any](values *[]T, n int) []T {
	*values = flat.Grow(*values, n)[:len(*values)+n]
	return (*values)[len(*values)-n:]
}

// EdgeColumns lays out the columns that describe an edge and its range.
type EdgeColumns struct {
	nodes     *column.Vector
	numbering *ids.Dictionary
	id        *column.Field
	factors   bool
	directed  bool
	// ceiling is the largest weight allowed, which caps upper_factor.
	ceiling float64
}

// NewEdgeColumns returns the columns for the edges of a table.
func NewEdgeColumns(env *analysis.Env, edges *load.Edges) EdgeColumns {
	c := EdgeColumns{edges.Nodes.Names(), edges.Nodes, edges.ID, env.Job.Factors, env.Problem.Directed, math.Inf(1)}
	if env.Problem.Objective.Combine == analysis.Product {
		c.ceiling = env.Problem.Weight.Allowed.Max
	}
	return c
}

// EdgeFields are edge, edge_id if the input has it, src, dst and weight.
func (c *EdgeColumns) EdgeFields() []column.Field {
	list := result.Ints("edge")
	if c.id != nil {
		list = append(list, *c.id)
	}
	return slices.Concat(list, result.Fields(c.nodes.Kind, "src", "dst"), result.Floats("weight"))
}

// Edges is some edges with their ranges and, if the input has them, their ids.
type Edges struct {
	List []kernels.RangedEdge
	IDs  column.Vector
}

// Reset empties the list, keeping its memory.
func (e *Edges) Reset() {
	e.List = e.List[:0]
	e.IDs.Reset(e.IDs.Kind)
}

// Add appends an edge whose id is edgeIDs[at]. edgeIDs is nil if edges have none.
func (e *Edges) Add(edge kernels.RangedEdge, edgeIDs *column.Vector, at int) {
	e.List = append(e.List, edge)
	if edgeIDs != nil {
		e.IDs.AppendFrom(edgeIDs, at)
	}
}

// AppendEdges fills the EdgeFields from the edges from to to-1.
func (c *EdgeColumns) AppendEdges(columns []column.Vector, edges *Edges, from, to int) []column.Vector {
	list := edges.List[from:to]
	rows := extend(&columns[0].Ints, len(list))
	if c.id != nil {
		columns = columns[1:]
		for i := from; i < to; i++ {
			columns[0].AppendFrom(&edges.IDs, i)
		}
	}
	weights := extend(&columns[3].Floats, len(list))
	for i := range list {
		rows[i], weights[i] = list[i].Row, list[i].Weight
	}
	if c.nodes.Kind == column.Text {
		c.appendNames(&columns[1], &columns[2], list)
		return columns[4:]
	}
	names, src, dst := c.nodes.Ints, extend(&columns[1].Ints, len(list)), extend(&columns[2].Ints, len(list))
	if first, ok := c.numbering.Consecutive(); ok {
		for i := range list {
			src[i], dst[i] = first+int64(list[i].Src), first+int64(list[i].Dst)
		}
		return columns[4:]
	}
	for i := range list {
		src[i], dst[i] = names[list[i].Src], names[list[i].Dst]
	}
	return columns[4:]
}

// appendNames finds a run of names before it copies any, so that their cache misses overlap.
func (c *EdgeColumns) appendNames(src, dst *column.Vector, list []kernels.RangedEdge) {
	var names [128][2][]byte
	for run := range slices.Chunk(list, len(names)) {
		for i := range run {
			names[i] = [2][]byte{c.nodes.Text(int(run[i].Src)), c.nodes.Text(int(run[i].Dst))}
		}
		for i := range run {
			src.AppendText(names[i][0])
			dst.AppendText(names[i][1])
		}
	}
}

// RangeFields are lower, upper, min_weight, max_weight and, with --factors, lower_factor and upper_factor.
func (c *EdgeColumns) RangeFields() []column.Field {
	return append(result.Floats("lower", "upper", "min_weight", "max_weight"), c.factorFields()...)
}

func (c *EdgeColumns) factorFields() []column.Field {
	if !c.factors {
		return nil
	}
	return result.Floats("lower_factor", "upper_factor")
}

// AppendRanges fills the RangeFields.
func (c *EdgeColumns) AppendRanges(columns []column.Vector, list []kernels.RangedEdge) []column.Vector {
	columns = appendTolerances(columns, list)
	least, most := extend(&columns[0].Floats, len(list)), extend(&columns[1].Floats, len(list))
	for i := range list {
		least[i], most[i] = list[i].Min+0, list[i].Max+0 // never -0
	}
	if !c.factors {
		return columns[2:]
	}
	lower, upper := extend(&columns[2].Floats, len(list)), extend(&columns[3].Floats, len(list))
	for i := range list {
		lower[i], upper[i] = c.factorsOf(list[i].Range, list[i].Weight)
	}
	return columns[4:]
}

func appendTolerances(columns []column.Vector, list []kernels.RangedEdge) []column.Vector {
	lower, upper := extend(&columns[0].Floats, len(list)), extend(&columns[1].Floats, len(list))
	for i := range list {
		lower[i], upper[i] = list[i].Tolerances(list[i].Weight)
	}
	return columns[2:]
}

func (c *EdgeColumns) factorsOf(r kernels.Range, weight float64) (lower, upper float64) {
	lower, upper = max(r.Min, 0)/weight, min(r.Max, c.ceiling)/weight
	// An unlimited weight over an unlimited bound.
	if math.IsNaN(lower) {
		lower = 1
	}
	if math.IsNaN(upper) {
		upper = math.Inf(1)
	}
	return lower, upper
}
