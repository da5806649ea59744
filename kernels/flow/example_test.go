package flow_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flow"
)

// Two plants, nodes 0 and 1, supply two shops, nodes 2 and 3.
func Example() {
	problem := flow.Problem{
		Network: kernels.Network{
			Nodes:  4,
			Src:    []int32{0, 0, 1, 1},
			Dst:    []int32{2, 3, 2, 3},
			Weight: []float64{4, 6, 5, 3},
		},
		Supply: []float64{30, 20, -25, -25},
	}
	ctx := context.Background()
	solution, err := flow.Solve(ctx, problem)
	if err != nil {
		log.Fatal(err)
	}
	limits, err := solution.Ranges(ctx, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("total cost", solution.Cost)
	for e, l := range limits {
		fmt.Printf("edge %d carries %v at any cost from %v to %v\n", e, solution.Flow[e], l.Min, l.Max)
	}
	// Output:
	// total cost 190
	// edge 0 carries 25 at any cost from -Inf to 8
	// edge 1 carries 5 at any cost from 2 to +Inf
	// edge 2 carries 0 at any cost from 1 to +Inf
	// edge 3 carries 20 at any cost from -Inf to 7
}
