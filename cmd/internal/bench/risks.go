package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/loads"
)

func init() { suites["doubles"], suites["loads"] = benchDoubles, benchLoads }

const (
	lightning                      = "../shared/data/lightning/edges.parquet"
	lightningNodes, lightningEdges = 6006, 30457
)

// writeCSV writes a table of so many rows into the scratch folder.
func writeCSV(name, header string, rows int, row func(i int) string) string {
	text, path := []byte(header+"\n"), filepath.Join(scratch, name+".csv")
	for i := range rows {
		text = append(append(text, row(i)...), '\n')
	}
	check(os.MkdirAll(scratch, 0o777))
	check(os.WriteFile(path, text, 0o666))
	return path
}

func benchDoubles() {
	if _, err := os.Stat(lightning); err != nil {
		fmt.Println("skipped:", err)
		return
	}
	const sampled, all = 500_000, lightningEdges * (lightningEdges - 1) / 2
	random := rand.New(rand.NewPCG(1, 1))
	pairs := writeCSV("lightning-pairs", "src,dst", 1000, func(int) string { return fmt.Sprint(random.IntN(lightningNodes), ",", random.IntN(lightningNodes)) })
	sample := writeCSV("lightning-doubles", "scenario,edge,change", 2*sampled, func(i int) string { return fmt.Sprint(i/2, ",", random.IntN(lightningEdges), ",fail") })
	job := []string{"sweep", "--edges", lightning, "--pairs", pairs}

	// The sample is spared all reading and writing; the search for doubles is not.
	solving := median(func() measurement {
		phases := runJob(append(job, "--scenarios", sample, "--layout", "none", "--only-effects")...).phases
		return measurement{seconds: phases[slices.IndexFunc(phases, func(p phase) bool { return p.Name == "solve scenarios" })].Seconds}
	}).seconds * all / sampled
	show("yardstick: solving all 464 million doubles, from a sample", solving, "s")
	found := timeJob("--depth 2 on lightning", append(job, "--each-edge", "fail", "--depth", "2")...)
	atLeast("solving all doubles / --depth 2", solving/found.seconds, 100)
}

func benchLoads() {
	const nodes, edges, demands = 1000, 5000, 100_000
	random := rand.New(rand.NewPCG(2, 2))
	p := loads.Problem{Arcs: kernels.Network{Nodes: nodes}, Edges: edges}
	links := writeCSV("loads-edges", "src,dst,length,capacity", edges, func(i int) string {
		src, dst, length := int32(i%nodes), random.Int32N(nodes), float64(1+random.IntN(20))
		p.Arcs.Src, p.Arcs.Dst, p.Arcs.Weight = append(p.Arcs.Src, src, dst), append(p.Arcs.Dst, dst, src), append(p.Arcs.Weight, length, length)
		p.EdgeOf = append(p.EdgeOf, int32(i), int32(i))
		return fmt.Sprint(src, ",", dst, ",", length, ",10000")
	})
	pairs := writeCSV("loads-pairs", "src,dst,demand", demands, func(i int) string {
		p.Pairs, p.Demand = append(p.Pairs, kernels.Pair{Src: random.Int32N(nodes), Dst: random.Int32N(nodes)}), append(p.Demand, float64(1+random.IntN(100)))
		return fmt.Sprint(p.Pairs[i].Src, ",", p.Pairs[i].Dst, ",", p.Demand[i])
	})

	// Routing afresh is spared all reading and writing, and each pair's outcome; the sweep is not.
	afresh := median(func() measurement {
		start := time.Now()
		must(loads.Route(context.Background(), p, runtime.NumCPU()))
		return measurement{seconds: time.Since(start).Seconds()}
	}).seconds
	show("yardstick: routing all demands once", afresh, "s")
	sweep := timeJob("N-1 with loads", "sweep", "--analysis", "shortest", "--edges", links, "--pairs", pairs, "--each-edge", "fail", "--loads")
	atLeast("routing each scenario afresh / N-1 with loads", edges*afresh/sweep.seconds, 20)
}
