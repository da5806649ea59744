package page

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/edgetol/edgetol/stages/internal/review/findings"
)

// The size of a label's text, roughly.
const letterWidth, letterHeight = 6.6, 14

// around returns which of twelve directions scores highest, as a vector of length 1. Of equals, a level one wins.
func around(score func(dx, dy float64) float64) (dx, dy float64) {
	best := math.Inf(-1)
	for _, twelfths := range []float64{0, 6, 11, 7, 1, 5, 9, 3, 10, 8, 2, 4} {
		y, x := math.Sincos(twelfths * math.Pi / 6)
		if s := score(x, y); s > best+1e-9 {
			best, dx, dy = s, x, y
		}
	}
	return dx, dy
}

type box struct{ left, top, right, bottom float64 }

func boxAround(x, y, radius float64) box { return box{x - radius, y - radius, x + radius, y + radius} }

func (b box) overlap(other box) float64 {
	return max(min(b.right, other.right)-max(b.left, other.left), 0) * max(min(b.bottom, other.bottom)-max(b.top, other.top), 0)
}

// crossing returns how much of a straight line lies inside the box.
func (b box) crossing(from, to point) float64 {
	enter, leave := 0.0, 1.0
	for _, axis := range [][4]float64{{from.X, to.X, b.left, b.right}, {from.Y, to.Y, b.top, b.bottom}} {
		run := axis[1] - axis[0] + 1e-9
		near, far := (axis[2]-axis[0])/run, (axis[3]-axis[0])/run
		enter, leave = max(enter, min(near, far)), min(leave, max(near, far))
	}
	return max(leave-enter, 0) * math.Hypot(to.X-from.X, to.Y-from.Y)
}

// label sets text beside a point, in some direction, and returns the space that it takes.
func label(text string, at point, dx, dy float64) (marker, box) {
	m, side := marker{X: tenths(at.X), Y: tenths(at.Y), DX: tenths(9 * dx), DY: tenths(14 * dy), Text: text}, 0
	if math.Abs(dx) > 0.1 {
		side = int(math.Copysign(1, dx))
	}
	m.Anchor = [...]string{"end", "middle", "start"}[1+side]
	width := letterWidth * float64(utf8.RuneCountInString(text))
	left := m.X + m.DX + width*float64(side-1)/2
	return m, box{left, m.Y + m.DY - letterHeight/2, left + width, m.Y + m.DY + letterHeight/2}
}

// nodesToName lists all the nodes of a small network. Of a larger one it lists some that have labels: the ends of the
// most critical edges, then the busiest.
func (p *page) nodesToName() (nodes []int) {
	n := p.placed
	for node, id := range n.names {
		if len(n.names) <= labelledNodes || n.labels[id] != "" {
			nodes = append(nodes, node)
		}
	}
	if len(n.names) <= labelledNodes {
		return nodes
	}
	worst, degree := make([]findings.Level, len(n.names)), make([]int, len(n.names))
	for i, e := range n.edges {
		for _, end := range []int32{n.src[i], n.dst[i]} {
			worst[end], degree[end] = max(worst[end], e.Level), degree[end]+1
		}
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Or(cmp.Compare(worst[b], worst[a]), degree[b]-degree[a]) })
	return nodes[:min(len(nodes), labelledNodes)]
}

// labelNodes puts each name where it covers least of the nodes, the badges, the earlier names and the edges.
// Unless all must be named, one that would cover a badge or a name, or leave the frame, is left out.
func (p *page) labelNodes(points []point, nodes []int, all bool) {
	n, d := p.placed, p.Drawing
	frame := box{0, 0, frameWidth, float64(d.Height)}
	var taken []box
	for _, at := range points {
		if at.IsPlaced() {
			taken = append(taken, boxAround(at.X, at.Y, d.DotSize/2+1))
		}
	}
	dots := len(taken)
	for _, badge := range d.Badges {
		taken = append(taken, boxAround(badge.X+badge.DX, badge.Y+badge.DY, badgeRadius+1))
	}
	for _, node := range nodes {
		at := points[node]
		if !at.IsPlaced() {
			continue
		}
		text, _ := findings.Clip(n.Name(n.names[node]), labelBytes)
		dx, dy := around(func(dx, dy float64) float64 {
			_, space := label(text, at, dx, dy)
			covered := space.overlap(space) - space.overlap(frame)
			for _, other := range taken {
				covered += 2 * space.overlap(other)
			}
			for i, e := range n.edges {
				if from, to := points[n.src[i]], points[n.dst[i]]; from.IsPlaced() && to.IsPlaced() {
					covered += space.crossing(from, to) * float64(1+4*min(e.Level, 1))
				}
			}
			return -covered
		})
		m, space := label(text, at, dx, dy)
		if !all && (space.overlap(frame) < 0.99*space.overlap(space) ||
			slices.ContainsFunc(taken[dots:], func(other box) bool { return space.overlap(other) > 0 })) {
			continue
		}
		d.Labels, taken = append(d.Labels, m), append(taken, space)
	}
}

// addBadge numbers an edge. In a crowded drawing the badge stands off on a stalk, so as not to hide the edge.
func (d *drawing) addBadge(at point, rank int, l findings.Level, roomy bool) {
	clearance := func(x, y float64) float64 {
		least := min(x, y, frameWidth-x, float64(d.Height)-y) + badgeRadius
		for _, other := range d.Badges {
			least = min(least, math.Hypot(other.X+other.DX-x, other.Y+other.DY-y), badgeRadius+math.Hypot(other.X-x, other.Y-y))
		}
		return least
	}
	badge := marker{X: tenths(at.X), Y: tenths(at.Y), Text: strconv.Itoa(rank), Level: l}
	if !roomy || clearance(at.X, at.Y) < 2*badgeRadius {
		const stalk = 2.6 * badgeRadius
		dx, dy := around(func(dx, dy float64) float64 { return clearance(at.X+stalk*dx, at.Y+stalk*dy) })
		badge.DX, badge.DY = tenths(stalk*dx), tenths(stalk*dy)
	}
	d.Badges = append(d.Badges, badge)
}
