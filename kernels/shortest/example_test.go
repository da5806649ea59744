package shortest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/shortest"
)

func Example() {
	roads := kernels.Network{Nodes: 3, Src: []int32{0, 1, 0}, Dst: []int32{1, 2, 2}, Weight: []float64{2, 3, 9}}
	network, err := shortest.Prepare(roads, shortest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := network.NewSolver().Solve(context.Background(), kernels.Pair{Src: 0, Dst: 2}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("length", answer.Value)
	for _, step := range answer.Route {
		fmt.Println("edge", step.Edge, "can rise to", step.Max)
	}
	for _, rival := range answer.Rivals {
		fmt.Println("edge", rival.Edge, "can fall to", rival.Min)
	}
	// Output:
	// length 5
	// edge 0 can rise to 6
	// edge 1 can rise to 7
	// edge 2 can fall to 5
}

func ExampleNewTree() {
	roads := kernels.Network{Nodes: 3, Src: []int32{0, 0, 1}, Dst: []int32{1, 2, 2}, Weight: []float64{5, 6, 3}}
	tree, err := shortest.NewTree(context.Background(), roads, 0, shortest.Options{Directed: true})
	if err != nil {
		log.Fatal(err)
	}
	for edge := range int32(3) {
		fmt.Printf("%+v\n", tree.Edge(edge))
	}
	// Output:
	// {Range:{Min:3 Max:+Inf} InTree:true LowerSwap:2 UpperSwap:-1}
	// {Range:{Min:-Inf Max:8} InTree:true LowerSwap:-1 UpperSwap:2}
	// {Range:{Min:1 Max:+Inf} InTree:false LowerSwap:1 UpperSwap:-1}
}
