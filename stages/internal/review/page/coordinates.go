package page

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/review/page/layout"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

var nodeColumns = []load.Column{
	{Name: "node", Synonyms: []string{"node_id", "id", "name", "bus"}, As: table.AsID},
	{Name: "lon", Synonyms: []string{"lng", "long", "longitude"}, As: table.AsNumber, Optional: true, Nullable: true,
		Allowed: load.Between(-360, 360, "is not a longitude; call the columns x and y if they are not degrees")},
	{Name: "lat", Synonyms: []string{"latitude"}, As: table.AsNumber, Optional: true, Nullable: true,
		Allowed: load.Between(-90, 90, "is not a latitude; call the columns x and y if they are not degrees")},
	{Name: "x", Synonyms: []string{"easting"}, As: table.AsNumber, Optional: true, Nullable: true},
	{Name: "y", Synonyms: []string{"northing"}, As: table.AsNumber, Optional: true, Nullable: true},
}

// readCoordinates reads the table of --nodes, which leaves no trace among the inputs of the run.
func readCoordinates(ctx context.Context, r *run.Run, location string) (*load.Rows, error) {
	reading, done := r.Silent(spec.Job{Reading: spec.Reading{OnBadRow: r.Job.OnBadRow}, Stdin: r.Job.Stdin})
	defer done()
	source, err := load.Open(ctx, reading, "nodes", location)
	if err != nil {
		return nil, err
	}
	rows, err := source.Read(ctx, reading, nodeColumns...)
	if err != nil {
		return nil, err
	}
	if c := rows.Columns; (c[1] == nil || c[2] == nil) && (c[3] == nil || c[4] == nil) {
		return nil, fault.Input("%s has no coordinates among its columns (%.200s); name two of them x and y, or lon and lat",
			source.Location, strings.Join(source.Table.Columns(), ", "))
	}
	for _, warning := range reading.Warnings {
		r.Warn("%s", warning)
	}
	return rows, nil
}

// locate places the nodes as a table says. It leaves them without points if the table has none of them.
func (n *drawnNetwork) locate(ctx context.Context, r *run.Run, location string) error {
	rows, err := readCoordinates(ctx, r, location)
	if err != nil {
		return err
	}

	x, y, degrees := rows.Columns[1], rows.Columns[2], true
	if x == nil || y == nil {
		x, y, degrees = rows.Columns[3], rows.Columns[4], false
	}
	points, missing := slices.Repeat([]layout.Point{layout.Nowhere()}, len(n.names)), len(n.names)
	for i := range rows.Len() {
		if node, drawn := n.numberOf[rows.Columns[0].String(i)]; drawn && !x.IsNull(i) && !y.IsNull(i) && !points[node].IsPlaced() {
			points[node] = layout.Point{X: x.Floats[i], Y: y.Floats[i]}
			missing--
		}
	}
	if missing == len(n.names) {
		r.Warn("%s places none of the network's nodes, such as %.60q, so the drawing is laid out without it", rows.Location, n.names[0])
		n.note("The table of coordinates places none of the network’s nodes, so it is not used.")
		return nil
	}
	if degrees {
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
	return nil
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
