package bottleneck_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/bottleneck"
)

// Traffic from node 0 to node 2 uses edges 0 and 1, although edge 2 is wider than edge 1.
func Example() {
	ctx := context.Background()
	links := kernels.Network{Nodes: 3, Src: []int32{0, 1, 1}, Dst: []int32{1, 2, 2}, Weight: []float64{3, 5, 9}}
	network, err := bottleneck.Prepare(ctx, links, bottleneck.Options{Directed: true})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := network.NewSolver().Solve(ctx, kernels.Pair{Src: 0, Dst: 2}, []int32{0, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("width", answer.Value)
	for _, step := range answer.Route {
		fmt.Println("edge", step.Edge, "from", step.Min, "to", step.Max)
	}
	// Output:
	// width 3
	// edge 0 from -Inf to 5
	// edge 1 from 3 to +Inf
}
