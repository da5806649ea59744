package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// generateRoads writes the files of the public road network, for a made-up one of about its size: a grid of streets
// with gaps, bends and dead ends, which rivers with few bridges cut into districts.
func generateRoads(folder string) {
	const side, district, bridgeEvery = 420, 140, 35
	random := rand.New(rand.NewPCG(1, 1))
	edges, arcs := []byte("src,dst,length,capacity\n"), []byte("src,dst,length,capacity\n")
	capacities := []int{600, 600, 600, 900, 900, 900, 1200, 1800, 3600, 5400}
	add := func(a, b int) {
		length, capacity := 1+random.IntN(1000), capacities[random.IntN(len(capacities))]
		edges = fmt.Appendf(edges, "%d,%d,%d,%d\n", a, b, length, capacity)
		arcs = fmt.Appendf(arcs, "%d,%d,%d,%d\n%[2]d,%[1]d,%[5]d,%[4]d\n", a, b, length, capacity, length+random.IntN(1+length/10))
	}
	nodes, onStreets := side*side, []int(nil)
	street := func(a, b, along, across int) {
		river := (along+1)%district == 0
		if along+1 == side || river && across%bridgeEvery != bridgeEvery/2 || !river && random.IntN(5) == 0 {
			return
		}
		onStreets = append(onStreets, a)
		switch random.IntN(6) {
		case 0: // a bend
			add(a, nodes)
			a, nodes = nodes, nodes+1
		case 1: // a dead end
			add(a, nodes)
			nodes++
		}
		add(a, b)
	}
	for node := range side * side {
		street(node, node+1, node%side, node/side)
		street(node, node+side, node/side, node%side)
	}

	place := func() int { return onStreets[random.IntN(len(onStreets))] }
	pairs, matrix, zones := []byte("src,dst\n"), []byte("src,dst\n"), make([]int, 100)
	for range 1000 {
		pairs = fmt.Appendf(pairs, "%d,%d\n", place(), place())
	}
	for i := range zones {
		zones[i] = place()
		for _, other := range zones[:i] {
			matrix = fmt.Appendf(matrix, "%d,%d\n%[2]d,%[1]d\n", zones[i], other)
		}
	}
	for name, text := range map[string][]byte{"edges": edges, "arcs": arcs, "pairs": pairs, "matrix": matrix} {
		check(os.WriteFile(filepath.Join(folder, name+".csv"), text, 0o666))
	}
	for _, name := range []string{"edges", "arcs"} {
		copyQuery(fmt.Sprintf("FROM '%s'", filepath.Join(folder, name+".csv")), filepath.Join(folder, name+".parquet"))
	}
}
