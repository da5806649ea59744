package widest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
)

// A triangle: the way round by node 1 is wider than the direct edge from 0 to 2.
func Example() {
	network := kernels.Network{
		Nodes:  3,
		Src:    []int32{0, 1, 0},
		Dst:    []int32{1, 2, 2},
		Weight: []float64{10, 6, 4},
	}
	index, err := widest.Build(context.Background(), network, widest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	routes := []widest.Route{index.Route(kernels.Pair{Src: 0, Dst: 2})}
	fmt.Println("width", routes[0].Width, "in", routes[0].Hops, "hops")

	edges, ranges := network.Shard(), make([]kernels.Range, len(routes))
	for e := range edges.Len() {
		index.Ranges(edges.Edge(e), routes, ranges)
		lower, upper := ranges[0].Tolerances(network.Weight[e])
		fmt.Printf("edge %d can fall by %v and rise by %v\n", e, lower, upper)
	}
	// Output:
	// width 6 in 2 hops
	// edge 0 can fall by 6 and rise by +Inf
	// edge 1 can fall by 2 and rise by +Inf
	// edge 2 can fall by +Inf and rise by 2
}

// The same triangle, with an edge to node 3 that cannot matter, so the answer leaves it out.
func ExampleIndex_Solve() {
	network := kernels.Network{
		Nodes:  4,
		Src:    []int32{0, 1, 0, 1},
		Dst:    []int32{1, 2, 2, 3},
		Weight: []float64{10, 6, 4, 8},
	}
	index, err := widest.Build(context.Background(), network, widest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := index.Solve(network, kernels.Pair{Src: 0, Dst: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("width", answer.Value)
	for _, step := range answer.Route {
		fmt.Println("edge", step.Edge, "is on the route, and can fall to", step.Min)
	}
	for _, rival := range answer.Rivals {
		fmt.Println("edge", rival.Edge, "is off the route, and can rise to", rival.Max)
	}
	// Output:
	// width 6
	// edge 0 is on the route, and can fall to 4
	// edge 1 is on the route, and can fall to 4
	// edge 2 is off the route, and can rise to 6
}

func ExampleIndex_AllPairs() {
	// A triangle, with a spur at node 2.
	network := kernels.Network{Nodes: 4, Src: []int32{0, 1, 0, 2}, Dst: []int32{1, 2, 2, 3}, Weight: []float64{10, 8, 5, 3}}
	index, err := widest.Build(context.Background(), network, widest.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	edges := network.Shard()
	index.AllPairs(nil, nil).Each(&edges, func(edge int, use *widest.Dependence) {
		fmt.Printf("edge %d carries %d of the 6 pairs, and its failure hurts %d\n", edge, use.Routes, use.Degrades)
	})
	// Output:
	// edge 0 carries 3 of the 6 pairs, and its failure hurts 2
	// edge 1 carries 4 of the 6 pairs, and its failure hurts 2
	// edge 2 carries 0 of the 6 pairs, and its failure hurts 0
	// edge 3 carries 3 of the 6 pairs, and its failure hurts 3
}
