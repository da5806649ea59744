// Package report makes one self-contained HTML page of a result.
package report

import (
	"context"
	"html/template"
	"io"

	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
)

// Input is what a page shows.
type Input struct {
	Result stored.Result
	// Changes is nil without a baseline.
	Changes *Changes
	// Alerts are those that fired, each as a sentence.
	Alerts []string
	// Nodes, if set, is the location of a table of coordinates: node, and x and y or lon and lat.
	Nodes string
	// Title, if set, heads the page.
	Title string
}

// Changes is how a result differs from an earlier one.
type Changes struct {
	Baseline string
	// Counts has the number of changes of each kind.
	Counts map[string]int64
	// Rows are the most important few hundred, in that order.
	Rows  []Change
	Notes []string
}

// Change is one row of the changes table, as text.
type Change struct{ Kind, Pair, Edge, Src, Dst, Before, After string }

var outline = template.Must(template.New("").Parse(`<!doctype html><meta charset="utf-8"><title>{{.Title}}</title>
{{range .Alerts}}<p>{{.}}{{end}}{{with .Changes}}{{range .Rows}}<p>{{.}}{{end}}{{end}}`))

// Render writes the page.
func Render(_ context.Context, _ *run.Run, in Input, w io.Writer) error {
	return outline.Execute(w, in)
}
