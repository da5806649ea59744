package findings

import (
	"math"
	"strconv"
)

// scriptData has the types that the page's assets/page.js describes.
type scriptData struct {
	Edges   []edgeData `json:"edges"`
	Charts  []chart    `json:"charts"`
	indexOf map[int64]int
}

type edgeData struct {
	Name   string `json:"name"`
	Link   string `json:"link"`
	Weight string `json:"weight"`
	Note   string `json:"note,omitempty"`
}

// chart shows some edges' weights inside their ranges.
type chart struct {
	Label   string `json:"label"`
	Caption string `json:"caption"`
	// Mark, if set, is a weight to draw a line at.
	Mark      *figure      `json:"mark,omitempty"`
	MarkLabel string       `json:"markLabel,omitempty"`
	Groups    []chartGroup `json:"groups"`
}

type chartGroup struct {
	Title string     `json:"title"`
	Rows  []chartRow `json:"rows"`
}

type chartRow struct {
	Edge int `json:"edge"`
	// Link, if set, has the ends in the order that the route passes them.
	Link   string `json:"link,omitempty"`
	Step   int64  `json:"step,omitempty"`
	Weight figure `json:"weight"`
	Min    figure `json:"min"`
	Max    figure `json:"max"`
	Level  string `json:"level"`
	Note   string `json:"note"`
}

// figure is a number to plot. JSON has no infinity, but a browser reads a number that is too large as one.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	switch x := float64(f); {
	case math.IsInf(x, -1):
		return []byte("-1e999"), nil
	case math.IsInf(x, 1) || math.IsNaN(x):
		return []byte("1e999"), nil
	default:
		return strconv.AppendFloat(nil, x, 'g', 12, 64), nil
	}
}

// register gives an edge to the script, once, and returns its index there.
func (p *Story) register(e *edge) int {
	index, known := p.Script.indexOf[e.row]
	if !known {
		index = len(p.Script.Edges)
		p.Script.indexOf[e.row] = index
		p.Script.Edges = append(p.Script.Edges, edgeData{Name: p.label(e.id, e.row), Link: p.link(e.src, e.dst)})
		if !math.IsNaN(e.weight) { // a table of loads has no weights
			p.Script.Edges[index].Weight = p.amount(e.weight)
		}
	}
	return index
}

// Register gives a drawn edge to the script, with what its level is due to, and returns its index there.
func (p *Story) Register(drawn *DrawnEdge) int {
	var e edge
	if drawn.found != nil {
		e = *drawn.found
	}
	e.row, e.id, e.src, e.dst, e.weight = drawn.Row, drawn.ID, drawn.Src, drawn.Dst, drawn.Weight
	index := p.register(&e)
	p.Script.Edges[index].Note = p.explain(&e)
	return index
}
