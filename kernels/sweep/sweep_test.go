package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
	"github.com/edgetol/edgetol/kernels/internal/oracle"
	"github.com/edgetol/edgetol/kernels/shortest"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/kernels/widest"
)

// setting is one way to use the package.
type setting struct {
	analysis          sweep.Analysis
	directed, indexed bool
}

func (s setting) String() string {
	return fmt.Sprintf("%s directed=%v indexed=%v", []string{"widest", "minimax", "shortest", "reliable"}[s.analysis], s.directed, s.indexed)
}

func settings() []setting {
	all := []setting{{sweep.Widest, false, true}, {sweep.Minimax, false, true}}
	for analysis := range sweep.Reliable + 1 {
		all = append(all, setting{analysis, false, false}, setting{analysis, true, false})
	}
	return all
}

func (s setting) problem() oracle.Problem {
	// Weights have few digits or are random, so sums this close are equal but for rounding.
	const rounding = 1e-12
	return []oracle.Problem{
		{Directed: s.directed, Empty: math.Inf(1), Extend: math.Min, Better: func(a, b float64) bool { return a > b }},
		{Directed: s.directed, Empty: math.Inf(-1), Extend: math.Max, Better: func(a, b float64) bool { return a < b }},
		{Directed: s.directed, Extend: func(a, b float64) float64 { return a + b }, Better: func(a, b float64) bool { return a < b*(1-rounding) }},
		{Directed: s.directed, Empty: 1, Extend: func(a, b float64) float64 { return a * b }, Better: func(a, b float64) bool { return a > b*(1+rounding) }},
	}[s.analysis]
}

