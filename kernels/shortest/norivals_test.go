package shortest_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/shortest"
)

// The grid has ties and zero lengths.
func TestNoRivalsChangesNothingElse(t *testing.T) {
	const side = 40
	random := rand.New(rand.NewPCG(1, 1))
	network := kernels.Network{Nodes: side * side}
	for node := range int32(side * side) {
		for _, next := range []int32{node + 1, node + side} {
			if next < side*side && (next == node+side || next%side > 0) {
				network.Src, network.Dst = append(network.Src, node, next), append(network.Dst, next, node)
				network.Weight = append(network.Weight, float64(random.IntN(9))/10, float64(1+random.IntN(9))/10)
			}
		}
	}
	pairs := make([]kernels.Pair, 400)
	for i := range pairs {
		pairs[i] = kernels.Pair{Src: random.Int32N(side * side), Dst: random.Int32N(side * side)}
	}
	for _, directed := range []bool{false, true} {
		var answers [2][]kernels.Answer
		for i := range answers {
			prepared, err := shortest.Prepare(network, shortest.Options{Directed: directed, Pairs: pairs, NoRivals: i == 1})
			if err != nil {
				t.Fatal(err)
			}
			solver := prepared.NewSolver()
			for _, pair := range pairs {
				answer, err := solver.Solve(t.Context(), pair, nil)
				if err != nil {
					t.Fatal(err)
				}
				answers[i] = append(answers[i], answer)
			}
		}
		for i, want := range answers[0] {
			if want.Rivals = nil; !reflect.DeepEqual(answers[1][i], want) {
				t.Fatalf("directed %v, pair %v: got %v, want %v", directed, pairs[i], answers[1][i], want)
			}
		}
	}
}
