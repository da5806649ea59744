package main

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// network is a folder that edgetol gen wrote.
type network string

// generate makes a network from the arguments of edgetol gen, unless an earlier run has.
func generate(args string) network {
	folder := filepath.Join(scratch, strings.NewReplacer(" --", "_", " ", "-").Replace(args))
	if _, err := os.Stat(filepath.Join(folder, "_SUCCESS")); err != nil {
		execute(binary, slices.Concat([]string{"gen"}, strings.Fields(args), []string{"--out", folder})...)
	}
	return network(folder)
}

func (n network) edges() string { return filepath.Join(string(n), "edges") }
func (n network) pairs() string { return filepath.Join(string(n), "pairs") }

// job returns the arguments of a command on the network and its pairs.
func (n network) job(command string, more ...string) []string {
	return append([]string{command, "--edges", n.edges(), "--pairs", n.pairs()}, more...)
}

// The standard workloads, as arguments of edgetol gen.
const (
	randomEdges = "random --node-count 1048576 --edge-count 10485760"
	randomNet   = randomEdges + " --pair-count 10000"
	denseNet    = "random --node-count 131072 --edge-count 1048576 --pair-count 100"
	gridEdges   = "grid --node-count 1048576"
	gridNet     = gridEdges + " --pair-count 1000"
)

// python has SciPy. Debian's package is for the system's own Python.
var python = cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3")

var scipyTreeArgs = []string{"cmd/internal/bench/spanning_tree.py", "1048576", "10485760"}

// scipyTree is the time that SciPy takes for only the spanning tree of the random network, already in memory.
var scipyTree = sync.OnceValue(func() float64 {
	return yardstick("SciPy, spanning tree of random", python, scipyTreeArgs...)
})

// randomWidest is the main job on the random network.
var randomWidest = sync.OnceValue(func() measurement { return timeJob("random", generate(randomNet).job("widest")...) })

func duckDB(what, sql string) float64 {
	return yardstick("DuckDB, "+what, "node", "testdata/interop/duckdb.mjs", "--time", sql)
}
