package sweep

import (
	"math"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
)

func boundDraws(t *testing.T, d *draws, odds []float64) *draws {
	t.Helper()
	edges := &load.Network{Network: kernels.Network{Src: make([]int32, len(odds))}}
	if err := d.bind(&baseNetwork{Network: edges, extra: map[string]*column.Vector{failureColumn: {Floats: odds}}}); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestEdgesFailIndependentlyAtTheirOdds(t *testing.T) {
	const count = 100_000
	for rate, odds := range map[float64][]float64{
		0:   {0.3, 0, 1, 0.26, 0.49, 0.5, 0.99, 0.01, 0.008, 1e-300, 5e-324},
		0.2: {0.2, 0.2, 0.2, 0.2},
		1:   {1, 1},
	} {
		d, together := boundDraws(t, &draws{rate: rate}, odds), map[[2]int32]float64{}
		for i := range count {
			failed := d.edits(i, nil)
			for _, a := range failed {
				for _, b := range failed {
					together[[2]int32{a.number, b.number}]++
				}
			}
		}
		for a := range odds {
			for b := range odds {
				want := odds[a] * odds[b]
				if a == b {
					want = odds[a]
				}
				if got := together[[2]int32{int32(a), int32(b)}] / count; math.Abs(got-want) > 4.5*math.Sqrt(want*(1-want)/count)+1e-12 {
					t.Errorf("at the odds %v and %v, a share of %v fail together, want %v", odds[a], odds[b], got, want)
				}
			}
		}
	}
}

func TestDrawsDependOnSeedAndNumberAlone(t *testing.T) {
	edges := make([]float64, 200)
	first, again, other := boundDraws(t, &draws{rate: 0.5, seed: 1}, edges), boundDraws(t, &draws{rate: 0.5, seed: 1}, edges),
		boundDraws(t, &draws{rate: 0.5, seed: 2}, edges)
	earlier := first.edits(6, nil)
	if got := first.edits(7, nil); !slices.Equal(got, again.edits(7, nil)) || slices.Equal(got, earlier) || slices.Equal(got, other.edits(7, nil)) {
		t.Error("draw 7 must be the same for one seed, and unlike draw 6 and that of another seed")
	}
}
