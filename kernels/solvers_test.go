package kernels_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/shortest"
	"github.com/edgetol/edgetol/kernels/widest"
)

// solveFunc answers one pair, for its best route or a given one.
type solveFunc func(ctx context.Context, pair kernels.Pair, route []int32) (kernels.Answer, error)

// solver is one way to get a kernels.Answer, with the definition that it must meet.
type solver struct {
	problem oracle.Problem
	weights func(*rand.Rand) func() float64
	prepare func(t *testing.T, network kernels.Network, pairs []kernels.Pair) solveFunc
	// forestRoutes says that it takes the route in the spanning forest, and no given one.
	forestRoutes bool
}

func eachSolver(t *testing.T, test func(*testing.T, solver)) {
	run := func(name string, s solver) { t.Run(name, func(t *testing.T) { test(t, s) }) }
	for mode, directed := range map[string]bool{"undirected": false, "directed": true} {
		run("shortest/"+mode, shortestSolver(oracle.Lengths(directed), oracle.Integers, false))
		run("reliable/"+mode, shortestSolver(reliabilities(directed), fewReliabilities, true))
		run("bottleneck/"+mode, bottleneckSolver(bottleneck.Options{Directed: directed}))
		run("bottleneck minimax/"+mode, bottleneckSolver(bottleneck.Options{Directed: directed, Minimax: true}))
	}
	run("widest", widestSolver(false))
	run("widest minimax", widestSolver(true))
}

func shortestSolver(problem oracle.Problem, weights func(*rand.Rand) func() float64, reliable bool) solver {
	return solver{problem, weights, func(t *testing.T, network kernels.Network, pairs []kernels.Pair) solveFunc {
		prepared, err := shortest.Prepare(network, shortest.Options{Directed: problem.Directed, Reliable: reliable, Pairs: pairs})
		if err != nil {
			t.Fatal(err)
		}
		return prepared.NewSolver().Solve
	}, false}
}

func bottleneckSolver(options bottleneck.Options) solver {
	return solver{widths(options.Directed, options.Minimax), fewWidths, func(t *testing.T, network kernels.Network, _ []kernels.Pair) solveFunc {
		prepared, err := bottleneck.Prepare(t.Context(), network, options)
		if err != nil {
			t.Fatal(err)
		}
		return prepared.NewSolver().Solve
	}, false}
}

func widestSolver(minimax bool) solver {
	return solver{widths(false, minimax), fewWidths, func(t *testing.T, network kernels.Network, _ []kernels.Pair) solveFunc {
		index, err := widest.Build(t.Context(), network, widest.Options{Minimax: minimax})
		if err != nil {
			t.Fatal(err)
		}
		return func(_ context.Context, pair kernels.Pair, _ []int32) (kernels.Answer, error) {
			return index.Solve(network, pair)
		}
	}, true}
}

func widths(directed, minimax bool) oracle.Problem {
	p := oracle.Problem{Directed: directed, Empty: math.Inf(1), Least: math.Inf(-1), Most: math.Inf(1),
		Extend: math.Min, Better: func(a, b float64) bool { return a > b },
		Beyond: func(limit, direction float64) float64 { return math.Nextafter(limit, math.Inf(int(direction))) }}
	if minimax {
		p.Empty, p.Extend, p.Better = math.Inf(-1), math.Max, func(a, b float64) bool { return a < b }
	}
	return p
}

// fewWidths draws from a few values, with both zeros and both infinities among them.
func fewWidths(random *rand.Rand) func() float64 {
	values := []int{1, 2, 4, 50}[random.IntN(4)]
	special := []float64{math.Inf(1), math.Inf(1), math.Inf(-1), math.Copysign(0, -1)}[:random.IntN(2)*4]
	return func() float64 {
		if i := random.IntN(10); i < len(special) {
			return special[i]
		}
		return float64(random.IntN(values) - values/2)
	}
}

func reliabilities(directed bool) oracle.Problem {
	return oracle.Problem{Directed: directed, Empty: 1, Least: 1e-100, Most: 1,
		Extend: func(value, weight float64) float64 { return value * weight },
		Better: func(a, b float64) bool { return a > b*(1+1e-12) },
		Beyond: func(limit, direction float64) float64 { return min(limit*(1+direction*1e-9), 1) }}
}

// fewReliabilities draws from values whose products often tie.
func fewReliabilities(random *rand.Rand) func() float64 {
	return func() float64 { return []float64{1, 1, 0.9, 0.81, 0.5, 0.45, 0.2, 0.1}[random.IntN(8)] }
}

func randomPairs(random *rand.Rand, nodes, count int) (pairs []kernels.Pair) {
	for range count {
		pairs = append(pairs, kernels.Pair{Src: int32(random.IntN(nodes)), Dst: int32(random.IntN(nodes))})
	}
	return pairs
}

