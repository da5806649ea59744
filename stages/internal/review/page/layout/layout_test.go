package layout

import (
	"math"
	"slices"
	"testing"
)

func distance(a, b Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

func grid(side int32) (src, dst []int32) {
	for u := range side * side {
		if u%side > 0 {
			src, dst = append(src, u-1), append(dst, u)
		}
		if u >= side {
			src, dst = append(src, u-side), append(dst, u)
		}
	}
	return src, dst
}

// The larger grid is laid out from pivots.
func TestAGridComesOutFlat(t *testing.T) {
	for _, side := range []int32{8, 45} {
		src, dst := grid(side)
		points := Arrange(int(side*side), src, dst)
		if !slices.Equal(points, Arrange(int(side*side), src, dst)) {
			t.Error("two layouts differ")
		}
		// Without a fold, every cell turns the same way.
		turns := map[bool]int{}
		for u := range side * (side - 1) {
			if u%side > 0 {
				a, b, c := points[u], points[u-1], points[u+side]
				turns[(b.X-a.X)*(c.Y-a.Y) > (b.Y-a.Y)*(c.X-a.X)]++
			}
		}
		if len(turns) != 1 {
			t.Errorf("side %d: the grid is folded: %v", side, turns)
		}
		for i := range src {
			if length := distance(points[src[i]], points[dst[i]]); length < 0.5 || length > 2 {
				t.Fatalf("side %d: edge %d is %v long", side, i, length)
			}
		}
	}
}

func TestComponentsStayApart(t *testing.T) {
	// A triangle, a star, parallel edges, a loop and a lone node.
	points := Arrange(11, []int32{0, 1, 2, 3, 3, 3, 7, 8, 9}, []int32{1, 2, 0, 4, 5, 6, 8, 7, 9})
	for u, a := range points {
		for v, b := range points[:u] {
			if !(distance(a, b) > 0.8) {
				t.Errorf("nodes %d and %d are at %v and %v", u, v, a, b)
			}
		}
	}
}

func TestCompletePlacesWhatIsConnected(t *testing.T) {
	points := []Point{{0, 0}, Nowhere(), Nowhere(), {30, 0}, Nowhere(), Nowhere()}
	lost := Complete(points, []int32{0, 1, 2, 4}, []int32{1, 2, 3, 5})
	if lost != 2 || points[4].IsPlaced() || points[3] != (Point{30, 0}) ||
		!(distance(points[1], Point{10, 0}) < 1) || !(distance(points[2], Point{20, 0}) < 1) {
		t.Errorf("lost %d; got %v", lost, points)
	}
}
