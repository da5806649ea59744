package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func init() { suites["main"] = benchMainJob }

// benchMainJob runs the main job on files that DuckDB wrote, as users bring those. All runs take turns with SciPy,
// since their ratios are close to their targets.
func benchMainJob() {
	random := rewrite("random", "*", "")
	sparse := rewrite("sparse-ids", "* REPLACE ((hash(src) >> 1)::BIGINT AS src, (hash(dst) >> 1)::BIGINT AS dst)", "")
	oneGroup := rewrite("one-group", "*", ", ROW_GROUP_SIZE 100000000")
	job := func(net network, workers string) func() measurement {
		return func() measurement { return runJob(net.job("widest", "--workers", workers)...) }
	}
	all := medians(selfTimed(python, scipyTreeArgs...), job(random, "2"), job(random, "1"), job(sparse, "2"),
		func() measurement { return rerunJob(random.job("widest", "--workers", "2", "--overwrite")...) }, job(oneGroup, "2"))

	scipy := all[0].seconds
	show("yardstick: SciPy, spanning tree of random", scipy, "s")
	two := showJob("random, two workers", all[1])
	atMost("random / SciPy's tree", two.seconds/scipy, 0.4)
	atMost("random, peak MiB", two.mebibytes, 700)
	atMost("shuffled, sparse ids / random", showJob("shuffled, sparse ids", all[3]).seconds/two.seconds, 1.2)
	atMost("one row group / random", showJob("one row group", all[5]).seconds/two.seconds, 1.1)
	one := showJob("random, one worker", all[2])
	atLeast("random, one worker / two", one.seconds/two.seconds, 1.8)
	show("outside every phase", two.outsidePhases(), "s")
	show("outside every phase, with --overwrite", showJob("random, --overwrite", all[4]).outsidePhases(), "s")
	for i, p := range two.phases {
		showSerialShare(p.Name, one.phases[i].Seconds, p.Seconds)
	}
	showSerialShare("the whole job", one.seconds, two.seconds)
}

// showSerialShare prints the share of some work that a second worker does not help with, by Amdahl's law.
func showSerialShare(what string, oneWorker, twoWorkers float64) {
	share := min(max(2*twoWorkers/oneWorker-1, 0), 1)
	show("serial share of "+what, share, fmt.Sprintf("(%.3f s on one worker, %.3f s on two)", oneWorker, twoWorkers))
}

// rewrite has DuckDB write some columns of the random network and its pairs, unless an earlier run has.
// The files have DuckDB's defaults, but for the options.
func rewrite(name, columns, options string) network {
	folder := filepath.Join(scratch, "duckdb-"+name)
	done := filepath.Join(folder, "_SUCCESS")
	if _, err := os.Stat(done); err == nil {
		return network(folder)
	}
	from, to := generate(randomNet), network(folder)
	for source, target := range map[string]string{from.edges(): to.edges(), from.pairs(): to.pairs()} {
		check(os.MkdirAll(target, 0o777))
		execute("node", "testdata/interop/duckdb.mjs", fmt.Sprintf(
			"COPY (SELECT %s FROM '%s/*.parquet') TO '%s/data.parquet' (FORMAT parquet%s)", columns, source, target, options))
	}
	check(os.WriteFile(done, nil, 0o666))
	return to
}