// weights returns a source of weights that tie often, tie only up to rounding, or never tie.
func (s setting) weights(random *rand.Rand) func() float64 {
	choices := [][]float64{{0, 1, 2, 3}, {0.1, 0.2, 0.3, 0.4, 0.6, 0.7}, nil}[random.IntN(3)]
	switch {
	case choices == nil:
		return func() float64 { return 1 - random.Float64() }
	case s.analysis == sweep.Reliable:
		choices = []float64{1, 0.9, 0.81, 0.8, 0.72, 0.5}
	case s.analysis != sweep.Shortest && choices[0] == 0:
		choices = []float64{-1, 0, 1, 2, 3, math.Inf(1)}
	}
	return func() float64 { return choices[random.IntN(len(choices))] }
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// prepare returns the base and each pair's route.
func (s setting) prepare(network kernels.Network, pairs []kernels.Pair) (*sweep.Base, [][]int32) {
	ctx, routes := context.Background(), make([][]int32, len(pairs))
	options := sweep.Options{Analysis: s.analysis, Directed: s.directed, Workers: 2}
	if s.indexed {
		// The rows have gaps, as they do where some were skipped.
		shard := network.Shard()
		for e := range network.Src {
			shard.Rows = append(shard.Rows, 2*int64(e))
		}
		builder := widest.NewBuilder(widest.Options{Minimax: s.analysis == sweep.Minimax})
		must(0, builder.Fold(ctx, network.Nodes, shard))
		index := builder.Index()
		for i, pair := range pairs {
			for _, step := range index.Steps(new(index.Route(pair)), nil) {
				routes[i] = append(routes[i], int32(step.Row/2))
			}
		}
		options.Rows = shard.Rows
		return must(sweep.FromIndex(network, index, pairs, options)), routes
	}
	var solve func(context.Context, kernels.Pair, []int32) (kernels.Answer, error)
	if s.analysis >= sweep.Shortest {
		solve = must(shortest.Prepare(network, shortest.Options{Directed: s.directed, Reliable: s.analysis == sweep.Reliable})).NewSolver().Solve
	} else {
		solve = must(bottleneck.Prepare(ctx, network, bottleneck.Options{Directed: s.directed, Minimax: s.analysis == sweep.Minimax})).NewSolver().Solve
	}
	answers := make([]kernels.Answer, len(pairs))
	for i, pair := range pairs {
		answers[i] = must(solve(ctx, pair, nil))
		routes[i] = oracle.Edges(answers[i])
	}
	return must(sweep.FromAnswers(network, pairs, answers, options)), routes
}

// afresh solves the changed network by the definition.
func afresh(p oracle.Problem, network kernels.Network, pairs []kernels.Pair, routes [][]int32, changes []sweep.Change) (outcomes []sweep.Outcome) {
	changed := network
	changed.Weight = slices.Clone(network.Weight)
	for _, c := range changes {
		if changed.Weight[c.Edge] = c.Weight; c.Fails {
			changed.Weight[c.Edge] = math.NaN()
		}
	}
	from := map[int32][]float64{}
	for i, pair := range pairs {
		if len(routes[i]) == 0 {
			continue
		}
		if from[pair.Src] == nil {
			from[pair.Src] = p.Values(changed, pair.Src)
		}
		base, best := p.Value(network, routes[i]), from[pair.Src][pair.Dst]
		broken := slices.ContainsFunc(routes[i], func(edge int32) bool { return math.IsNaN(changed.Weight[edge]) })
		optimal, same := !broken && !p.Better(best, p.Value(changed, routes[i])), !p.Better(best, base) && !p.Better(base, best)
		switch {
		case math.IsNaN(best):
			outcomes = append(outcomes, sweep.Outcome{Pair: int32(i), Cut: true})
		case !optimal && same:
			outcomes = append(outcomes, sweep.Outcome{Pair: int32(i), Value: base})
		case !same:
			outcomes = append(outcomes, sweep.Outcome{Pair: int32(i), RouteOptimal: optimal, Value: best})
		}
	}
	return outcomes
}

// randomScenario changes a few edges, many, or all those of some nodes. Half of them lie on routes.
func randomScenario(random *rand.Rand, network kernels.Network, routes [][]int32, weight func() float64) (changes []sweep.Change) {
	failing := []float64{0, 0.3, 1}[random.IntN(3)]
	add := func(edge int) {
		if !slices.ContainsFunc(changes, func(c sweep.Change) bool { return int(c.Edge) == edge }) {
			changes = append(changes, sweep.Change{Edge: int32(edge), Fails: random.Float64() < failing, Weight: weight()})
		}
	}
	if random.IntN(5) == 0 {
		a, b := random.Int32N(int32(network.Nodes)), random.Int32N(int32(network.Nodes))
		for e, src := range network.Src {
			if dst := network.Dst[e]; src == a || dst == a || src == b || dst == b {
				add(e)
			}
		}
		return changes
	}
	for range []int{1, 1, 2, 3, 5, len(network.Src) / 2}[random.IntN(6)] {
		if route := routes[random.IntN(len(routes))]; len(route) > 0 && random.IntN(2) == 0 {
			add(int(route[random.IntN(len(route))]))
		} else {
			add(random.IntN(len(network.Src)))
		}
	}
	return changes
}

func (s setting) check(t *testing.T, random *rand.Rand, network kernels.Network, weight func() float64, pairCount, scenarios int) (rows int) {
	pairs := make([]kernels.Pair, pairCount)
	for i := range pairs {
		pairs[i] = kernels.Pair{Src: int32(random.IntN(12) * 37 % network.Nodes), Dst: random.Int32N(int32(network.Nodes))}
	}
	base, routes := s.prepare(network, pairs)
	p, solver := s.problem(), base.NewSolver()
	for i, route := range routes {
		if value, routed := base.Value(i); routed != (len(route) > 0) || routed && value != p.Value(network, route) {
			t.Fatalf("pair %v has the base value %v, %v, but the route %v", pairs[i], value, routed, route)
		}
	}
	for range scenarios {
		changes := randomScenario(random, network, routes, weight)
		got, want := must(solver.Solve(t.Context(), changes, nil)), afresh(p, network, pairs, routes, changes)
		if !slices.EqualFunc(got, want, func(a, b sweep.Outcome) bool {
			if value, _ := base.Value(int(b.Pair)); b.Value != value && !p.Better(a.Value, b.Value) && !p.Better(b.Value, a.Value) {
				a.Value = b.Value
			}
			return a == b
		}) {
			t.Fatalf("network %v\npairs %v\nchanges %+v\n got %+v\nwant %+v", network, pairs, changes, got, want)
		}
		rows += len(got)
	}
	return rows
}

func TestAgainstSolvingAfresh(t *testing.T) {
	for _, s := range settings() {
		t.Run(s.String(), func(t *testing.T) {
			t.Parallel()
			random, rows := rand.New(rand.NewPCG(7, uint64(s.analysis))), 0
			for range 200 {
				nodes, weight := 2+random.IntN(20), s.weights(random)
				rows += s.check(t, random, oracle.Random(random, nodes, 1+random.IntN(4*nodes), weight), weight, 12, 30)
			}
			// These have enough nodes and pairs for the blocks and levels of the look-ups.
			for range 2 {
				weight := s.weights(random)
				rows += s.check(t, random, oracle.Grid(12, s.directed, weight), weight, 1500, 25)
				rows += s.check(t, random, oracle.Random(random, 200, 500, weight), weight, 300, 25)
			}
			if rows < 10000 {
				t.Errorf("only %d outcomes were compared", rows)
			}
		})
	}
}

var triangle = kernels.Network{Nodes: 3, Src: []int32{0, 1, 0}, Dst: []int32{1, 2, 2}, Weight: []float64{0.9, 0.8, 0.4}}

func TestLargeWholeLengthsAreExact(t *testing.T) {
	network := triangle
	network.Weight = []float64{1e15, 1e15, 2e15 + 1}
	base, _ := setting{analysis: sweep.Shortest}.prepare(network, []kernels.Pair{{Src: 0, Dst: 2}})
	for weight, want := range map[float64]sweep.Outcome{1e15 + 1: {RouteOptimal: true, Value: 2e15 + 1}, 1e15 + 2: {Value: 2e15 + 1}} {
		if got := must(base.NewSolver().Solve(t.Context(), []sweep.Change{{Weight: weight}}, nil)); !slices.Equal(got, []sweep.Outcome{want}) {
			t.Errorf("at %v: got %+v, want %+v", weight, got, want)
		}
	}
}

func TestBadChangesAreRefused(t *testing.T) {
	for _, c := range []struct {
		setting
		changes []sweep.Change
		want    string
	}{
		{setting{indexed: true}, []sweep.Change{{Edge: 3}}, "edge 3 is not in"},
		{setting{indexed: true}, []sweep.Change{{Edge: -1}}, "edge -1 is not in"},
		{setting{indexed: true}, []sweep.Change{{Edge: 1}, {Edge: 0}, {Edge: 1, Fails: true}}, "edge 1 changes twice"},
		{setting{indexed: true}, []sweep.Change{{Weight: math.NaN()}}, "the weight NaN"},
		{setting{analysis: sweep.Shortest}, []sweep.Change{{Weight: -1}}, "the weight -1"},
		{setting{analysis: sweep.Reliable}, []sweep.Change{{Weight: 1.5}}, "the weight 1.5"},
	} {
		base, _ := c.prepare(triangle, []kernels.Pair{{Src: 0, Dst: 2}})
		if _, err := base.NewSolver().Solve(t.Context(), c.changes, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.changes, err, c.want)
		}
	}
}

