package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func init() {
	suites["widest"] = benchWidest
	suites["all-pairs"] = benchAllPairs
	suites["dense"] = benchDense
	suites["large"] = benchLarge
	suites["shapes"] = benchShapes
	suites["csv"] = benchCSV
	suites["jsonl"] = benchJSONLines
}

// benchWidest runs the jobs in turns with SciPy, since their ratios are the closest to their targets.
func benchWidest() {
	job := func(net string, more ...string) func() measurement {
		args := generate(net).job("widest", more...)
		return func() measurement { return runJob(args...) }
	}
	all := medians(selfTimed(python, scipyTreeArgs...), job(randomNet),
		job(randomEdges+" --distinct 8 --pair-count 1000", "--layout", "none"),
		job(randomEdges+" --pair-count 1000000", "--layout", "none"), job(randomNet+" --text-ids"))
	scipy := all[0].seconds
	show("yardstick: SciPy, spanning tree of random", scipy, "s")
	random := showJob("random", all[1])
	show("random, from edgetol's own Parquet / SciPy's tree", random.seconds/scipy, "")
	atMost("tied / SciPy's tree", showJob("tied", all[2]).seconds/scipy, 0.6)
	atMost("a million pairs / random", showJob("a million pairs", all[3]).seconds/random.seconds, 3)
	atMost("text ids / random", showJob("text ids", all[4]).seconds/random.seconds, 3)
}

// benchAllPairs runs the two jobs in turns.
func benchAllPairs() {
	net := generate(randomNet)
	all := medians(func() measurement { return runJob(net.job("widest")...) },
		func() measurement { return runJob("widest", "--edges", net.edges()) })
	atMost("all pairs of random / 10,000 pairs", showJob("all pairs of random", all[1]).seconds/all[0].seconds, 2)
}

func benchDense() {
	copied := filepath.Join(scratch, "copy.parquet")
	defer os.Remove(copied)
	net := generate(denseNet)
	duck := duckDB("COPY of as many rows", fmt.Sprintf(`COPY (SELECT i >> 20 AS pair, i & 1048575 AS edge,
		'inf'::DOUBLE AS lower, 'inf'::DOUBLE AS upper FROM range(104857600) t(i)) TO '%s'`, copied))
	dense, faster := speedUp("dense", net.job("widest", "--layout", "dense")...)
	atLeast("DuckDB's COPY / dense", duck/dense.seconds, 20)
	atLeast("dense, one worker / two", faster, 1.6)
}

func benchLarge() {
	net := generate("random --node-count 1048576 --edge-count 104857600 --pair-count 10000")
	large := timeJob("large, --memory-limit 1GiB", net.job("widest", "--memory-limit", "1GiB")...)
	atMost("large, peak MiB", large.mebibytes, 1024)
	atMost("large / random", large.seconds/randomWidest().seconds, 12)
}

// benchShapes looks for cliffs. A route on a chain has 350,000 edges, so that gets few pairs.
func benchShapes() {
	for _, shape := range [][2]string{
		{"grid", gridNet},
		{"chain", "chain --node-count 1048576 --pair-count 10"},
		{"star", "star --node-count 1048576 --pair-count 10000"},
		{"power-law", "power-law --node-count 1048576 --pair-count 10000"},
		{"sorted weights", randomNet + " --sorted"},
	} {
		show(shape[0]+" / random", timeJob(shape[0], generate(shape[1]).job("widest")...).seconds/randomWidest().seconds, "")
	}
}

// benchCSV counts all of loading against DuckDB's parsing alone: it includes checking rows and numbering nodes.
func benchCSV() {
	net := generate(randomNet + " --format csv")
	duck := duckDB("reading random as CSV", fmt.Sprintf("SELECT sum(src), sum(dst), sum(weight) FROM read_csv('%s/*.csv')", net.edges()))
	for _, p := range timeJob("random from CSV", net.job("widest")...).phases {
		if p.Name == "read edges" {
			atLeast("speed of reading CSV / DuckDB's", duck/p.Seconds, 0.333)
		}
	}
}

func benchJSONLines() {
	lines := filepath.Join(scratch, "edges.jsonl")
	defer os.Remove(lines)
	copyQuery(fmt.Sprintf("FROM '%s/*.parquet'", generate(denseNet).edges()), lines)
	duck := duckDB("reading dense as JSON Lines", fmt.Sprintf("SELECT sum(src), sum(dst), sum(weight) FROM '%s'", lines))
	for _, p := range timeJob("dense from JSON Lines", "widest", "--edges", lines, "--from", "0", "--to", "1").phases {
		if p.Name == "read edges" {
			show("speed of reading JSON Lines / DuckDB's", duck/p.Seconds, "")
		}
	}
}
