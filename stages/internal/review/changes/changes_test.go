package changes_test

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/internal/analysis/widest"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review/changes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type row = map[string]string

// save writes rows as CSV, in a new order.
func save(t *testing.T, random *rand.Rand, rows []row, header ...string) string {
	lines := [][]string{header}
	for _, i := range random.Perm(len(rows)) {
		var line []string
		for _, name := range header {
			line = append(line, rows[i][name])
		}
		lines = append(lines, line)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "table.csv"))
	check(t, err)
	check(t, cmp.Or(csv.NewWriter(file).WriteAll(lines), file.Close()))
	return file.Name()
}

func rowsOf(t *testing.T, result, table string) []row {
	text, err := os.ReadFile(filepath.Join(result, table, "part-00000.csv"))
	check(t, err)
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	check(t, err)
	var rows []row
	for _, line := range lines[1:] {
		rows = append(rows, row{})
		for c, name := range lines[0] {
			rows[len(rows)-1][name] = line[c]
		}
	}
	return rows
}

// analyse runs a job, and returns where its result is.
func analyse(t *testing.T, job spec.Job) string {
	var session stages.Session
	defer session.Close()
	commands := stages.Commands()
	job.Out, job.Layout = filepath.Join(t.TempDir(), "out"), "sparse"
	_, err := session.Run(t.Context(), commands[slices.IndexFunc(commands, func(c stages.Command) bool { return c.Name == job.Command })], job)
	check(t, err)
	return job.Out
}

func number(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64)
	return x
}

// nights is a network and its pairs on two nights. Without ids it has no parallel edges, which only ids tell apart.
type nights struct {
	withIDs, directed bool
	edges, pairs      [2][]row
}

func randomNights(random *rand.Rand, weights []string) nights {
	n := nights{withIDs: random.IntN(2) == 0, directed: random.IntN(3) == 0}
	names := []string{"1", "2", "3", "-4", "5", "=A1", "007", "a,b"}[:5+random.IntN(4)]
	ends := func() row { return row{"src": names[random.IntN(len(names))], "dst": names[random.IntN(len(names))]} }
	seen := map[string]bool{}
	for i := range 14 {
		e := ends()
		if i == 0 {
			e = row{"src": "1", "dst": "2"}
		}
		e["edge_id"], e["weight"] = []string{"", "", "+e"}[i%3]+strconv.Itoa(i), weights[random.IntN(len(weights))]
		if seen[n.edgeKey(e)] {
			continue
		}
		seen[n.edgeKey(e)] = true
		later := row{"edge_id": e["edge_id"], "src": e["src"], "dst": e["dst"], "weight": e["weight"]}
		if random.IntN(4) == 0 {
			later["weight"] = weights[random.IntN(len(weights))]
		}
		if !n.directed && random.IntN(2) == 0 {
			later["src"], later["dst"] = e["dst"], e["src"]
		}
		for night, e := range []row{e, later} {
			if i == 0 || random.IntN(8) > 0 {
				n.edges[night] = append(n.edges[night], e)
			}
		}
	}
	for i := range 6 {
		p := ends()
		if i == 0 {
			p = row{"src": "1", "dst": "2"}
		}
		p["pair_id"] = "@" + strconv.Itoa(i)
		for night := range 2 {
			if !seen[n.pairKey(p)] && (i == 0 || random.IntN(8) > 0) {
				n.pairs[night] = append(n.pairs[night], p)
			}
		}
		seen[n.pairKey(p)] = true
	}
	return n
}

func (n nights) edgeKey(e row) string {
	switch {
	case n.withIDs:
		return e["edge_id"]
	case n.directed:
		return e["src"] + "/" + e["dst"]
	}
	return min(e["src"], e["dst"]) + "/" + max(e["src"], e["dst"])
}

func (n nights) pairKey(p row) string {
	if n.withIDs {
		return p["pair_id"]
	}
	return "pair " + n.edgeKey(p)
}

// facts is what the oracle knows of a result, by key.
type facts struct {
	pairs       map[string]row
	least, most map[string]float64
}

func (n nights) factsOf(t *testing.T, result string) facts {
	f := facts{map[string]row{}, map[string]float64{}, map[string]float64{}}
	for _, p := range rowsOf(t, result, "pairs") {
		f.pairs[n.pairKey(p)] = p
	}
	for _, e := range rowsOf(t, result, "edges") {
		f.least[n.edgeKey(e)], f.most[n.edgeKey(e)] = math.Inf(-1), math.Inf(1)
	}
	for _, e := range rowsOf(t, result, "tolerances") {
		key := n.edgeKey(e)
		f.least[key], f.most[key] = max(f.least[key], number(e["min_weight"])), min(f.most[key], number(e["max_weight"]))
	}
	return f
}

