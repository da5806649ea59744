package widest_test

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// oracle works from the definition alone: change one weight and solve again. It maximises; minimax callers negate.
type oracle struct{ kernels.Network }

// width relaxes every edge until nothing changes. It leaves out the edge `without`, and gives false if t is cut off.
func (o oracle) width(pair kernels.Pair, without int) (float64, bool) {
	width, reached := make([]float64, o.Nodes), make([]bool, o.Nodes)
	width[pair.Src], reached[pair.Src] = math.Inf(1), true
	for changed := true; changed; {
		changed = false
		for e, weight := range o.Weight {
			for _, ends := range [][2]int32{{o.Src[e], o.Dst[e]}, {o.Dst[e], o.Src[e]}} {
				from, to := ends[0], ends[1]
				if offer := min(width[from], weight); e != without && reached[from] && (!reached[to] || offer > width[to]) {
					width[to], reached[to], changed = offer, true, true
				}
			}
		}
	}
	return width[pair.Dst], reached[pair.Dst]
}

func (o oracle) staysWidest(pair kernels.Pair, route []int, e int, weight float64) bool {
	o.Weight = slices.Clone(o.Weight)
	o.Weight[e] = weight
	width := math.Inf(1)
	for _, step := range route {
		width = min(width, o.Weight[step])
	}
	best, _ := o.width(pair, -1)
	return width >= best
}

// allowed tries every weight at which anything can change, and one between each two. Weights are whole numbers.
func (o oracle) allowed(pair kernels.Pair, route []int, e int) kernels.Range {
	trials := []float64{-1e9, 1e9, o.Weight[e]}
	for _, weight := range o.Weight {
		trials = append(trials, weight-0.5, weight, weight+0.5)
	}
	slices.Sort(trials)
	r := kernels.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, weight := range slices.Compact(trials) {
		if o.staysWidest(pair, route, e, weight) {
			r = kernels.Range{Min: min(r.Min, weight), Max: max(r.Max, weight)}
		}
	}
	if r.Min <= -1e9 && (r.Max > -1e9) {
		r.Min = math.Inf(-1)
	}
	if r.Max >= 1e9 && (r.Min < 1e9) {
		r.Max = math.Inf(1)
	}
	return r
}

// forestPath is the default route: the path among the edges that no better edges make redundant.
func (o oracle) forestPath(pair kernels.Pair) []int {
	order := make([]int, len(o.Weight))
	for e := range order {
		order[e] = e
	}
	slices.SortStableFunc(order, func(a, b int) int {
		switch {
		case o.Weight[a] > o.Weight[b]:
			return -1
		case o.Weight[a] < o.Weight[b]:
			return 1
		}
		return 0
	})
	var kept []int
	for _, e := range order {
		if _, joined := o.path(kept, o.Src[e], o.Dst[e], -1); !joined {
			kept = append(kept, e)
		}
	}
	path, _ := o.path(kept, pair.Src, pair.Dst, -1)
	return path
}

func (o oracle) path(forest []int, from, to int32, cameBy int) ([]int, bool) {
	if from == to {
		return nil, true
	}
	for _, e := range forest {
		if e != cameBy && (o.Src[e] == from || o.Dst[e] == from) {
			if rest, found := o.path(forest, o.Src[e]+o.Dst[e]-from, to, e); found {
				return append([]int{e}, rest...), true
			}
		}
	}
	return nil, false
}
