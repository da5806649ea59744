// Package findings says what a result means. The page and the terminal only lay out what it says, so they agree.
//
// It works in two steps. Gather reads the result's tables, in memory that does not grow with the tolerances. Tell puts
// what was found into words: a verdict, some figures, and listings.
package findings

import (
	"cmp"
	"context"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// What findings hold at most.
const (
	tableRows = 500
	worries   = 5    // edges or scenarios that the headline names
	namedFew  = 2    // things named beside their count
	chartRows = 6000 // over all routes
	// MostDrawn is a number of edges. More are too many to see.
	MostDrawn = 5000
)

// Depth says how much of a result there is to read.
type Depth int

const (
	// Full is a result as it is published.
	Full Depth = iota
	// Brief is what a run stages for its summary. It has no rows for a pair and an edge or a scenario, and may have none
	// for the edges outside the solution.
	Brief
)

// Findings are what was gathered from a result.
type Findings struct {
	source  *source
	content content
}

// content is what was gathered from a result of one shape.
type content interface {
	// sample returns the edges to draw.
	sample() *sample
	// describe fills in the headline, the listings and the charts.
	describe(p *Story)
}

// Gather reads a result.
func Gather(ctx context.Context, m run.Machine, r analysis.Result, depth Depth) (f Findings, err error) {
	f.source = sourceOf(r)
	f.source.brief = depth == Brief
	switch r.Tables.Shape {
	case analysis.Routes:
		f.content, err = gatherPaths(ctx, m, f.source)
	case analysis.Solution:
		f.content, err = gatherSolution(ctx, m, f.source)
	case analysis.Scenarios:
		f.content, err = gatherSweep(ctx, m, f.source)
	default:
		err = fault.Input("%s was written by edgetol %.40s, which has no page; give the result of an analysis or a sweep",
			storage.Redact(r.Location), strings.ToValidUTF8(r.Manifest.Command, "?"))
	}
	return f, err
}

// Brevity limits the parts of a story whose size the data decide.
type Brevity struct{ nameBytes, chartRows int }

// Brevities go from the longest to one that fits a page whatever the names are.
var Brevities = []Brevity{{120, chartRows}, {48, chartRows / 2}, {20, chartRows / 4}}

// Telling is what a story needs beside the findings.
type Telling struct {
	Brevity
	// Title may be empty, and Changes nil. Alerts are those that fired, each as a sentence.
	Title   string
	Alerts  []string
	Changes *Changes
	// Nodes and Edges count the network as it was read. They are 0 if only the result is at hand.
	Nodes, Edges int64
	// Find names an edge that a table gives only by its row. It returns nil if it cannot.
	Find func(row int64) *DrawnEdge
	// NodeName, if set, gives what a node is called in place of its id.
	NodeName func(id string) string
}

// Tell puts the findings into words.
func (f Findings) Tell(t Telling) *Story {
	p := newStory(f.source, t)
	f.content.describe(p)
	p.Reading = p.describeReading()
	return p
}

// DrawnEdge is an edge as a drawing needs it. A higher Load draws a thicker line.
type DrawnEdge struct {
	Row          int64
	ID, Src, Dst string
	Weight, Load float64
	Level        Level
	// OneWay is set for such an edge of a mixed network.
	OneWay bool

	found *edge // nil if the result says nothing of it
}

// Sketch is the edges of a result that can be drawn.
type Sketch struct {
	// Edges are by row. There are none if too many are in the solution.
	Edges []DrawnEdge
	// Whole is set if the whole network is small enough, and Partial if the result does not list every edge.
	Whole, Partial bool
	// Omitted, if set, says why there is nothing to draw.
	Omitted string
	// Kept says which edges it has of a network that is too large, such as "in use".
	Kept string
}

// Sketch returns the edges to draw.
func (f Findings) Sketch() Sketch {
	s := f.content.sample()
	sketch := Sketch{Whole: s.keepIdle, Partial: s.partial, Omitted: s.omitted, Kept: cmp.Or(s.kept, "in use")}
	if !s.tooMany() {
		for _, e := range s.edges() {
			sketch.Edges = append(sketch.Edges, DrawnEdge{e.row, e.id, e.src, e.dst, e.weight, e.load, e.level, false, &e})
		}
	}
	return sketch
}
