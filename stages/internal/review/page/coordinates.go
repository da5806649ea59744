package page

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/review/page/layout"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// placeNodes takes the coordinates from the table of --nodes, or else from the edges' file.
func (n *drawnNetwork) placeNodes(r *run.Run) {
	if given := n.given; given != nil && given.x != nil && len(n.edges) > 0 && !n.locate(given) {
		r.Warn("%s places none of the network's nodes, such as %.60q, so the drawing is laid out without it", given.location, n.names[0])
		n.note("The table of coordinates places none of the network’s nodes, so it is not used.")
	}
	if n.points == nil && n.listed != nil && n.listed.x != nil {
		n.locate(n.listed)
	}
}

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
