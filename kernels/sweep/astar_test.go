package sweep

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/internal/search"
	"github.com/edgetol/edgetol/kernels/shortest"
)

func TestAStarChangesNoDigit(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	steered := 0
	for seed := range uint64(160) {
		random, kind := rand.New(rand.NewPCG(seed, 1)), seed/2%4
		whole, options := oracle.Integers(random), Options{Analysis: Shortest, Directed: seed%2 == 0}
		weight := []func() float64{whole, func() float64 { return (1 + whole()) / 10 }, random.Float64, func() float64 { return 1 - whole()/50 }}[kind]
		if kind == 3 {
			options.Analysis = Reliable
		}
		network := oracle.Roads(random, 4+random.IntN(10), options.Directed, weight)
		prepared, err := shortest.Prepare(network, shortest.Options{Directed: options.Directed, Reliable: kind == 3})
		check(err)
		pairs, answers := make([]kernels.Pair, 8), make([]kernels.Answer, 8)
		for i := range pairs {
			pairs[i] = kernels.Pair{Src: random.Int32N(int32(network.Nodes)), Dst: random.Int32N(int32(network.Nodes))}
			answers[i], err = prepared.NewSolver().Solve(t.Context(), pairs[i], nil)
			check(err)
		}
		options.SpareBytes = 1
		plain, err := FromAnswers(network, pairs, answers, options)
		check(err)
		options.Prepared = prepared
		fast, err := FromAnswers(network, pairs, answers, options)
		check(err)
		if fast.searchBase.atlas != prepared.Atlas(network, options.Directed, kind == 3) || prepared.Atlas(oracle.With(network, 0, 99), options.Directed, kind == 3) != nil {
			t.Fatalf("seed %d: the atlas must be shared by the same network, and by no other", seed)
		}
		fast.searchBase.atlas.Consider(search.NewWatch(t.Context()), math.MaxInt64)

		solver, plainSolver := fast.NewSolver(), plain.NewSolver()
		for range 20 {
			var changes []Change
			changed := network
			for _, e := range random.Perm(len(network.Src))[:len(network.Src)/(4+random.IntN(20))] {
				c := Change{Edge: int32(e), Fails: random.IntN(3) > 0, Weight: fast.objective.Extend(network.Weight[e], weight())}
				if changes = append(changes, c); c.Fails {
					c.Weight = math.NaN()
				}
				changed = oracle.With(changed, c.Edge, c.Weight)
			}
			got, err := solver.Solve(t.Context(), changes, nil)
			check(err)
			want, err := plainSolver.Solve(t.Context(), changes, nil)
			check(err)
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d:\n got %+v\nwant %+v", seed, got, want)
			}
			for _, o := range got {
				if pair := pairs[o.Pair]; kind == 0 {
					if best := oracle.Lengths(options.Directed).Values(changed, pair.Src)[pair.Dst]; o.Cut != math.IsNaN(best) || !o.Cut && o.Value != best {
						t.Fatalf("seed %d: got %+v, want the value %v", seed, o, best)
					}
				}
			}
		}
		if s := solver.searchSolver.searcher; s != nil && s.aStar != nil {
			steered++
		}
		if plain.searchBase.atlas.Get() != nil {
			t.Fatalf("seed %d: there is an atlas without memory for it", seed)
		}
	}
	if steered < 140 {
		t.Errorf("only %d networks were searched by A*", steered)
	}
}
