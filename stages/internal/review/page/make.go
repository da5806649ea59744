// Package page makes one self-contained HTML page of a result.
//
// It works in two steps. The content is gathered from the result's tables, in memory that does not grow with the
// tolerances. It is then put into words, more briefly if the page would be too large.
package page

import (
	"context"
	"io"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Input is what a page shows.
type Input struct {
	Result analysis.Result
	// Changes is nil without a baseline.
	Changes *Changes
	// Alerts are those that fired, each as a sentence.
	Alerts []string
	// Nodes, if set, is the location of a table of coordinates: node, and x and y or lon and lat.
	Nodes string
	// Title, if set, heads the page.
	Title string
}

// What a page holds at most.
const (
	maxBytes  = 3_000_000
	tableRows = 500
	worries   = 5    // edges or scenarios that the headline names
	namedFew  = 2    // things named beside their count
	drawEdges = 5000 // more are too many to see
	chartRows = 6000 // over all routes
)

// brevity limits the parts of a page whose size the data decide.
type brevity struct{ nameBytes, chartRows int }

// brevities are tried in turn. The last fits whatever the names are.
var brevities = []brevity{{120, chartRows}, {48, chartRows / 2}, {20, chartRows / 4}}

// content is what was gathered from the result of one kind of analysis.
type content interface {
	// sample returns the edges to draw.
	sample() *sample
	// describe fills in the headline, the tables and the charts.
	describe(p *page)
}

// Render writes the page. The same input gives the same bytes, whatever the number of workers.
func Render(ctx context.Context, r *run.Run, in Input, w io.Writer) error {
	defer r.Monitor.Start("make page", 0).End()
	a := sourceOf(in.Result)
	found, err := a.gather(ctx, r.Machine)
	if err != nil {
		return err
	}
	network, err := placeNetwork(ctx, r, a, found.sample(), in.Nodes)
	if err != nil {
		return err
	}
	var html []byte
	for _, brief := range brevities {
		p := newPage(a, in, brief, network)
		found.describe(p)
		p.draw()
		if html, err = p.render(); err != nil {
			return err
		}
		if len(html) <= maxBytes {
			break
		}
	}
	_, err = w.Write(html)
	return err
}
