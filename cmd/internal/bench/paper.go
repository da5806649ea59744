package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
)

func init() { suites["paper"] = benchPaper }

const smallestLog, largestLog = 5, 15

// benchPaper repeats the experiment of Kaymakov and Malyshev (2024) on the kernel: one core, one pair, no I/O.
func benchPaper() {
	densities := []struct {
		name  string
		edges func(n float64) float64
	}{
		{"m = 2n", func(n float64) float64 { return 2 * n }},
		{"m = n log² n", func(n float64) float64 { return n * math.Log2(n) * math.Log2(n) }},
		{"m = n^1.5", func(n float64) float64 { return math.Pow(n, 1.5) }},
	}
	building, asking := chart{title: "Preprocessing, ns / (m log₂ n)"}, chart{title: "One query, ns"}
	for _, density := range densities {
		built, asked := series{name: density.name}, series{name: density.name}
		for log := smallestLog; log <= largestLog; log++ {
			network := cycleWithChords(1<<log, int(density.edges(float64(int(1)<<log))))
			var index *widest.Index
			build := nanoseconds(func() { index = must(widest.Build(context.Background(), network, widest.Options{Workers: 1})) })
			built.values = append(built.values, build/float64(len(network.Src)*log))
			asked.values = append(asked.values, queryNanoseconds(network, index, 1))
		}
		fmt.Printf("%-13s ns / (m log n): %5.2f\n%-13s ns a query:     %5.1f\n", density.name, built.values, "", asked.values)
		building.series, asking.series = append(building.series, built), append(asking.series, asked)
	}
	plot := filepath.Join(scratch, "paper.svg")
	check(os.MkdirAll(scratch, 0o755))
	check(os.WriteFile(plot, []byte(drawCharts(building, asking)), 0o644))
	fmt.Printf("The columns are n = 2^%d to 2^%d. The plot is %s\n", smallestLog, largestLog, plot)

	network := cycleWithChords(1<<20, 10<<20)
	show("a query on random with 10,000 pairs", queryNanoseconds(network, must(widest.Build(context.Background(), network, widest.Options{})), 10000), "ns a pair")
}

func cycleWithChords(n, m int) kernels.Network {
	random := rand.New(rand.NewPCG(1, 1))
	network := kernels.Network{Nodes: n, Src: make([]int32, m), Dst: make([]int32, m), Weight: make([]float64, m)}
	for e := range m {
		network.Src[e], network.Dst[e], network.Weight[e] = random.Int32N(int32(n)), random.Int32N(int32(n)), random.Float64()
		if e < n {
			network.Src[e], network.Dst[e] = int32(e), int32((e+1)%n)
		}
	}
	return network
}

// queryNanoseconds is the time of a query about a random edge, for each of some random pairs.
func queryNanoseconds(network kernels.Network, index *widest.Index, pairs int) float64 {
	random, all := rand.New(rand.NewPCG(2, 2)), network.Shard()
	routes, ranges := make([]widest.Route, pairs), make([]kernels.Range, pairs)
	for i := range routes {
		src := random.IntN(network.Nodes)
		routes[i] = index.Route(kernels.Pair{Src: int32(src), Dst: int32((src + 1 + random.IntN(network.Nodes-1)) % network.Nodes)})
	}
	edges := make([]kernels.Edge, max(1<<16/pairs, 1000))
	for i := range edges {
		edges[i] = all.Edge(random.IntN(all.Len()))
	}
	return nanoseconds(func() {
		for _, edge := range edges {
			index.Ranges(edge, routes, ranges)
		}
	}) / float64(len(edges)*pairs)
}

// nanoseconds is the mean time of a call, over a quarter of a second or more.
func nanoseconds(call func()) float64 {
	start, calls := time.Now(), 0
	for ; time.Since(start) < time.Second/4; calls++ {
		call()
	}
	return float64(time.Since(start)) / float64(calls)
}