func (solve solveFunc) must(t *testing.T, pair kernels.Pair, route ...int32) kernels.Answer {
	t.Helper()
	answer, err := solve(t.Context(), pair, route)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// paths lists every path between a pair of a tiny network: the optimal ones and the others, each with the fewest edges
// first and then by their edge numbers.
func paths(p oracle.Problem, network kernels.Network, pair kernels.Pair) (optimal, others [][]int32) {
	best := p.Values(network, pair.Src)[pair.Dst]
	type partial struct{ nodes, edges []int32 }
	for queue := []partial{{nodes: []int32{pair.Src}}}; len(queue) > 0 && pair.Src != pair.Dst; queue = queue[1:] {
		path := queue[0]
		at := path.nodes[len(path.edges)]
		if at == pair.Dst {
			if p.Better(best, p.Value(network, path.edges)) {
				others = append(others, path.edges)
			} else {
				optimal = append(optimal, path.edges)
			}
			continue
		}
		for e, src := range network.Src {
			dst := network.Dst[e]
			if next := src + dst - at; (src == at || dst == at && !p.Directed) && !slices.Contains(path.nodes, next) {
				queue = append(queue, partial{append(slices.Clone(path.nodes), next), append(slices.Clone(path.edges), int32(e))})
			}
		}
	}
	return optimal, others
}

func TestEveryRouteOfTinyNetworksMeetsTheDefinition(t *testing.T) {
	eachSolver(t, func(t *testing.T, s solver) {
		for seed := range uint64(1000) {
			random := rand.New(rand.NewPCG(seed, 1))
			network := oracle.Random(random, 2+random.IntN(7), random.IntN(16), s.weights(random))
			pairs := randomPairs(random, network.Nodes, 5)
			solve := s.prepare(t, network, pairs)
			for _, pair := range pairs {
				var optimal, others [][]int32
				if !s.forestRoutes {
					optimal, others = paths(s.problem, network, pair)
				}
				for _, given := range slices.Concat([][]int32{nil}, optimal[max(len(optimal)-4, 0):]) {
					answer := solve.must(t, pair, given...)
					if err := s.problem.Check(network, pair, answer, 1); err != nil {
						t.Fatalf("seed %d, %v, pair %v: %v", seed, network, pair, err)
					}
					if given == nil && len(optimal) > 0 {
						given = optimal[0]
					}
					if got := oracle.Edges(answer); !s.forestRoutes && !slices.Equal(got, given) {
						t.Fatalf("seed %d, pair %v: the route is %v, want %v", seed, pair, got, given)
					}
				}
				for _, worse := range others[:min(len(others), 3)] {
					_, err := solve(t.Context(), pair, worse)
					refusal, ok := errors.AsType[*kernels.RouteError](err)
					if !ok || refusal.Step != -1 || refusal.Value != s.problem.Value(network, worse) || refusal.Optimum != s.problem.Value(network, optimal[0]) {
						t.Fatalf("seed %d, pair %v: the worse route %v gives %v", seed, pair, worse, err)
					}
				}
			}
		}
	})
}

func TestLargerNetworksMeetTheDefinition(t *testing.T) {
	eachSolver(t, func(t *testing.T, s solver) {
		for seed := range uint64(16) {
			random := rand.New(rand.NewPCG(seed, 2))
			weight := s.weights(random)
			if math.IsInf(s.problem.Empty, 0) && seed%2 == 0 {
				weight = random.Float64 // widths are compared exactly, so the oracle can take any
			}
			network := oracle.Random(random, 200, 300+random.IntN(600), weight)
			if seed%3 == 0 {
				network = oracle.Grid(14, s.problem.Directed, weight)
			}
			pairs := randomPairs(random, network.Nodes, 2)
			pairs[1].Dst = pairs[0].Dst
			solve := s.prepare(t, network, pairs[:1+seed/2%2])
			for _, pair := range pairs {
				if err := s.problem.Check(network, pair, solve.must(t, pair), 11); err != nil {
					t.Fatalf("seed %d, pair %v: %v", seed, pair, err)
				}
			}
		}
	})
}

func TestABridgeFarFromBothEndsCuts(t *testing.T) {
	// Two stars, too large to be taken for dead ends, with one edge between their centres.
	network, pair := kernels.Network{Nodes: 2002, Src: []int32{0}, Dst: []int32{1}, Weight: []float64{0.5}}, kernels.Pair{Src: 2, Dst: 3}
	for node := int32(2); node < 2002; node++ {
		network.Src, network.Dst = append(network.Src, node%2, node), append(network.Dst, node, node%2)
		network.Weight = append(network.Weight, 0.5, 1)
	}
	eachSolver(t, func(t *testing.T, s solver) {
		answer := s.prepare(t, network, nil).must(t, pair)
		if err := s.problem.Check(network, pair, answer, 100); err != nil || !answer.Route[1].Cuts {
			t.Errorf("%+v, %v", answer.Route, err)
		}
	})
}

func TestForestRoutesAndBackups(t *testing.T) {
	for seed := range uint64(500) {
		random, options := rand.New(rand.NewPCG(seed, 3)), bottleneck.Options{ForestRoutes: true, Minimax: seed%2 == 0}
		network := oracle.Random(random, 2+random.IntN(20), random.IntN(40), fewWidths(random))
		prepared, err := bottleneck.Prepare(t.Context(), network, options)
		if err != nil {
			t.Fatal(err)
		}
		pair := randomPairs(random, network.Nodes, 1)[0]
		got, want := solveFunc(prepared.NewSolver().Solve).must(t, pair), widestSolver(options.Minimax).prepare(t, network, nil).must(t, pair)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: package bottleneck gives %v, and package widest %v", seed, got, want)
		}
		for edge := range int32(len(network.Src)) {
			src, dst, backup := network.Src[edge], network.Dst[edge], prepared.Backup(edge)
			round := widths(false, options.Minimax).Values(oracle.With(network, edge, math.NaN()), src)[dst]
			if backup == edge || (backup < 0) != (math.IsNaN(round) || src == dst) || backup >= 0 && network.Weight[backup] != round {
				t.Fatalf("seed %d: edge %d has the backup %d, but the way round it is %v wide", seed, edge, backup, round)
			}
		}
	}
}
