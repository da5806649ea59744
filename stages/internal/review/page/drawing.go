package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/review/findings"
	"github.com/edgetol/edgetol/stages/internal/review/page/layout"
)

// Sizes in the drawing's units, which are pixels on a wide screen.
const (
	frameWidth, frameHeight = 620, 600
	leastHeight             = 240
	padding                 = 24
	labelPadding            = 72 // at the sides, where nodes are named
	badgeRadius             = 10
)

// Only small networks have room for these.
const (
	labelledNodes = 40
	arrowedEdges  = 300
	labelBytes    = 20
)

// drawing is the network as SVG.
type drawing struct {
	Width, Height int
	Lines         []line // the most critical last, on top
	Dots          string
	DotSize       float64
	Labels        []marker
	Badges        []marker
	Legend        []findings.Tile
	Caption       string
}

type line struct {
	Edge        int // in the script's data
	Path, Width string
	Level       findings.Level
}

// marker is text near a point. The offset keeps its size when the drawing is scaled.
type marker struct {
	X, Y, DX, DY float64
	Text, Anchor string
	Level        findings.Level
}

type point = layout.Point

func tenths(x float64) float64 { return math.Round(10*x)/10 + 0 }

func (p *page) draw() {
	n := p.placed
	p.LeftOut = append(p.LeftOut, n.notes...)
	if len(n.edges) == 0 {
		return
	}
	d, labelled := &drawing{Width: frameWidth, DotSize: 2.5}, len(n.names) <= labelledNodes
	p.Drawing = d
	side := float64(padding)
	if labelled {
		side, d.DotSize = labelPadding, 7
	}
	points := d.fit(n.points, side)
	middles := p.drawEdges(points)
	var dots []byte
	for _, at := range points {
		if at.IsPlaced() {
			dots = fmt.Appendf(dots, "M%g %gh0", tenths(at.X), tenths(at.Y))
		}
	}
	d.Dots = string(dots)
	for rank, w := range p.Worries {
		if i, drawn := n.index(w.Row); drawn && middles[i].IsPlaced() {
			d.addBadge(middles[i], rank+1, w.Level, labelled)
		} else if node, drawn := n.numberOf[w.Node]; drawn && points[node].IsPlaced() {
			d.addBadge(points[node], rank+1, w.Level, false)
		}
	}
	p.labelNodes(points, p.nodesToName(), labelled)
	for _, l := range []findings.Level{findings.Critical, findings.Risky, findings.Safe, findings.Idle} {
		if p.Legend[l] != "" && slices.ContainsFunc(d.Lines, func(drawn line) bool { return drawn.Level == l }) {
			d.Legend = append(d.Legend, findings.Tile{Label: p.Legend[l], Level: l})
		}
	}
	if !n.geographic {
		d.Caption = "The layout shows connections, not places."
	}
	for _, note := range n.notes {
		d.Caption += " " + note
	}
}

// fit scales the points into the frame, with north up, and sets the height that they need.
func (d *drawing) fit(points []point, side float64) []point {
	low, high := layout.Bounds(points)
	// Halves cannot overflow.
	width, height := high.X/2-low.X/2, high.Y/2-low.Y/2
	span := max(width/(frameWidth-2*side), height/(frameHeight-2*padding), math.SmallestNonzeroFloat64)
	d.Height = max(int(math.Round(height/span))+2*padding, leastHeight)
	fitted := make([]point, len(points))
	for i, at := range points {
		fitted[i] = point{X: frameWidth/2 + (at.X/2-low.X/2-width/2)/span, Y: float64(d.Height)/2 - (at.Y/2-low.Y/2-height/2)/span}
	}
	return fitted
}

// drawEdges returns the middle of each edge.
func (p *page) drawEdges(points []point) []point {
	n, d := p.placed, p.Drawing
	heaviest, sharing := 0.0, map[[2]int32]int{}
	ends := func(i int) [2]int32 { return [2]int32{min(n.src[i], n.dst[i]), max(n.src[i], n.dst[i])} }
	for i := range n.edges {
		heaviest = max(heaviest, math.Abs(n.edges[i].Load))
		sharing[ends(i)]++
	}
	thickness := min(max(2.2-0.45*math.Log10(float64(len(n.edges))), 0.7), 1.8)
	middles, done := make([]point, len(n.edges)), map[[2]int32]int{}
	for i := range n.edges {
		e, from, to := &n.edges[i], points[n.src[i]], points[n.dst[i]]
		// Parallel edges fan out, whichever way each runs.
		bend := (float64(done[ends(i)]) - float64(sharing[ends(i)]-1)/2) / float64(max(sharing[ends(i)]-1, 1))
		if done[ends(i)]++; n.src[i] > n.dst[i] {
			bend = -bend
		}
		if middles[i] = layout.Nowhere(); !from.IsPlaced() || !to.IsPlaced() {
			continue
		}
		var path string
		path, middles[i] = trace(from, to, bend, (p.AllOneWay() || e.OneWay) && len(n.edges) <= arrowedEdges)
		width := thickness * [...]float64{findings.Idle: 1, findings.Safe: 1.5, findings.Risky: 2, findings.Critical: 2.4}[e.Level]
		if share := math.Abs(e.Load) / heaviest; share > 0 {
			width += 1.8 * thickness * share
		}
		index := p.Register(e)
		d.Lines = append(d.Lines, line{index, path, fmt.Sprint(tenths(width)), e.Level})
	}
	slices.SortStableFunc(d.Lines, func(a, b line) int { return cmp.Compare(a.Level, b.Level) })
	return middles
}

// trace returns the SVG path of an edge, and its middle. bend is from -0.5 to 0.5.
func trace(from, to point, bend float64, arrow bool) (path string, middle point) {
	dx, dy := to.X-from.X, to.Y-from.Y
	length := math.Hypot(dx, dy)
	path = fmt.Sprintf("M%g %g", tenths(from.X), tenths(from.Y))
	if length < 0.1 {
		return path + "a2 2 0 1 1 .1 0", from
	}
	dx, dy = dx/length, dy/length
	offset := bend * min(length/7, 14)
	middle = point{X: (from.X+to.X)/2 - dy*offset, Y: (from.Y+to.Y)/2 + dx*offset}
	if bend != 0 {
		path += fmt.Sprintf("Q%g %g", tenths(middle.X-dy*offset), tenths(middle.Y+dx*offset))
	}
	path += fmt.Sprintf(" %g %g", tenths(to.X), tenths(to.Y))
	if size := min(length/8, 5); arrow {
		// Beyond the middle, to leave that free for a badge.
		const along = 0.7
		aside := 4 * along * (1 - along) * offset
		x, y := from.X+dx*length*along-dy*aside, from.Y+dy*length*along+dx*aside
		path += fmt.Sprintf("M%g %g %g %g %g %g", tenths(x-size*(1.4*dx+dy)), tenths(y-size*(1.4*dy-dx)), tenths(x), tenths(y),
			tenths(x-size*(1.4*dx-dy)), tenths(y-size*(1.4*dy+dx)))
	}
	return path, middle
}
