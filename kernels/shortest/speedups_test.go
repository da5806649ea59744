package shortest

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// hardWeights returns a source of weights: whole ones for kind 0, and reliabilities for the last two kinds.
func hardWeights(random *rand.Rand, kind int) func() float64 {
	whole := oracle.Integers(random)
	among := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	return []func() float64{
		whole,
		func() float64 { return whole() / 10 },
		func() float64 { return (1 + whole()) / 10 },
		random.Float64,
		func() float64 { return 1 + whole()*0x1p-46 }, // only the exact noise tells which of these tie
		func() float64 { return (1 + whole()) / 10 * among(1, 1, 1, 1, 1, 1, 1e-7, 1e-18, 1e9, 1e30) },
		func() float64 { return among(1, 1, 0.9, 0.81, 0.5, 0.45, 0.2, 0.1) },
		func() float64 { return math.Exp(-(1 + whole()) / 1000) },
	}[kind]
}

// zonePairs returns all pairs among a few nodes, and pairs from one more node to those.
func zonePairs(random *rand.Rand, nodes int) (pairs []kernels.Pair) {
	zones := random.Perm(nodes)[:min(nodes, 5)]
	for _, src := range zones {
		for _, dst := range zones[1:] {
			pairs = append(pairs, kernels.Pair{Src: int32(src), Dst: int32(dst)})
		}
	}
	return pairs
}

func mustPrepare(t *testing.T, network kernels.Network, options Options) *Network {
	t.Helper()
	prepared, err := Prepare(network, options)
	if err != nil {
		t.Fatal(err)
	}
	return prepared
}

func TestSpeedUpsChangeNoDigit(t *testing.T) {
	var guided, grown, corridors, checked int
	for seed := range uint64(640) {
		random, kind := rand.New(rand.NewPCG(seed, 6)), int(seed/2%8)
		options, weight := Options{Directed: seed%2 == 0, Reliable: kind >= 6}, hardWeights(random, kind)
		network := oracle.Roads(random, 3+random.IntN(14), options.Directed, weight)
		if seed%5 == 0 {
			network = oracle.Random(random, 2+random.IntN(40), random.IntN(70), weight)
		}
		pairs := zonePairs(random, network.Nodes)
		for range zoneUses {
			options.Pairs = append(options.Pairs, pairs...)
			if seed%3 == 0 { // the first node, which is no zone, becomes the root of its pairs
				options.Pairs = append(options.Pairs, slices.Repeat(pairs[:1], 20)...)
			}
		}
		fast := mustPrepare(t, network, options)
		fast.atlas.Consider(search.NewWatch(t.Context()), math.MaxInt64)
		options.NoRivals = true
		brief := mustPrepare(t, network, options)
		if seed%7 > 1 {
			brief.atlas.Consider(search.NewWatch(t.Context()), math.MaxInt64)
		}
		briefSolver := brief.NewSolver()
		options.SpareBytes, options.NoRivals = 1, false
		solver, plain := fast.NewSolver(), mustPrepare(t, network, options).NewSolver()
		for i, pair := range pairs {
			solver.corridor.nodes.Reset()
			var route []int32
			for range 2 { // the second time, the route is given
				got, err := solver.Solve(t.Context(), pair, route)
				want, wantErr := plain.Solve(t.Context(), pair, route)
				if err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("seed %d, pair %v:\n got %v, %v\nwant %v, %v", seed, pair, got, err, want, wantErr)
				}
				want.Rivals = nil
				if got, err := briefSolver.Solve(t.Context(), pair, route); err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("seed %d, pair %v, without rivals:\n got %v, %v\nwant %v", seed, pair, got, err, want)
				}
				if kind == 0 && route == nil && i%7 == 1 {
					if err := oracle.Lengths(options.Directed).Check(network, pair, got, 17); err != nil {
						t.Fatalf("seed %d, pair %v: %v", seed, pair, err)
					}
					checked++
				}
				if route = oracle.Edges(got); i%4 > 0 {
					break
				}
			}
			if solver.tree.Guided() {
				guided++
			} else if solver.atlas != nil {
				grown++
			}
			corridors += min(len(solver.corridor.nodes.Nodes), 1)
		}
		if plain.atlas != nil {
			t.Fatalf("seed %d: there is an atlas without memory for it", seed)
		}
	}
	if guided < 5000 || grown < 100 || corridors < 1000 || checked < 100 {
		t.Errorf("only %d guided trees, %d that grew after all, %d corridors and %d checks by the definition", guided, grown, corridors, checked)
	}
}

