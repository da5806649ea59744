package loads_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/loads"
	"github.com/edgetol/edgetol/kernels/sweep"
)

func fraction(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

// afresh follows the definition in exact fractions, one demand at a time.
func afresh(p loads.Problem, changes []sweep.Change) []float64 {
	lengths, carried := make([]*big.Rat, len(p.EdgeOf)), make([]big.Rat, len(p.EdgeOf))
	for arc, edge := range p.EdgeOf {
		switch at := slices.IndexFunc(changes, func(c sweep.Change) bool { return c.Edge == edge }); {
		case at < 0:
			lengths[arc] = fraction(p.Arcs.Weight[arc])
		case !changes[at].Fails:
			lengths[arc] = fraction(changes[at].Weight)
		}
	}
	for i, pair := range p.Pairs {
		distance := map[int32]*big.Rat{pair.Dst: new(big.Rat)}
		over := func(arc int) *big.Rat {
			if rest := distance[p.Arcs.Dst[arc]]; rest != nil && lengths[arc] != nil {
				return new(big.Rat).Add(rest, lengths[arc])
			}
			return nil
		}
		for again := true; again; {
			again = false
			for arc, src := range p.Arcs.Src {
				if d := over(arc); d != nil && (distance[src] == nil || d.Cmp(distance[src]) < 0) {
					distance[src], again = d, true
				}
			}
		}
		var send func(node int32, amount *big.Rat)
		send = func(node int32, amount *big.Rat) {
			var ways []int
			for arc, src := range p.Arcs.Src {
				if src == node && over(arc) != nil && over(arc).Cmp(distance[src]) == 0 {
					ways = append(ways, arc)
				}
			}
			for _, arc := range ways {
				share := new(big.Rat).Quo(amount, big.NewRat(int64(len(ways)), 1))
				carried[arc].Add(&carried[arc], share)
				send(p.Arcs.Dst[arc], share)
			}
		}
		send(pair.Src, fraction(p.Demand[i]))
	}
	byEdge := make([]float64, p.Edges)
	for arc, edge := range p.EdgeOf {
		amount, _ := carried[arc].Float64()
		byEdge[edge] = max(byEdge[edge], amount)
	}
	return byEdge
}

func TestLoadsAreThoseOfExactFractions(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		choices := [][]float64{{1}, {1, 2, 3}, {0.1, 0.2, 0.3, 0.4}, {1e-7, 2e-7, 1e12, 1.0 / 3}}[seed%4]
		length := func() float64 { return choices[random.IntN(len(choices))] }
		nodes := 2 + random.Int32N(7)
		p := loads.Problem{Arcs: kernels.Network{Nodes: int(nodes)}, Edges: 1 + random.IntN(16), Longest: 2 * slices.Max(choices)}
		for edge := range int32(p.Edges) {
			src, dst, weight := random.Int32N(nodes), random.Int32N(nodes), length()
			for range min(1+random.IntN(4), 2) {
				p.Arcs.Src, p.Arcs.Dst, p.Arcs.Weight = append(p.Arcs.Src, src), append(p.Arcs.Dst, dst), append(p.Arcs.Weight, weight)
				p.EdgeOf, src, dst = append(p.EdgeOf, edge), dst, src
			}
		}
		for range 6 {
			p.Pairs = append(p.Pairs, kernels.Pair{Src: random.Int32N(nodes+1) - 1, Dst: random.Int32N(nodes)})
			p.Demand = append(p.Demand, float64(random.IntN(30))/10)
		}
		base, err := loads.Route(t.Context(), p, 1+int(seed%3))
		if err != nil {
			t.Fatal(err)
		}
		solver := base.NewSolver()
		for scenario := range 12 {
			var changes []sweep.Change
			for _, edge := range random.Perm(p.Edges)[:min(scenario%4, p.Edges)] {
				changes = append(changes, sweep.Change{Edge: int32(edge), Fails: random.IntN(2) == 0, Weight: length() * []float64{0.5, 1, 2}[random.IntN(3)]})
			}
			moved, err := solver.Solve(t.Context(), changes, nil)
			got := make([]float64, p.Edges)
			for edge := range got {
				got[edge] = base.Load(int32(edge))
			}
			for _, l := range moved {
				got[l.Edge] = l.Amount
			}
			if want := afresh(p, changes); err != nil || !slices.Equal(got, want) {
				t.Fatalf("seed %d, %+v with %v: got %v, %v, want %v", seed, p, changes, got, err, want)
			}
		}
	}
}

func TestLengthsThatCannotTieExactlyAreRefused(t *testing.T) {
	for want, weights := range map[string][]float64{"not above 0": {0, 1}, "too far apart": {1e-30, 1e30}} {
		p := loads.Problem{Arcs: kernels.Network{Nodes: 2, Src: []int32{0, 1}, Dst: []int32{1, 0}, Weight: weights}, EdgeOf: []int32{0, 1}, Edges: 2}
		if _, err := loads.Route(t.Context(), p, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", weights, err)
		}
	}
}
