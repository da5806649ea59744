package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
)

func init() {
	suites["trees"] = benchTrees
	suites["paths"] = benchPaths
}

func scipySearch(what, search string) float64 {
	return yardstick("SciPy, "+what, python, "cmd/internal/bench/grid_search.py", "1024", search)
}

var scipyDijkstra = sync.OnceValue(func() float64 { return scipySearch("Dijkstra on grid", "dijkstra") })

func benchTrees() {
	scipy := scipyTree()
	atMost("mst / SciPy's tree", timeJob("mst of random", "mst", "--edges", generate(randomNet).edges()).seconds/scipy, 1.5)
	dijkstra := scipyDijkstra()
	atMost("spt / SciPy's Dijkstra", timeJob("spt of grid", "spt", "--edges", generate(gridNet).edges(), "--from", "0").seconds/dijkstra, 4)
}

// benchPaths takes opposite corners of the grid as its one pair, so that every search covers the whole network.
func benchPaths() {
	corners := func(command string, net network, more ...string) []string {
		return append([]string{command, "--edges", net.edges(), "--from", "0", "--to", "1048575"}, more...)
	}
	grid, dijkstra := generate(gridNet), scipyDijkstra()
	atMost("shortest / SciPy's Dijkstra", timeJob("shortest, one pair of grid", corners("shortest", grid)...).seconds/dijkstra, 5)

	pairs := []byte("src,dst\n")
	for i := range 1000 {
		pairs = fmt.Appendf(pairs, "524800,%d\n", i*1047)
	}
	star := filepath.Join(scratch, "one-source.csv")
	check(os.WriteFile(star, pairs, 0o666))
	timeJob("shortest, 1,000 pairs of grid with one source", "shortest", "--edges", grid.edges(), "--pairs", star)

	// SciPy has no search for widest paths. A breadth-first search is less work than any full one.
	arcs := generate(gridNet + " --both-ways")
	for _, c := range [][3]string{
		{"shortest", "Dijkstra on directed grid", "directed"},
		{"widest", "breadth-first search of directed grid", "breadth"},
	} {
		search, args := scipySearch(c[1], c[2]), corners(c[0], arcs, "--directed")
		seconds, hops := timeJob("directed "+c[0]+", one pair of grid", args...).seconds, hopsOf(args)
		atLeast(fmt.Sprintf("that search for each of %d route edges / directed %s", hops, c[0]), float64(hops)*search/seconds, 10)
	}
}

// hopsOf runs a job with one pair, and returns the number of edges on its route.
func hopsOf(args []string) int {
	runJob(slices.Concat(args, []string{"--format", "csv"})...)
	rows := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(filepath.Join(result, "pairs", "part-00000.csv"))))).ReadAll())
	return must(strconv.Atoi(rows[1][slices.Index(rows[0], "hops")]))
}
