package page

import (
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/review/page/layout"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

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

// readListedNodes reads the nodes that the edges' own file lists. They only adorn the page, so whatever is wrong with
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

// describeNodes names and places the nodes as the edges' file says and, over that, as the table at location does.
func (n *drawnNetwork) describeNodes(ctx context.Context, r *run.Run, a analysis.Result, location string) error {
	listed := readListedNodes(ctx, r, a)
	if listed != nil {
		n.addLabels(listed)
	}
	if location != "" && len(n.edges) > 0 {
		given, err := readGivenNodes(ctx, r, location)
		if err != nil {
			return err
		}
		if n.addLabels(given); given.x != nil && !n.locate(given) {
			r.Warn("%s places none of the network's nodes, such as %.60q, so the drawing is laid out without it", given.location, n.names[0])
			n.note("The table of coordinates places none of the network’s nodes, so it is not used.")
		}
	}
	if n.points == nil && listed != nil && listed.x != nil {
		n.locate(listed)
	}
	return nil
}

// addLabels keeps the nodes' labels. One that several nodes share gets the id beside it.
func (n *drawnNetwork) addLabels(nodes *nodeTable) {
	if nodes.labels == nil {
		return
	}
	uses := map[string]int{}
	for i := range nodes.ids.Len() {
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

// relabel makes alerts, which name nodes by id, name them as the rest of the page does.
func (n *drawnNetwork) relabel(alerts []string) (relabelled []string) {
	for _, alert := range alerts {
		relabelled = append(relabelled, namedEnds.ReplaceAllStringFunc(alert, func(text string) string {
			ends := namedEnds.FindStringSubmatch(text)
			return "(" + n.nodeName(ends[1]) + " – " + n.nodeName(ends[2]) + ")"
		}))
	}
	return relabelled
}

// nodeName returns a node's label or, for want of one, its id.
func (n *drawnNetwork) nodeName(id string) string { return cmp.Or(n.labels[id], id) }

// locate places the nodes as a table says, and reports whether it has any of them.
func (n *drawnNetwork) locate(nodes *nodeTable) bool {
	x, y := nodes.x, nodes.y
	points, missing := slices.Repeat([]layout.Point{layout.Nowhere()}, len(n.names)), len(n.names)
	for i := range nodes.ids.Len() {
		if node, drawn := n.numberOf[nodes.ids.String(i)]; drawn && !x.IsNull(i) && !y.IsNull(i) && !points[node].IsPlaced() {
			points[node] = layout.Point{X: x.Floats[i], Y: y.Floats[i]}
			missing--
		}
	}
	if missing == len(n.names) {
		return false
	}
	if nodes.degrees {
		project(points)
	}
	n.points, n.geographic = points, true
	lost := layout.Complete(points, n.src, n.dst)
	if guessed := missing - lost; guessed > 0 {
		n.note("%s %s no coordinates, and %s drawn near %s neighbours.", words.Count(guessed, "node"), words.Agree(guessed, "has", "have"),
			words.Agree(guessed, "is", "are"), words.Agree(guessed, "its", "their"))
	}
	if lost > 0 {
		n.note("%s %s not drawn, having no coordinates and no path to a node that has.", words.Count(lost, "node"), words.Agree(lost, "is", "are"))
	}
	return true
}

// project flattens degrees so that shapes are right at the middle latitude. The map is cut at the widest gap in
// longitude, which keeps a network across the date line whole.
func project(points []layout.Point) {
	var longitudes []float64
	south, north := 90.0, -90.0
	for _, p := range points {
		if p.IsPlaced() {
			longitudes, south, north = append(longitudes, math.Mod(p.X+540, 360)), min(south, p.Y), max(north, p.Y)
		}
	}
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i, longitude := range longitudes[1:] {
		if gap := longitude - longitudes[i]; gap > widest {
			west, widest = longitude, gap
		}
	}
	squeeze := math.Cos((south + north) / 2 * math.Pi / 180)
	for i, p := range points {
		if points[i].X = math.Mod(p.X+540, 360) - west; points[i].X < 0 {
			points[i].X += 360
		}
		points[i].X *= squeeze
	}
}
