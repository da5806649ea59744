package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func init() { suites["sweep"] = benchSweep }

const (
	severalScenarios = 10000
	// changeColumns gives row i a seeded change: a quarter fail, and the rest scale by 0 to 2.
	changeColumns = `CASE WHEN hash(i, 'verb') % 4 = 0 THEN 'fail' ELSE 'scale' END AS change,
		CASE WHEN hash(i, 'verb') % 4 > 0 THEN (hash(i, 'value') % 2000) / 1000 END AS value`
	anyEdge = "(hash(i, 'edge') % 10485760)::BIGINT"
)

func benchSweep() {
	net, random := generate(randomNet), randomWidest()
	single, several := singleScenarios(), routeScenarios(net)

	for _, sweep := range []struct {
		what string
		args []string
	}{
		{"N-1, listing those with an effect", []string{"--each-edge", "fail", "--only-effects"}},
		{"N-1, listing all", []string{"--each-edge", "fail"}},
		{"a million single changes", []string{"--scenarios", single}},
	} {
		atMost(sweep.what+" / random", timeJob(sweep.what, net.job("sweep", sweep.args...)...).seconds/random.seconds, 3)
	}

	// The rebuilds are spared all reading, routing and writing; the sweep is not.
	rebuild := median(func() (m measurement) {
		for _, p := range runJob(net.job("widest", "--layout", "none")...).phases {
			if p.Name == "build forests" || p.Name == "build index" {
				m.seconds += p.Seconds
			}
		}
		return m
	}).seconds
	show("yardstick: one rebuild of the index", rebuild, "s")
	five := timeJob("10,000 scenarios of 5 changes", net.job("sweep", "--scenarios", several)...)
	atLeast("a rebuild for each / 10,000 scenarios of 5 changes", severalScenarios*rebuild/five.seconds, 100)

	timeJob("each node fails", net.job("sweep", "--each-node", "fail")...)
	timeJob("1,000 draws of about 1,000 failures", net.job("sweep", "--monte-carlo", "1000", "--failure-rate", "0.0001")...)
}

func singleScenarios() string {
	return scenarioTable("single", func() string {
		return fmt.Sprintf("SELECT i AS scenario, %s AS edge, %s FROM range(1000000) t(i)", anyEdge, changeColumns)
	})
}

// routeScenarios takes every other edge from the steps of all routes, so the busiest edges come up most.
func routeScenarios(net network) string {
	return scenarioTable("several", func() string {
		runJob(net.job("widest")...)
		return fmt.Sprintf(`WITH steps AS (
				SELECT edge, 2 * (row_number() OVER (ORDER BY hash(pair, step), pair, step) - 1) AS i
				FROM '%s/tolerances/*.parquet' WHERE step IS NOT NULL)
			SELECT i // 5 AS scenario, coalesce(steps.edge, %s) AS edge, %s FROM range(%d) t(i) LEFT JOIN steps USING (i)
			QUALIFY row_number() OVER (PARTITION BY scenario, coalesce(steps.edge, %[2]s) ORDER BY i) = 1 ORDER BY i`,
			result, anyEdge, changeColumns, 5*severalScenarios)
	})
}

// scenarioTable writes the rows of a query, unless an earlier run has.
func scenarioTable(name string, query func() string) string {
	path := filepath.Join(scratch, name+"-scenarios.parquet")
	if _, err := os.Stat(path); err != nil {
		execute("node", "testdata/interop/duckdb.mjs", fmt.Sprintf("COPY (%s) TO '%s'", query(), path))
	}
	return path
}
