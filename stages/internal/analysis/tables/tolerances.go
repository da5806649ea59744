package tables

import (
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// sparseFields are the columns of the sparse tolerances table.
func (p *Routes) sparseFields() []column.Field {
	return slices.Concat(PairFields(p.pairs), p.EdgeFields(), result.Nullable(result.Ints("step")), p.RangeFields())
}

// AppendRoute adds the sparse rows of pair i's route, whose edges are in order from its source.
func (p *Routes) AppendRoute(rows *result.Rows, i int, route *Edges) error {
	return p.appendSparse(rows, i, route, func(steps *column.Vector, from, to int) {
		column.FillSequence(extend(&steps.Ints, to-from), int64(from), 1)
	})
}

// AppendRivals adds sparse rows for edges off pair i's route. They follow its route, by row.
func (p *Routes) AppendRivals(rows *result.Rows, i int, rivals *Edges) error {
	return p.appendSparse(rows, i, rivals, func(steps *column.Vector, from, to int) {
		clear(extend(&steps.Nulls, len(steps.Ints)-len(steps.Nulls)))
		flat.Fill(extend(&steps.Nulls, to-from), true)
		clear(extend(&steps.Ints, to-from))
	})
}

func (p *Routes) appendSparse(rows *result.Rows, i int, edges *Edges, appendSteps func(steps *column.Vector, from, to int)) error {
	return rows.AppendMany(len(edges.List), func(from, to int) {
		rest := p.AppendEdges(AppendPair(rows.Columns, p.pairs, i, to-from), edges, from, to)
		appendSteps(&rest[0], from, to)
		p.AppendRanges(rest[1:], edges.List[from:to])
	})
}

// denseTaskRows is a good size for a cluster's task on the dense table. In compact Parquet, its rows cost next to nothing.
func (p *Routes) denseTaskRows() int {
	if p.env.Job.Format == "parquet" && p.env.Job.ParquetEncoding != "plain" {
		return 32 * result.TaskRows
	}
	return result.TaskRows
}

// denseFields are the columns of the dense tolerances table.
func (p *Routes) denseFields() []column.Field {
	return slices.Concat(result.Ints("pair", "edge"), result.Floats("lower", "upper"), p.factorFields())
}

// announceDense tells the user how large the dense table of so many routed pairs will be.
func (p *Routes) announceDense(pairs int) {
	p.env.Note(fmt.Sprintf("The dense table will have %s rows: %s × %s.",
		humanize.Comma(int64(pairs)*int64(p.edges.Len())), words.Count(pairs, "pair"), words.Count(p.edges.Len(), "edge")))
}

// appendDense adds pair i's dense rows for the good edge rows from to to-1. limited has, by row, those among them
// that have a bound. If there is a ceiling, the edges must be in memory.
func (p *Routes) appendDense(rows *result.Rows, i, from, to int, limited []kernels.RangedEdge) error {
	return rows.AppendMany(to-from, func(start, end int) {
		columns, n := rows.Columns, end-start
		flat.Fill(extend(&columns[0].Ints, n), p.pairs.Row(i))
		p.numberRows(extend(&columns[1].Ints, n), from+start)
		var values [4][]float64
		for c := range columns[2:] {
			values[c] = extend(&columns[2+c].Floats, n)
			flat.Fill(values[c], [...]float64{math.Inf(1), math.Inf(1), 0, math.Inf(1)}[c])
		}
		if p.factors && !math.IsInf(p.ceiling, 1) {
			for e, weight := range p.edges.Network(1).Weight[from+start : from+end] {
				values[3][e] = p.ceiling / weight
			}
		}
		for last := p.edges.Row(from + end - 1); len(limited) > 0 && limited[0].Row <= last; limited = limited[1:] {
			edge := &limited[0]
			e, _ := p.edges.Find(edge.Row)
			e -= from + start
			values[0][e], values[1][e] = edge.Tolerances(edge.Weight)
			if p.factors {
				values[2][e], values[3][e] = p.factorsOf(edge.Range, edge.Weight)
			}
		}
	})
}

// numberRows fills in the row numbers of the good edge rows from first on.
func (p *Routes) numberRows(numbers []int64, first int) {
	row := p.edges.Row(first)
	missing := p.edges.Missing[int(row)-first:]
	for len(numbers) > 0 {
		unbroken := numbers
		if len(missing) > 0 {
			unbroken, missing = numbers[:min(int64(len(numbers)), missing[0]-row)], missing[1:]
		}
		column.FillSequence(unbroken, row, 1)
		numbers, row = numbers[len(unbroken):], row+int64(len(unbroken))+1
	}
}