func TestMirroredPairsShareOnlyWhatIsTheSame(t *testing.T) {
	var shared, unlike int
	for seed := range uint64(400) {
		random, kind := rand.New(rand.NewPCG(seed, 8)), max(int(seed%16)-8, 0)
		options := Options{Directed: seed%7 == 0, Reliable: kind >= 6}
		network := oracle.Random(random, 2+random.IntN(30), random.IntN(60), hardWeights(random, kind))
		options.Pairs = zonePairs(random, network.Nodes)
		fast := mustPrepare(t, network, options)
		if seed%3 == 0 {
			fast.mirrors.spare = min(fast.mirrors.spare, 300) // for an answer or two
		}
		options.SpareBytes = 1
		solver, plain, room := fast.NewSolver(), mustPrepare(t, network, options).NewSolver(), fast.mirrors.spare
		for _, pair := range options.Pairs {
			kept := fast.mirrors.waiting[pair]
			got, err := solver.Solve(t.Context(), pair, nil)
			want, wantErr := plain.Solve(t.Context(), pair, nil)
			if err != nil || wantErr != nil || !reflect.DeepEqual(got, want) || fast.mirrors.spare < 0 {
				t.Fatalf("seed %d, pair %v, %d bytes left:\n got %v, %v\nwant %v, %v", seed, pair, fast.mirrors.spare, got, err, want, wantErr)
			}
			if kept != nil && &kept.Route[0] == &got.Route[0] {
				if shared++; oracle.Lengths(false).Check(network, pair, got, 17) != nil {
					t.Fatalf("seed %d, pair %v: %v is not so by the definition", seed, pair, got)
				}
			} else if kept != nil {
				unlike++
			}
			clear(got.Route) // an answer is its caller's to change
			clear(got.Rivals)
		}
		if fast.mirrors.spare != room {
			t.Fatalf("seed %d: %d of %d bytes are free again", seed, fast.mirrors.spare, room)
		}
	}
	if shared < 300 || unlike < 3 {
		t.Errorf("only %d answers were shared, and %d were about another route", shared, unlike)
	}
}

func TestOnlyManyLongSearchesPayForAnAtlas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 7))
	network := oracle.Grid(30, false, random.Float64)
	pairsOf := func(count int, pair func(i int32) (src, dst int32)) (pairs []kernels.Pair) {
		for i := range int32(count) {
			src, dst := pair(i)
			pairs = append(pairs, kernels.Pair{Src: src, Dst: dst})
		}
		return pairs
	}
	across := func(i int32) (src, dst int32) { return i, 899 - i }
	for name, c := range map[string]struct {
		pairs      []kernels.Pair
		told, want bool
	}{
		"a few pairs":          {pairsOf(10, across), true, false},
		"one source":           {pairsOf(100, func(i int32) (src, dst int32) { return 0, 899 - i }), true, false},
		"neighbours":           {pairsOf(100, func(i int32) (src, dst int32) { return 2 * i, 2*i + 1 }), true, false},
		"many pairs":           {pairsOf(100, across), true, true},
		"many pairs, not told": {pairsOf(100, across), false, true},
	} {
		var options Options
		if c.told {
			options.Pairs = c.pairs
		}
		prepared := mustPrepare(t, network, options)
		solver := prepared.NewSolver()
		for _, pair := range c.pairs {
			if _, err := solver.Solve(t.Context(), pair, nil); err != nil {
				t.Fatal(err)
			}
		}
		if got := prepared.atlas.Get() != nil; got != c.want {
			t.Errorf("%s: there is an atlas: %v", name, got)
		}
	}
}
