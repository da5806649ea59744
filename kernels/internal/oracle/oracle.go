// Package oracle checks route tolerances against their definition: change one weight and solve again.
// It is for tests, is slow on purpose, and shares no code with the kernels.
package oracle

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/edgetol/edgetol/kernels"
)

// Problem says how routes are valued.
type Problem struct {
	Directed bool
	// Empty is the value of a route without edges, and Extend adds an edge to a route.
	Empty  float64
	Extend func(value, weight float64) float64
	Better func(a, b float64) bool
	// Least and Most stand for the extreme weights that are allowed.
	Least, Most float64
	// Beyond returns a weight just past a limit, in the direction -1 or 1.
	Beyond func(limit, direction float64) float64
}

// Lengths is the problem of shortest routes. It is exact for the weights that Integers draws.
func Lengths(directed bool) Problem {
	return Problem{Directed: directed, Most: 1e9,
		Extend: func(value, weight float64) float64 { return value + weight },
		Better: func(a, b float64) bool { return a < b },
		Beyond: func(limit, direction float64) float64 { return max(limit+direction/2, 0) }}
}

// Integers returns a source of small whole weights, which tie often.
func Integers(random *rand.Rand) func() float64 {
	values := []int{2, 4, 30}[random.IntN(3)]
	return func() float64 { return float64(random.IntN(values)) }
}

// Random returns a network with loops, parallel edges and, if it is sparse, several components.
func Random(random *rand.Rand, nodes, edges int, weight func() float64) kernels.Network {
	network := kernels.Network{Nodes: nodes}
	reach := []int{3, nodes}[random.IntN(2)] // a short reach makes long routes
	for range edges {
		src := random.IntN(nodes)
		dst := (src + random.IntN(reach+1) + nodes - 1) % nodes
		network.Src, network.Dst = append(network.Src, int32(src)), append(network.Dst, int32(dst))
		network.Weight = append(network.Weight, weight())
	}
	return network
}

// Grid returns a square grid. If it is directed, each link is two arcs with weights of their own.
func Grid(side int, directed bool, weight func() float64) kernels.Network {
	network := kernels.Network{Nodes: side * side}
	link := func(a, b int) {
		network.Src, network.Dst = append(network.Src, int32(a)), append(network.Dst, int32(b))
		network.Weight = append(network.Weight, weight())
		if directed {
			network.Src, network.Dst = append(network.Src, int32(b)), append(network.Dst, int32(a))
			network.Weight = append(network.Weight, weight())
		}
	}
	for node := range network.Nodes {
		if node%side+1 < side {
			link(node, node+1)
		}
		if node+side < network.Nodes {
			link(node, node+side)
		}
	}
	return network
}

// Roads returns a grid with gaps, which leave dead ends, bridges and long ways round, and with a few edges anywhere.
// If it is directed, most links run both ways.
func Roads(random *rand.Rand, side int, directed bool, weight func() float64) kernels.Network {
	grid, network := Grid(side, false, weight), Random(random, side*side, random.IntN(4), weight)
	add := func(src, dst int32, weight float64) {
		network.Src, network.Dst, network.Weight = append(network.Src, src), append(network.Dst, dst), append(network.Weight, weight)
	}
	gaps := 0.4 * random.Float64()
	for _, e := range random.Perm(len(grid.Src)) {
		if random.Float64() < gaps {
			continue
		}
		if add(grid.Src[e], grid.Dst[e], grid.Weight[e]); directed && random.IntN(10) > 0 {
			add(grid.Dst[e], grid.Src[e], weight())
		}
	}
	return network
}

// With returns the network with one weight changed. NaN removes the edge.
func With(network kernels.Network, edge int32, weight float64) kernels.Network {
	network.Weight = slices.Clone(network.Weight)
	network.Weight[edge] = weight
	return network
}

