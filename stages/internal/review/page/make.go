// Package page makes one self-contained HTML page of a result's findings, with a drawing of its network.
package page

import (
	"context"
	"io"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/review/findings"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Input is what a page shows.
type Input struct {
	Result analysis.Result
	// Changes is nil without a baseline.
	Changes *findings.Changes
	// Alerts are those that fired, each as a sentence.
	Alerts []string
	Nodes  Nodes
	// Title, if set, heads the page.
	Title string
}

const maxBytes = 3_000_000

// page is what the template shows.
type page struct {
	*findings.Story
	Drawing *drawing
	placed  *drawnNetwork
}

// Render writes the page, more briefly if it would be too large. The same input gives the same bytes, whatever the
// number of workers.
func Render(ctx context.Context, r *run.Run, in Input, w io.Writer) error {
	defer r.Monitor.Start("make page", 0).End()
	found, err := findings.Gather(ctx, r.Machine, in.Result, findings.Full)
	if err != nil {
		return err
	}
	network, err := placeNetwork(ctx, r, in.Result, found.Sketch(), in.Nodes)
	if err != nil {
		return err
	}
	var html []byte
	for _, brief := range findings.Brevities {
		p := &page{placed: network, Story: found.Tell(findings.Telling{Title: in.Title, Alerts: network.relabel(in.Alerts), Changes: in.Changes,
			Brevity: brief, Find: network.find, NodeName: network.Name})}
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
