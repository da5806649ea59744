package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
)

func init() {
	suites["roads"] = benchRoads
	suites["cliffs"] = benchCliffs
}

const publicRoads = "../shared/data/roads"

func copyQuery(query, path string) {
	execute("node", "testdata/interop/duckdb.mjs", fmt.Sprintf("COPY (%s) TO '%s'", query, path))
}

// benchRoads gives each job's time in searches by SciPy, for each of its pairs or draws.
func benchRoads() {
	own := filepath.Join(scratch, "roads")
	check(os.MkdirAll(own, 0o777))
	folder := publicRoads
	if _, err := os.Stat(folder); err != nil {
		fmt.Printf("%s is absent, so the network is a generated, road-like one. The targets were set on the real one.\n", folder)
		folder = own
		generateRoads(own)
	}
	edges, arcs := filepath.Join(folder, "edges.parquet"), filepath.Join(folder, "arcs.parquet")
	pairs, matrix := filepath.Join(folder, "pairs.csv"), filepath.Join(folder, "matrix.csv")
	lengths, reliabilities, hundred := filepath.Join(own, "lengths.csv"), filepath.Join(own, "reliabilities.parquet"), filepath.Join(own, "100-pairs.csv")
	copyQuery(fmt.Sprintf("SELECT src, dst, length FROM '%s'", arcs), lengths)
	copyQuery(fmt.Sprintf("SELECT src, dst, exp(-length / 1e5) AS reliability FROM '%s'", edges), reliabilities)
	copyQuery(fmt.Sprintf("FROM '%s' LIMIT 100", pairs), hundred)
	rows := func(path string) int { return bytes.Count(must(os.ReadFile(path)), []byte("\n")) - 1 }

	unit := yardstick("SciPy, Dijkstra on roads", python, "cmd/internal/bench/road_search.py", lengths)
	for _, c := range []struct {
		what, each string
		count      int
		target     float64
		args       []string
	}{
		{"shortest", "pair", rows(pairs), 0.035, []string{"shortest", "--edges", edges, "--pairs", pairs}},
		{"shortest --directed", "pair", rows(pairs), 0.035, []string{"shortest", "--directed", "--edges", arcs, "--pairs", pairs}},
		{"reliable", "pair", rows(pairs), 0.035, []string{"reliable", "--edges", reliabilities, "--pairs", pairs}},
		{"widest --directed", "pair", rows(pairs), 0.04, []string{"widest", "--directed", "--edges", arcs, "--pairs", pairs}},
		{"shortest, 100 zones", "pair", rows(matrix), 0.005, []string{"shortest", "--edges", edges, "--pairs", matrix}},
		{"sweep of 100 shortest routes", "draw", 100, 0.15,
			[]string{"sweep", "--analysis", "shortest", "--monte-carlo", "100", "--failure-rate", "0.001", "--edges", edges, "--pairs", hundred}},
	} {
		seconds := timeJob(c.what+" on roads", c.args...).seconds
		// In hundredths, since figures are shown to three places.
		atMost(fmt.Sprintf("%s, a %s / SciPy's Dijkstra, in %%", c.what, c.each), 100*seconds/float64(c.count)/unit, 100*c.target)
	}
	one := filepath.Join(own, "one-pair.csv")
	copyQuery(fmt.Sprintf("FROM '%s' LIMIT 1", pairs), one)
	timeJob("shortest, one pair of roads", "shortest", "--edges", edges, "--pairs", one)
}

// benchCliffs times the inputs that are hardest for some method, beside an easier job of the same size.
func benchCliffs() {
	const starEdges = "star --node-count 300000 --pair-count 20000"
	star := generate(starEdges)
	forest := timeJob("widest, 20,000 pairs of a star", star.job("widest")...).seconds
	versus := func(what string, args []string) {
		show(what+" / widest", timeJob(what+", the same", args...).seconds/forest, "")
	}
	versus("widest --route fewest-hops", star.job("widest", "--route", "fewest-hops"))
	versus("widest --directed", generate(starEdges+" --both-ways").job("widest", "--directed"))
	versus("shortest", star.job("shortest"))

	hubs := generate("power-law --node-count 100000 --pair-count 40")
	tree := timeJob("spt of a network with hubs", "spt", "--edges", hubs.edges(), "--from", "0").seconds
	show("a pair / spt", timeJob("shortest, 40 pairs of it", hubs.job("shortest")...).seconds/40/tree, "")

	net, arcs, supplies := generate("random --node-count 2048 --edge-count 16384"), filepath.Join(scratch, "arcs.parquet"), filepath.Join(scratch, "supplies.csv")
	copyQuery("SELECT i AS node, 100 - 200 * (i % 2) AS supply FROM range(0, 2048, 33) t(i) LIMIT 62", supplies)
	flow := func(what, quadratic string) float64 {
		copyQuery(fmt.Sprintf("SELECT src, dst, ceil(100 * weight) AS cost, %s AS quadratic FROM '%s/*.parquet'", quadratic, net.edges()), arcs)
		return timeJob("flow on 16,384 "+what+" arcs", "flow", "--edges", arcs, "--supplies", supplies).seconds
	}
	show("quadratic / linear", flow("quadratic", "1 + hash(src, dst) % 10")/flow("linear", "0"), "")
}