// Values returns the best value from the source to every node, or NaN, by the method of Bellman and Ford.
func (p Problem) Values(network kernels.Network, source int32) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, network.Nodes)
	values[source] = p.Empty
	for changed := true; changed; {
		changed = false
		relax := func(from, to int32, weight float64) {
			if math.IsNaN(values[from]) || math.IsNaN(weight) {
				return
			}
			if value := p.Extend(values[from], weight); math.IsNaN(values[to]) || p.Better(value, values[to]) {
				values[to], changed = value, true
			}
		}
		for e, weight := range network.Weight {
			relax(network.Src[e], network.Dst[e], weight)
			if !p.Directed {
				relax(network.Dst[e], network.Src[e], weight)
			}
		}
	}
	return values
}

// Value returns the value of a route.
func (p Problem) Value(network kernels.Network, route []int32) float64 {
	value := p.Empty
	for _, edge := range route {
		value = p.Extend(value, network.Weight[edge])
	}
	return value
}

// Edges returns the edges of an answer's route.
func Edges(answer kernels.Answer) (edges []int32) {
	for _, step := range answer.Route {
		edges = append(edges, step.Edge)
	}
	return edges
}

// CheckRange returns an error unless a solution holds at both ends of the range and breaks just past each finite one.
func (p Problem) CheckRange(r kernels.Range, holds func(weight float64) bool) error {
	for _, side := range []struct{ limit, extreme, direction float64 }{{r.Min, p.Least, -1}, {r.Max, p.Most, 1}} {
		switch {
		case math.IsInf(side.limit, int(side.direction)):
			if !holds(side.extreme) {
				return fmt.Errorf("the range is %v, but the solution breaks at %v", r, side.extreme)
			}
		case !holds(side.limit):
			return fmt.Errorf("the range is %v, but the solution breaks at %v", r, side.limit)
		case holds(p.Beyond(side.limit, side.direction)):
			return fmt.Errorf("the range is %v, but the solution holds past %v", r, side.limit)
		}
	}
	return nil
}

// Check returns an error unless the answer is right in its value, in every edge that it lists, and in every
// stride-th other edge.
func (p Problem) Check(network kernels.Network, pair kernels.Pair, answer kernels.Answer, stride int) error {
	best := func(network kernels.Network) float64 { return p.Values(network, pair.Src)[pair.Dst] }
	route, optimum := Edges(answer), best(network)
	if (len(route) == 0) != (math.IsNaN(optimum) || pair.Src == pair.Dst) {
		return fmt.Errorf("the route is %v, but the optimum is %v", route, optimum)
	}
	if len(route) == 0 {
		return nil
	}
	if p.Value(network, route) != answer.Value || p.Better(optimum, answer.Value) {
		return fmt.Errorf("the route %v is given the value %v, and the optimum is %v", route, answer.Value, optimum)
	}
	ranges := map[int32]kernels.Range{}
	for _, step := range answer.Route {
		ranges[step.Edge] = step.Range
		without := best(With(network, step.Edge, math.NaN()))
		if step.Cuts != math.IsNaN(without) || step.Degrades != (step.Cuts || p.Better(optimum, without)) {
			return fmt.Errorf("the step is %+v, but the value without it is %v", step, without)
		}
	}
	for i, rival := range answer.Rivals {
		if _, listed := ranges[rival.Edge]; listed || rival.Range == kernels.Unlimited() || i > 0 && answer.Rivals[i-1].Edge > rival.Edge {
			return fmt.Errorf("the rival %+v is out of place", rival)
		}
		ranges[rival.Edge] = rival.Range
	}
	for edge := range int32(len(network.Src)) {
		r, listed := ranges[edge]
		if !listed {
			if r = kernels.Unlimited(); int(edge)%stride != 0 {
				continue
			}
		}
		err := p.CheckRange(r, func(weight float64) bool {
			changed := With(network, edge, weight)
			return !p.Better(best(changed), p.Value(changed, route))
		})
		if err != nil {
			return fmt.Errorf("route %v, edge %d: %w", route, edge, err)
		}
	}
	return nil
}
