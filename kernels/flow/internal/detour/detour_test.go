package detour

import (
	"math/rand/v2"
	"testing"
)

func TestCyclesAgainstBellmanFord(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n := Network{Nodes: 1 + r.IntN(40)}
		free, unit := r.IntN(5), []float64{1, 0.25}[r.IntN(2)]
		cost := func() float64 { return []float64{inf, 0, float64(r.IntN(30)) * unit, unit}[r.IntN(4)] }
		for range r.IntN(3 * n.Nodes) {
			along, against := cost(), cost()
			if r.IntN(10) < free {
				along, against = 0, 0
			}
			n.Src, n.Dst = append(n.Src, int32(r.IntN(n.Nodes))), append(n.Dst, int32(r.IntN(n.Nodes)))
			n.Along, n.Against = append(n.Along, along), append(n.Against, against)
		}
		along, against, err := Cycles(t.Context(), n, 1+r.IntN(3), nil)
		if err != nil {
			t.Fatal(err)
		}
		for e := range n.Src {
			wantAlong, wantAgainst := n.Along[e]+distance(n, n.Dst[e], n.Src[e], e), n.Against[e]+distance(n, n.Src[e], n.Dst[e], e)
			if along[e] != wantAlong || against[e] != wantAgainst {
				t.Fatalf("edge %d: got %v and %v, want %v and %v\n%+v", e, along[e], against[e], wantAlong, wantAgainst, n)
			}
		}
	}
}

func distance(n Network, from, to int32, without int) float64 {
	d := make([]float64, n.Nodes)
	for v := range d {
		d[v] = inf
	}
	d[from] = 0
	for changed := true; changed; {
		changed = false
		for e, src := range n.Src {
			if dst := n.Dst[e]; e != without && (d[src]+n.Along[e] < d[dst] || d[dst]+n.Against[e] < d[src]) {
				d[dst], d[src], changed = min(d[dst], d[src]+n.Along[e]), min(d[src], d[dst]+n.Against[e]), true
			}
		}
	}
	return d[to]
}