// expected lists the changes that follow from the two results. Package review tests the others against the networks.
func (n nights) expected(before, after facts) (want []string) {
	add := func(holds bool, kind, key string) {
		if holds {
			want = append(want, kind+" "+key)
		}
	}
	for key, now := range after.pairs {
		old, was := before.pairs[key]
		routed := old["status"] == "ok" && now["status"] == "ok"
		add(!was, "pair_added", key)
		add(was && old["status"] != now["status"], "status", key)
		add(routed && old["value"] != now["value"], "value", key)
	}
	for key := range before.pairs {
		add(after.pairs[key] == nil, "pair_removed", key)
	}
	for key := range before.least {
		at := slices.IndexFunc(n.edges[1], func(e row) bool { return n.edgeKey(e) == key })
		if add(at < 0, "edge_removed", key); at >= 0 {
			weight := number(n.edges[1][at]["weight"])
			add(weight < before.least[key] || weight > before.most[key], "out_of_range", key)
		}
	}
	return slices.Sorted(slices.Values(want))
}

func TestChangesFollowTheirDefinitions(t *testing.T) {
	found := map[string]int{}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 8))
		job, weights := spec.Job{Command: "widest", Format: "csv", RawCSV: true}, []string{"0.1", "0.3", "0.7", "1.1", "inf"}
		if seed%3 == 0 {
			job.Command, weights = "shortest", []string{"0", "1", "2", "3.5"}
		}
		n := randomNights(random, weights)
		job.Directed = n.directed
		var results [2]string
		for night := range 2 {
			edgeID, pairID := "note", "note"
			if n.withIDs {
				edgeID, pairID = "edge_id", "pair_id"
			}
			job.Edges, job.Pairs = save(t, random, n.edges[night], "src", "dst", "weight", edgeID), save(t, random, n.pairs[night], "src", "dst", pairID)
			results[night] = analyse(t, job)
			// The oracle reads plain CSV, and the code reads any format.
			other := job
			other.Format, other.RawCSV = []string{"csv", "parquet", "arrow"}[random.IntN(3)], false
			if night == 0 {
				job.Baseline = analyse(t, other)
			}
		}
		var got []string
		for _, change := range rowsOf(t, results[1], "changes") {
			if slices.Contains([]string{"route", "backup", "new_cut", "former_cut"}, change["kind"]) {
				continue
			}
			key := n.edgeKey(change)
			if slices.Contains([]string{"status", "value", "pair_added", "pair_removed"}, change["kind"]) {
				key = n.pairKey(change)
			}
			got = append(got, change["kind"]+" "+key)
			found[change["kind"]]++
		}
		if want := n.expected(n.factsOf(t, results[0]), n.factsOf(t, results[1])); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Fatalf("seed %d:\ngot  %q\nwant %q", seed, slices.Sorted(slices.Values(got)), want)
		}
	}
	if len(found) != 6 {
		t.Errorf("not every kind of change came up: %v", found)
	}
}

func TestChangesDoNotDependOnWorkersOrMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	job := spec.Job{Command: "widest", Format: "csv", From: "0", To: "1", Layout: "sparse"}
	var edges []row
	for i := range 70_000 { // all but a few cross between two halves, so they have a range
		src, dst, weight := 2*random.IntN(500), 2*random.IntN(500)+1, random.IntN(50)
		if i < 998 {
			src, dst, weight = i, i+2, 1000
		}
		edges = append(edges, row{"src": strconv.Itoa(src), "dst": strconv.Itoa(dst), "weight": strconv.Itoa(weight)})
	}
	job.Edges = save(t, random, edges, "src", "dst", "weight")
	baseline, err := stored.Open(t.Context(), analyse(t, job))
	check(t, err)
	for _, e := range edges[998:] {
		e["weight"] = fmt.Sprint(number(e["weight"]) + float64(random.IntN(3)))
	}
	job.Edges = save(t, random, edges[:69_000], "src", "dst", "weight")

	var tables []string
	for _, machine := range []run.Machine{{Workers: 1, MemoryLimit: 1 << 30}, {Workers: 3, MemoryLimit: 8 << 20}} {
		var cache run.Cache
		job.Out = filepath.Join(t.TempDir(), "out")
		r, err := run.Start(job, &cache)
		check(t, err)
		t.Cleanup(func() { r.Close(); cache.Close() })
		staging, err := storage.Begin(t.Context(), job.Out, false)
		check(t, err)
		env := widest.Analysis.NewEnv(r, staging, nil)
		work, err := widest.Analysis.Prepare(t.Context(), env)
		check(t, err)
		network, err := work.Run(t.Context())
		check(t, err)
		today := changes.Today{Result: widest.Analysis.Describe(stored.Staged(env.Out)), Machine: machine, Network: network, Needs: work.Edges}
		digest, err := changes.Write(t.Context(), env.Out, today, baseline)
		check(t, cmp.Or(err, env.Out.Seal(t.Context()), staging.Commit(t.Context())))
		if listed, _ := baseline.Rows("edges"); listed < 66_000 || digest.Counts["out_of_range"] < 1000 || digest.Counts["edge_removed"] < 500 {
			t.Fatalf("too little to compare: %d edges, %v", listed, digest.Counts)
		}
		table, err := os.ReadFile(filepath.Join(job.Out, "changes", "part-00000.csv"))
		check(t, err)
		tables = append(tables, string(table))
	}
	if tables[0] != tables[1] {
		t.Error("the tables differ")
	}
}
