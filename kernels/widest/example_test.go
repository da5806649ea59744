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
