package page

import (
	"cmp"
	"context"
	"regexp"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Nodes is what the edges' own file and the table of --nodes say of the nodes. The zero Nodes says nothing.
type Nodes struct {
	listed, given *nodeTable
	labels        map[string]string // by id
}

// ReadNodes reads both, if there are any. The run's --nodes overrules the file.
func ReadNodes(ctx context.Context, r *run.Run, a analysis.Result) (n Nodes, err error) {
	n.listed, n.labels = readListedNodes(ctx, r, a), map[string]string{}
	if r.Job.Nodes != "" {
		if n.given, err = readGivenNodes(ctx, r, r.Job.Nodes); err != nil {
			return n, err
		}
	}
	n.addLabels(n.listed)
	n.addLabels(n.given)
	return n, nil
}

// nodeTable is what a table says of the nodes. A vector is nil if the table lacks it.
type nodeTable struct {
	location          string
	ids, labels, x, y *column.Vector
	degrees           bool
}

// readNodes reads a table of nodes, or the nodes that a graph's file lists.
func readNodes(ctx context.Context, reading *run.Run, source load.Source) (*nodeTable, error) {
	if listed, ok := source.Table.Nodes(); ok {
		source.Table = listed
	}
	// first returns the earliest of some names that the table has: it may well have both an id and a name.
	first := func(but string, names ...string) string {
		for _, name := range names {
			for _, has := range source.Table.Columns() {
				if strings.EqualFold(has, name) && has != but {
					return has
				}
			}
		}
		return ""
	}
	number := func(allowed load.Allowed, names ...string) load.Column {
		return load.Column{Name: names[0], Chosen: first("", names...), As: table.AsNumber, Optional: true, Nullable: true, Allowed: allowed}
	}
	id := first("", "node", "node_id", "id", "bus", "name")
	rows, err := source.Read(ctx, reading,
		load.Column{Name: "node", Synonyms: []string{"node_id"}, Chosen: id, As: table.AsID},
		load.Column{Name: "label", Chosen: first(id, load.LabelNames...), As: table.AsText, Optional: true, Nullable: true},
		number(load.Between(-360, 360, "is not a longitude; call the columns x and y if they are not degrees"), "lon", "lng", "long", "longitude"),
		number(load.Between(-90, 90, "is not a latitude; call the columns x and y if they are not degrees"), "lat", "latitude"),
		number(load.Allowed{}, "x", "easting", "x_coord"), number(load.Allowed{}, "y", "northing", "y_coord"))
	if err != nil {
		return nil, err
	}
	c := rows.Columns
	nodes := &nodeTable{location: rows.Location, ids: c[0], labels: c[1]}
	if nodes.degrees = c[2] != nil && c[3] != nil; nodes.degrees {
		nodes.x, nodes.y = c[2], c[3]
	} else if c[4] != nil && c[5] != nil {
		nodes.x, nodes.y = c[4], c[5]
	}
	return nodes, nil
}

// readGivenNodes reads the table of --nodes, which leaves no trace among the inputs of the run.
func readGivenNodes(ctx context.Context, r *run.Run, location string) (*nodeTable, error) {
	reading, done := r.Silent(spec.Job{Reading: spec.Reading{OnBadRow: r.Job.OnBadRow, Sheets: r.Job.Sheets}, Stdin: r.Job.Stdin})
	defer done()
	source, err := load.Open(ctx, reading, "nodes", location)
	if err != nil {
		return nil, err
	}
	nodes, err := readNodes(ctx, reading, source)
	if err == nil && nodes.x == nil && nodes.labels == nil {
		err = fault.Input("%s has no coordinates among its columns (%.200s); name two of them x and y, or lon and lat",
			source.Location, strings.Join(source.Table.Columns(), ", "))
	}
	for _, warning := range reading.Warnings {
		r.Warn("%s", warning)
	}
	return nodes, err
}

// readListedNodes reads the nodes that the edges' own file lists. They only name and place, so whatever is wrong with
// them gives nil.
func readListedNodes(ctx context.Context, r *run.Run, a analysis.Result) *nodeTable {
	job := a.Manifest.Job()
	job.OnBadRow = "skip"
	reading, done := r.Silent(job)
	defer done()
	// A run that has read the edges still has them open, even if they came from a stream.
	opener := r
	if input, _ := a.Input("edges"); r.Opened()["edges"] == nil {
		if opener = reading; len(input.Files) != 1 || input.Snapshots != nil || whyUnavailable(ctx, a.Manifest.Job(), input) != "" {
			return nil
		}
	}
	source, err := load.Open(ctx, opener, "edges", opener.Job.Edges)
	if err != nil {
		return nil
	}
	if _, ok := source.Table.Nodes(); !ok {
		return nil
	}
	nodes, _ := readNodes(ctx, reading, source)
	return nodes
}

// addLabels keeps the nodes' labels. One that is also another node's label or id gets the id beside it.
func (n Nodes) addLabels(nodes *nodeTable) {
	if nodes == nil || nodes.labels == nil {
		return
	}
	uses := map[string]int{}
	for i := range nodes.ids.Len() {
		uses[nodes.ids.String(i)]++
		uses[nodes.labels.String(i)]++
	}
	for i := range nodes.ids.Len() {
		switch id, label := nodes.ids.String(i), nodes.labels.String(i); {
		case label == "" || label == id:
		case uses[label] > 1 || strings.Trim(label, "0123456789") == "": // a number would pass for another node's id
			n.labels[id] = label + " (" + id + ")"
		default:
			n.labels[id] = label
		}
	}
}

// namedEnds matches the ends of an edge or a pair as alerts give them.
var namedEnds = regexp.MustCompile(`\(([^()]+) – ([^()]+)\)`)

// relabel names the nodes in alerts as the page does, since those may be from a run that had no labels.
func (n Nodes) relabel(alerts []string) (relabelled []string) {
	for _, alert := range alerts {
		relabelled = append(relabelled, namedEnds.ReplaceAllStringFunc(alert, func(text string) string {
			ends := namedEnds.FindStringSubmatch(text)
			return "(" + n.Name(ends[1]) + " – " + n.Name(ends[2]) + ")"
		}))
	}
	return relabelled
}

// Name returns a node's label or, for want of one, its id.
func (n Nodes) Name(id string) string { return cmp.Or(n.labels[id], id) }
