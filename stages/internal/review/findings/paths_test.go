package findings

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/routes"
	"github.com/edgetol/edgetol/stages/internal/analysis/widest"
	"github.com/edgetol/edgetol/stages/spec"
)

const smallNodes = 7

type link struct {
	src, dst int
	weight   float64
}

// variant is an analysis with its definition: how a route's value grows by an edge, and which of two values is better.
type variant struct {
	analysis *analysis.Analysis
	job      spec.Job
	weights  []float64
	start    float64
	extend   func(value, weight float64) float64
	better   float64
}

func variants() map[string]variant {
	ties, inf := []float64{1, 2, 2, 3, 3, 4, math.Inf(1)}, math.Inf(1)
	// A directed result does not say for which pairs a detour over an infinite weight remains.
	finite := ties[:len(ties)-1]
	return map[string]variant{
		"forest":           {&widest.Analysis, spec.Job{Command: "widest"}, ties, inf, math.Min, 1},
		"minimax":          {&widest.Analysis, spec.Job{Command: "widest", Minimax: true}, ties, -inf, math.Max, -1},
		"fewest":           {&widest.Analysis, spec.Job{Command: "widest", Route: routes.FewestHops}, ties, inf, math.Min, 1},
		"directed":         {&widest.Analysis, spec.Job{Command: "widest", Directed: true}, ties, inf, math.Min, 1},
		"directed minimax": {&widest.Analysis, spec.Job{Command: "widest", Directed: true, Minimax: true}, finite, -inf, math.Max, -1},
		"shortest":         {&routes.Shortest, spec.Job{Command: "shortest"}, []float64{0, 1, 2, 3}, 0, func(a, b float64) float64 { return a + b }, -1},
		"reliable":         {&routes.Reliable, spec.Job{Command: "reliable", Directed: true}, []float64{0.25, 0.5, 1}, 1, func(a, b float64) float64 { return a * b }, 1},
	}
}

// solve returns the best value between two nodes, or NaN if there is no route.
func (v variant) solve(links []link, src, dst int) float64 {
	best := slices.Repeat([]float64{math.NaN()}, smallNodes)
	best[src] = v.start
	relax := func(from, to int, weight float64) {
		if value := v.extend(best[from], weight); !math.IsNaN(best[from]) && (math.IsNaN(best[to]) || value*v.better > best[to]*v.better) {
			best[to] = value
		}
	}
	for range smallNodes {
		for _, l := range links {
			if relax(l.src, l.dst, l.weight); !v.job.Directed {
				relax(l.dst, l.src, l.weight)
			}
		}
	}
	return best[dst]
}

// What the page says of failures and upgrades must be what solving again finds, with ties, loops and parallel edges.
func TestFailuresAndUpgradesAreTrue(t *testing.T) {
	for name, v := range variants() {
		t.Run(name, func(t *testing.T) {
			random, upgrades := rand.New(rand.NewPCG(8, 1)), 0
			for range 20 {
				links, edges, pairs := make([]link, 6+random.IntN(10)), "src,dst,weight\n", "src,dst\n"
				for i := range links {
					links[i] = link{random.IntN(smallNodes), random.IntN(smallNodes), v.weights[random.IntN(len(v.weights))]}
					edges += fmt.Sprintf("%d,%d,%v\n", links[i].src, links[i].dst, links[i].weight)
				}
				for i := range smallNodes * smallNodes {
					pairs += fmt.Sprintf("%d,%d\n", i/smallNodes, i%smallNodes)
				}
				a := sourceOf(analyse(t, v.analysis, v.job, edges, pairs))
				found, err := gatherPaths(t.Context(), start(t, spec.Job{Workers: 2}).Machine, a)
				check(t, err)
				f := found.(*paths)
				v.checkFailures(t, links, f)
				if a.isBottleneck() {
					upgrades += v.checkUpgrades(t, links, f)
				}
				if t.Failed() {
					t.Fatal(edges)
				}
			}
			if v.job.Command == "widest" && upgrades == 0 {
				t.Error("no network had an upgrade")
			}
		})
	}
}

func (v variant) checkFailures(t *testing.T, links []link, f *paths) {
	for i, p := range f.pairs {
		if !p.isRouted() {
			continue
		}
		cuts, worst := int32(0), p.value
		for e := range links {
			if value := v.solve(slices.Delete(slices.Clone(links), e, e+1), i/smallNodes, i%smallNodes); math.IsNaN(value) {
				cuts++
			} else if value*v.better < worst*v.better {
				worst = value
			}
		}
		if p.cuts != cuts || (p.fallback != worst && !(math.Abs(p.fallback-worst) < 1e-12)) {
			t.Errorf("pair %d: %d cuts and %v after the worst failure, want %d and %v", i, p.cuts, p.fallback, cuts, worst)
		}
	}
}

func (v variant) checkUpgrades(t *testing.T, links []link, f *paths) (upgrades int) {
	improved := func(e int, weight float64) (n int32) {
		changed := slices.Clone(links)
		changed[e].weight = weight
		for i, p := range f.pairs {
			if p.isRouted() && v.solve(changed, i/smallNodes, i%smallNodes)*v.better > p.value*v.better {
				n++
			}
		}
		return n
	}
	for e := range links {
		want := improved(e, 100*v.better)
		at := slices.IndexFunc(f.upgrades.best, func(u upgrade) bool { return u.edge == int64(e) })
		if at < 0 {
			if want > 0 {
				t.Errorf("edge %d improves %d pairs, but is not listed", e, want)
			}
			continue
		}
		upgrades++
		// The weight that the page gives must be the least that serves them all.
		u := f.upgrades.best[at]
		enough := min(u.widest.value+v.better/2, 50)
		if u.pairs != want || improved(e, enough) != want || improved(e, u.widest.value) == want {
			t.Errorf("edge %d is said to improve %d pairs beyond %v; it can improve %d", e, u.pairs, u.widest.value, want)
		}
	}
	return upgrades
}
