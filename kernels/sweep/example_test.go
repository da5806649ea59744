package sweep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/kernels/widest"
)

// The route from 0 to 2 survives either of two changes, but not both.
func Example() {
	ctx := context.Background()
	network := kernels.Network{Nodes: 3, Src: []int32{0, 1, 0}, Dst: []int32{1, 2, 2}, Weight: []float64{9, 8, 4}}
	index, err := widest.Build(ctx, network, widest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	base, err := sweep.FromIndex(network, index, []kernels.Pair{{Src: 0, Dst: 2}}, sweep.Options{})
	if err != nil {
		log.Fatal(err)
	}

	solver, lower, raise := base.NewSolver(), sweep.Change{Edge: 1, Weight: 5}, sweep.Change{Edge: 2, Weight: 7}
	for _, changes := range [][]sweep.Change{{lower}, {raise}, {lower, raise}} {
		outcomes, err := solver.Solve(ctx, changes, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%+v\n", outcomes)
	}
	// Output:
	// [{Pair:0 Cut:false RouteOptimal:true Value:5}]
	// []
	// [{Pair:0 Cut:false RouteOptimal:false Value:7}]
}
