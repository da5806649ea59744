package mst_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/mst"
)

func Example() {
	network := kernels.Network{Nodes: 3, Src: []int32{0, 0, 1}, Dst: []int32{1, 2, 2}, Weight: []float64{1, 3, 8}}
	forest, err := mst.Build(context.Background(), network, mst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("weight", forest.Weight())
	edges := network.Shard()
	for _, tolerance := range forest.Tolerances(&edges, nil) {
		fmt.Printf("%+v\n", tolerance)
	}
	// Output:
	// weight 4
	// {Range:{Min:-Inf Max:8} Swap:2 InTree:true}
	// {Range:{Min:-Inf Max:8} Swap:2 InTree:true}
	// {Range:{Min:3 Max:+Inf} Swap:1 InTree:false}
}
