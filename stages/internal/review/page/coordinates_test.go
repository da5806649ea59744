package page

import (
	"math"
	"testing"

	"github.com/edgetol/edgetol/stages/internal/review/page/layout"
)

func TestProjectionCrossesTheDateLine(t *testing.T) {
	points := []point{{X: 179, Y: 60}, {X: -177, Y: 60}, layout.Nowhere()}
	project(points)
	// At this latitude a degree east is half as long as a degree north.
	if width := points[1].X - points[0].X; math.Abs(width-2) > 1e-9 || points[2].IsPlaced() {
		t.Errorf("got %v", points)
	}
}

func TestAnyCoordinatesFitTheFrame(t *testing.T) {
	for _, points := range [][]point{
		{{X: 3, Y: 3}}, {{X: 3, Y: 3}, {X: 3, Y: 3}}, {{X: 0, Y: 1}, {X: 1e-300, Y: 1}},
		{{X: -math.MaxFloat64, Y: 0}, {X: math.MaxFloat64, Y: math.MaxFloat64}},
	} {
		var d drawing
		for _, at := range d.fit(points, padding) {
			if !(at.X >= 0 && at.X <= frameWidth && at.Y >= 0 && at.Y <= float64(d.Height) && d.Height <= frameHeight) {
				t.Errorf("%v: got %v in a height of %d", points, at, d.Height)
			}
		}
	}
}
