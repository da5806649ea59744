package simplex

import (
	"math/rand/v2"
	"testing"
)

// Strong feasibility is what rules out cycling, and no result shows whether it holds.
func TestEveryPivotLeavesAStronglyFeasibleTree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pivots := 0
	for range 500 {
		nodes := 1 + r.Int32N(25)
		supply, arcs := make([]int64, nodes), make([]Arc, r.IntN(100))
		for range r.IntN(12) {
			supply[r.Int32N(nodes)]++
			supply[r.Int32N(nodes)]--
		}
		for i := range arcs {
			arcs[i] = Arc{Src: r.Int32N(nodes), Dst: r.Int32N(nodes), Cost: r.Int64N(6) - 1, Capacity: r.Int64N(3)}
		}
		s := New(supply, arcs)
		if err := s.Run(t.Context(), func(int32) bool { pivots++; checkTree(t, s); return true }); err != nil {
			t.Fatal(err)
		}
		checkTree(t, s)
	}
	if pivots == 0 {
		t.Error("no pivot was seen")
	}
}

func checkTree(t *testing.T, s *Simplex) {
	order, place := []int32{s.root}, make([]int32, s.root+1)
	for v := s.next[s.root]; v != s.root; v = s.next[v] {
		place[v], order = int32(len(order)), append(order, v)
	}
	sizes := make([]int32, s.root+1)
	for i := s.root; i >= 0; i-- {
		v := order[i]
		l := s.links[v]
		if sizes[v]++; l.size != sizes[v] || s.last[v] != order[i+l.size-1] || s.prev[s.next[v]] != v {
			t.Fatalf("node %d has a wrong size or thread", v)
		}
		if v == s.root {
			break
		}
		sizes[l.parent] += l.size
		if l.up <= 0 || l.down < 0 || i <= place[l.parent] || i >= place[l.parent]+s.links[l.parent].size {
			t.Fatalf("node %d has the link %+v", v, l)
		}
		if l.arc != none {
			if a := s.Arcs[l.arc]; a.Cost+s.Price(a.Src)-s.Price(a.Dst) != 0 || l.pointsUp != (a.Src == v) {
				t.Fatalf("node %d hangs on the arc %+v", v, a)
			}
		}
	}
}