func TestMismatchedBasesAreRefused(t *testing.T) {
	index, pairs := must(widest.Build(t.Context(), triangle, widest.Options{})), []kernels.Pair{{Src: 0, Dst: 2}}
	for _, options := range []sweep.Options{{Directed: true}, {Analysis: sweep.Shortest}, {Analysis: sweep.Minimax}, {Rows: []int64{0}}} {
		if _, err := sweep.FromIndex(triangle, index, pairs, options); err == nil {
			t.Errorf("FromIndex took %+v", options)
		}
	}
	for _, answers := range [][]kernels.Answer{nil, {{Route: []kernels.Step{{Edge: 3}}}}} {
		if _, err := sweep.FromAnswers(triangle, pairs, answers, sweep.Options{}); err == nil {
			t.Errorf("FromAnswers took %+v", answers)
		}
	}
}

func TestSolverSurvivesCancelling(t *testing.T) {
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	pairs := []kernels.Pair{{Src: 0, Dst: 2}}
	first, second := []sweep.Change{{Edge: 0, Fails: true}, {Edge: 2, Fails: true}}, []sweep.Change{{Edge: 1, Weight: 0.2}, {Edge: 2, Weight: 0.95}}
	for _, s := range settings() {
		base, _ := s.prepare(triangle, pairs)
		solver := base.NewSolver()
		if _, err := solver.Solve(stopped, first, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: got %v, want it cancelled", s, err)
		}
		got, want := must(solver.Solve(t.Context(), second, nil)), must(base.NewSolver().Solve(t.Context(), second, nil))
		if !slices.Equal(got, want) {
			t.Errorf("%v: got %+v, want %+v", s, got, want)
		}
	}
}

// The ranges of these edges have lost digits that the outcome needs.
func TestExtremeWeightsKeepTheirDigits(t *testing.T) {
	for _, c := range []struct {
		analysis sweep.Analysis
		weights  []float64
		change   sweep.Change
		want     float64
	}{
		{sweep.Shortest, []float64{1e-3, 2e12, 1e12}, sweep.Change{Edge: 1, Weight: 1e-3}, 2e-3},
		{sweep.Reliable, []float64{0x1p-1000, 0x1p-70, 0.75}, sweep.Change{Edge: 2, Fails: true}, 0x1p-1070},
	} {
		network := triangle
		network.Weight = c.weights
		base, _ := setting{analysis: c.analysis}.prepare(network, []kernels.Pair{{Src: 0, Dst: 2}})
		if got := must(base.NewSolver().Solve(t.Context(), []sweep.Change{c.change}, nil)); !slices.Equal(got, []sweep.Outcome{{Value: c.want}}) {
			t.Errorf("%v with %+v: got %+v, want the value %v", c.weights, c.change, got, c.want)
		}
	}
}
