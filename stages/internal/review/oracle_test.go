package review_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/stages/spec"
)

// This file is brute force on small networks. It shares no code with the program.

const nodes = 6

type link struct {
	id       string
	src, dst int
	weight   float64
	oneWay   bool
}

type network []link

type pair struct{ src, dst int }

// problem is an analysis with its definition: how a route's value grows by an edge, and which way is better.
type problem struct {
	name    string
	job     spec.Job
	weights []float64
	extend  func(value, weight float64) float64
	start   float64
	better  float64
	// mixed gives the edge table a column of directions.
	mixed bool
}

var (
	inf     = math.Inf(1)
	noRoute = math.NaN()
)

func sum(a, b float64) float64     { return tidy(a + b) }
func product(a, b float64) float64 { return tidy(a * b) }

// tidy gives the decimal that a short sum or product of the weights stands for.
func tidy(x float64) float64 { return math.Round(x*1e9) / 1e9 }

func (p problem) randomLink(random *rand.Rand, id int) link {
	return link{fmt.Sprint("e", id), random.IntN(nodes), random.IntN(nodes), p.weights[random.IntN(len(p.weights))],
		p.job.Directed || (p.mixed && random.IntN(2) == 0)}
}

// randomNights returns a network and the same a night later, with its rows in another order. Some ids repeat.
func (p problem) randomNights(random *rand.Rand, changed bool) (before, after network) {
	before = network{p.randomLink(random, 0)}
	before[0].src, before[0].dst = 0, 1
	for id := range 3 + random.IntN(8) {
		before = append(before, p.randomLink(random, 1+id-random.IntN(8)/7))
	}
	for i, l := range before {
		if !l.oneWay && random.IntN(2) == 0 {
			l.src, l.dst = l.dst, l.src
		}
		switch chance := random.IntN(10); {
		case changed && chance == 0 && i > 0:
			continue
		case changed && chance == 1:
			l.weight = p.weights[random.IntN(len(p.weights))]
		case changed && chance == 2:
			after = append(after, p.randomLink(random, 100+i))
		}
		after = append(after, l)
	}
	random.Shuffle(len(after), func(i, j int) { after[i], after[j] = after[j], after[i] })
	return before, after
}

func (n network) csv(withIDs, mixed bool) string {
	text := fmt.Sprintf("%s,src,dst,weight,%s\n", map[bool]string{true: "edge_id", false: "note"}[withIDs], map[bool]string{true: "directed", false: "remark"}[mixed])
	for _, l := range n {
		text += fmt.Sprintf("%s,%d,%d,%v,%v\n", l.id, l.src, l.dst, l.weight, l.oneWay)
	}
	return text
}

func (n network) without(e int) network { return slices.Delete(slices.Clone(n), e, e+1) }

func (n network) has(node int) bool {
	return slices.ContainsFunc(n, func(l link) bool { return l.src == node || l.dst == node })
}

// merged keeps the best of the rows with the same ends.
func (p problem) merged(n network) (kept network) {
	for _, l := range n {
		if at := slices.IndexFunc(kept, func(k link) bool { return ends(k.src, k.dst, k.oneWay) == ends(l.src, l.dst, l.oneWay) }); at < 0 {
			kept = append(kept, l)
		} else if l.weight*p.better > kept[at].weight*p.better {
			kept[at].weight = l.weight
		}
	}
	return kept
}

func ends(src, dst int, ordered bool) string {
	if !ordered && src > dst {
		src, dst = dst, src
	}
	return fmt.Sprint(src, "-", dst)
}

// value returns the best value between two nodes, or noRoute.
func (p problem) value(n network, of pair) float64 {
	best := slices.Repeat([]float64{noRoute}, nodes)
	best[of.src] = p.start
	relax := func(from, to int, weight float64) {
		if value := p.extend(best[from], weight); !math.IsNaN(best[from]) && !(value*p.better <= best[to]*p.better) {
			best[to] = value
		}
	}
	for range nodes {
		for _, l := range n {
			if relax(l.src, l.dst, l.weight); !l.oneWay {
				relax(l.dst, l.src, l.weight)
			}
		}
	}
	return best[of.dst]
}

// carries reports whether a value is that of a route which is of any use. No capacity here is negative.
func (p problem) carries(value float64) bool {
	return !math.IsNaN(value) && (value != 0 || !strings.HasPrefix(p.name, "widest"))
}

// fate is what is true of a pair in a network.
type fate struct {
	status        string
	value, backup float64
	connected     bool
	// cuts are the places of the edges whose failure cuts it off.
	cuts []int
}

func (p problem) fateOf(n network, of pair) fate {
	f := fate{status: "ok", value: p.value(n, of)}
	switch {
	case !n.has(of.src) || !n.has(of.dst):
		return fate{status: "unknown_node"}
	case math.IsNaN(f.value):
		return fate{status: "unreachable"}
	}
	f.connected, f.backup = p.carries(f.value), f.value
	for e := range n {
		left := p.value(n.without(e), of)
		if f.backup = p.better * min(p.better*f.backup, p.better*left); f.connected && !p.carries(left) {
			f.cuts = append(f.cuts, e)
		}
	}
	return f
}

// joins reports whether an undirected network has a route between two nodes.
func (n network) joins(a, b int) bool {
	return !math.IsNaN(problem{extend: sum, better: -1}.value(slices.Collect(func(yield func(link) bool) {
		for _, l := range n {
			yield(link{src: l.src, dst: l.dst, oneWay: l.oneWay})
		}
	}), pair{a, b}))
}
