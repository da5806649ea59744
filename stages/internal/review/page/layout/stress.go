package layout

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// termBudget is about how many distances are kept over all components. It bounds the time.
	termBudget = 250_000
	epochs     = 30
	// siblings is how many other neighbours of a node each neighbour is kept away from.
	siblings = 4
)

// term asks that two nodes be some distance apart. The weights say how strongly each is moved.
type term struct {
	u, v                       int32
	distance, uWeight, vWeight float32
}

// relax lays out a connected graph by stochastic gradient descent on stress (Zheng, Pawar and Goodman, 2018). Where
// there are more nodes than pivots, distances to the pivots stand for all far ones (Ortmann, Klimenta and Brandes, 2016).
func relax(g graph, pivots int) []Point {
	random := rand.New(rand.NewPCG(1, uint64(len(g))))
	points := make([]Point, len(g))
	for i := range points {
		points[i] = Point{random.Float64(), random.Float64()}
	}
	terms := g.pivotTerms(min(pivots, len(g)))
	if pivots < len(g) {
		terms = append(terms, g.nearTerms()...)
	}
	if len(terms) == 0 {
		return points
	}
	weakest := slices.MinFunc(terms, func(a, b term) int { return cmp.Compare(a.uWeight, b.uWeight) }).uWeight
	first, last := 1/float64(weakest), 0.05
	for epoch := range epochs {
		// A new order helps most while the steps are large, and costs as much as the steps do.
		if epoch%5 == 0 {
			random.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
		}
		rate := first * math.Pow(last/first, float64(epoch)/(epochs-1))
		for _, t := range terms {
			u, v := &points[t.u], &points[t.v]
			dx, dy := u.X-v.X, u.Y-v.Y
			length := math.Sqrt(dx*dx+dy*dy) + 1e-9
			excess := (length - float64(t.distance)) / (2 * length)
			uStep, vStep := excess*min(rate*float64(t.uWeight), 1), excess*min(rate*float64(t.vWeight), 1)
			u.X, u.Y, v.X, v.Y = u.X-uStep*dx, u.Y-uStep*dy, v.X+vStep*dx, v.Y+vStep*dy
		}
	}
	return points
}

// nearTerms keep neighbours 1 apart, and spread the neighbours of a node around it.
func (g graph) nearTerms() (terms []term) {
	for u, neighbours := range g {
		for i, v := range neighbours {
			if int32(u) < v {
				terms = append(terms, term{int32(u), v, 1, 1, 1})
			}
			for _, w := range neighbours[i+1 : min(i+1+siblings, len(neighbours))] {
				if _, joined := slices.BinarySearch(g[v], w); !joined {
					terms = append(terms, term{v, w, 2, 0.25, 0.25})
				}
			}
		}
	}
	return terms
}

// pivotTerms tie every node to some pivots, each chosen as far as can be from the earlier ones.
func (g graph) pivotTerms(count int) (terms []term) {
	pivots, hops := make([]int32, count), make([][]int32, count)
	nearest := make([]int, len(g)) // by node: its pivot
	var next int32
	for p := range pivots {
		pivots[p], hops[p] = next, unreached(len(g))
		g.spread([]int32{next}, hops[p])
		for u := range g {
			if hops[p][u] < hops[nearest[u]][u] {
				nearest[u] = p
			}
		}
		for u := range g {
			if hops[nearest[u]][u] > hops[nearest[next]][next] {
				next = int32(u)
			}
		}
	}
	terms = make([]term, 0, count*len(g))
	for p, pivot := range pivots {
		// A pivot stands for the nodes of its region that are nearer to it than to the node that it pulls.
		within := make([]float32, slices.Max(hops[p])+1)
		for u := range g {
			if nearest[u] == p {
				within[hops[p][u]]++
			}
		}
		for d := 1; d < len(within); d++ {
			within[d] += within[d-1]
		}
		for u, d := range hops[p] {
			weight := 1 / (float32(d) * float32(d))
			switch {
			case count == len(g) && int32(u) < pivot:
				terms = append(terms, term{int32(u), pivot, float32(d), weight, weight})
			case count < len(g) && d > 1:
				terms = append(terms, term{int32(u), pivot, float32(d), weight * within[d/2], 0})
			}
		}
	}
	return terms
}
