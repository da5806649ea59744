package jobs_test

import (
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

	"github.com/edgetol/edgetol/jobs"
)

// mixed is a small network with one-way and two-way edges, whose routes can all be listed.
// Its weights are whole grades; the reliability of grade g is 2^-g.
type mixed struct {
	analysis  string
	edges     map[int]mixedEdge // by number
	noTransit map[int]bool
	nodes     []int
	pairs     [][2]int
	job       jobs.Job
}

type mixedEdge struct {
	src, dst int
	twoWay   bool
	grade    float64
}

func newMixed(t *testing.T, seed uint64, analysis string) *mixed {
	random, dir := rand.New(rand.NewPCG(seed, 14)), t.TempDir()
	m := &mixed{analysis: analysis, edges: map[int]mixedEdge{}, noTransit: map[int]bool{}}
	write := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	rows, nodes, grades, plain := 5+random.IntN(7), 4+random.IntN(3), 2+random.IntN(5), seed%5 == 0
	edges, zones, pairs := "src,dst,weight,directed,reverse_weight,in_service\n", "node\n", "src,dst\n"
	for row := range rows {
		e := mixedEdge{random.IntN(nodes), random.IntN(nodes), plain || random.IntN(3) > 0, float64(random.IntN(grades))}
		weight, reverse, open, inService := fmt.Sprint(m.weight(e.grade)), "", true, row == 0 || random.IntN(10) > 0
		if row > 0 && !plain && random.IntN(4) == 0 {
			back := mixedEdge{e.dst, e.src, false, float64(random.IntN(grades))}
			if reverse, e.twoWay = fmt.Sprint(m.weight(back.grade)), false; random.IntN(4) == 0 {
				reverse = "-1"
			} else if inService {
				m.edges[rows+row] = back
			}
			if open = random.IntN(4) > 0; !open {
				weight = "-1"
			}
		}
		if open && inService {
			m.edges[row] = e
		}
		edges += fmt.Sprintf("%d,%d,%s,%v,%s,%v\n", e.src, e.dst, weight, !e.twoWay && reverse == "", reverse, inService)
	}
	for node := range nodes {
		for _, e := range m.edges {
			if (e.src == node || e.dst == node) && !slices.Contains(m.nodes, node) {
				m.nodes = append(m.nodes, node)
			}
		}
	}
	for _, src := range m.nodes {
		if m.noTransit[src] = seed%2 == 0 && random.IntN(4) == 0; m.noTransit[src] {
			zones += fmt.Sprintln(src)
		}
		for _, dst := range m.nodes {
			m.pairs, pairs = append(m.pairs, [2]int{src, dst}), pairs+fmt.Sprintf("%d,%d\n", src, dst)
		}
	}
	m.job = jobs.Job{Command: analysis, Edges: write("edges.csv", edges), Pairs: write("pairs.csv", pairs), Format: "csv", Workers: 1}
	if m.job.NoTransit = write("zones.csv", zones); analysis == "minimax" {
		m.job.Command, m.job.Minimax = "widest", true
	}
	t.Logf("seed %d\n%s%s", seed, edges, zones)
	return m
}

func (m *mixed) weight(grade float64) float64 {
	if m.analysis == "reliable" {
		return math.Exp2(-grade)
	}
	return grade
}

// paths lists every route of a pair.
func (m *mixed) paths(at, dst int, visited, taken []int) (all [][]int) {
	if at == dst {
		return [][]int{slices.Clone(taken)}
	}
	if slices.Contains(visited, at) || len(taken) > 0 && m.noTransit[at] {
		return nil
	}
	for number, e := range m.edges {
		if e.src == at {
			all = append(all, m.paths(e.dst, dst, append(visited, at), append(taken, number))...)
		} else if e.dst == at && e.twoWay {
			all = append(all, m.paths(e.src, dst, append(visited, at), append(taken, number))...)
		}
	}
	return all
}

// cost is less for a better route. changed has other grades for some edges, and NaN for one that fails.
func (m *mixed) cost(path []int, changed map[int]float64) float64 {
	cost := map[string]float64{"widest": math.Inf(-1), "minimax": math.Inf(-1)}[m.analysis]
	for _, number := range path {
		grade, found := changed[number]
		if !found {
			grade = m.edges[number].grade
		}
		switch {
		case math.IsNaN(grade):
			return math.Inf(1)
		case m.analysis == "widest":
			cost = max(cost, -grade)
		case m.analysis == "minimax":
			cost = max(cost, grade)
		default:
			cost += grade
		}
	}
	return cost
}

func (m *mixed) best(paths [][]int, changed map[int]float64) float64 {
	best := math.Inf(1)
	for _, path := range paths {
		best = min(best, m.cost(path, changed))
	}
	return best
}

// isValue reports whether a cell has the value of a route of some cost.
func (m *mixed) isValue(cell string, cost float64) bool {
	if m.analysis == "widest" {
		cost = -cost
	}
	return math.Abs(number(cell)-m.weight(cost)) <= 1e-9*m.weight(cost)
}

// checkRange compares an edge's range with the weights at which some routes stay optimal.
func (m *mixed) checkRange(t *testing.T, row map[string]string, routes [][]int, rivals [][][]int) {
	t.Helper()
	weight := m.weight(m.edges[whole(row["edge"])].grade)
	least, most := weight-number(row["lower"]), weight+number(row["upper"])
	for grade := 0.0; grade < 24; grade += 0.5 {
		changed, optimal := map[int]float64{whole(row["edge"]): grade}, true
		for i, route := range routes {
			optimal = optimal && m.cost(route, changed) == m.best(rivals[i], changed)
		}
		if w := m.weight(grade); optimal != (w+1e-12 >= least && w-1e-12 <= most) {
			t.Fatalf("routes %v are optimal at the weight %v: %v; but the row is %v", routes, w, optimal, row)
		}
	}
}

func number(cell string) float64 { x, _ := strconv.ParseFloat(cell, 64); return x }
func whole(cell string) int      { return int(number(cell)) }

// runToRows runs a job, and returns a function that reads its tables.
func runToRows(t *testing.T, job jobs.Job) func(table string) []map[string]string {
	t.Helper()
	job.Out = filepath.Join(t.TempDir(), "result")
	if _, err := jobs.Run(t.Context(), job); err != nil {
		t.Fatal(err)
	}
	return func(table string) (rows []map[string]string) {
		text, _ := os.ReadFile(filepath.Join(job.Out, table, "part-00000.csv"))
		records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		if err != nil || len(records) == 0 {
			t.Fatal(table, err)
		}
		for _, record := range records[1:] {
			row := map[string]string{}
			for i, name := range records[0] {
				row[name] = record[i]
			}
			rows = append(rows, row)
		}
		return rows
	}
}

// checkRoutes runs the analysis, checks every value and range, and returns each pair's route.
func (m *mixed) checkRoutes(t *testing.T) [][]int {
	t.Helper()
	job := m.job
	job.Layout = "dense"
	read := runToRows(t, job)
	routes, paths, tolerances := make([][]int, len(m.pairs)), make([][][]int, len(m.pairs)), read("tolerances")
	for i, row := range read("pairs") {
		paths[i], routes[i] = m.paths(m.pairs[i][0], m.pairs[i][1], nil, nil), make([]int, whole(row["hops"]))
		if routed := len(paths[i]) > 0 && len(paths[i][0]) > 0; routed != (len(routes[i]) > 0) || routed && !m.isValue(row["value"], m.best(paths[i], nil)) {
			t.Fatalf("the best of %v is not %v", paths[i], row)
		}
	}
	listed := make([]int, len(m.pairs))
	for _, row := range tolerances {
		listed[whole(row["pair"])]++
	}
	for _, row := range runToRows(t, m.job)("tolerances") {
		if row["step"] != "" {
			routes[whole(row["pair"])][whole(row["step"])] = whole(row["edge"])
		}
	}
	for i, route := range routes {
		if len(route) > 0 && (listed[i] != len(m.edges) || !slices.ContainsFunc(paths[i], func(path []int) bool { return slices.Equal(path, route) })) {
			t.Fatalf("pair %d has %d rows, and the route %v of %v", i, listed[i], route, paths[i])
		}
	}
	for _, row := range tolerances {
		if i := whole(row["pair"]); len(routes[i]) > 0 {
			m.checkRange(t, row, routes[i:i+1], paths[i:i+1])
		}
	}
	return routes
}

func eachMixed(t *testing.T, seeds uint64, analyses string, check func(*testing.T, *mixed)) {
	for analysis := range strings.FieldsSeq(analyses) {
		for seed := range seeds {
			t.Run(fmt.Sprint(analysis, seed), func(t *testing.T) { check(t, newMixed(t, seed, analysis)) })
		}
	}
}

func TestMixedRoutesMeetTheDefinition(t *testing.T) {
	eachMixed(t, 15, "widest minimax shortest reliable", func(t *testing.T, m *mixed) {
		m.checkRoutes(t)
		// Now with the longest of each pair's best routes given.
		table, given := "pair,step,edge\n", make([][]int, len(m.pairs))
		for i, pair := range m.pairs {
			paths := m.paths(pair[0], pair[1], nil, nil)
			slices.SortFunc(paths, slices.Compare)
			for _, path := range paths {
				if m.cost(path, nil) == m.best(paths, nil) && len(path) >= len(given[i]) {
					given[i] = path
				}
			}
			for step, edge := range given[i] {
				table += fmt.Sprintf("%d,%d,%d\n", i, step, edge)
			}
		}
		m.job.Routes = filepath.Join(t.TempDir(), "routes.csv")
		if err := os.WriteFile(m.job.Routes, []byte(table), 0o600); err != nil {
			t.Fatal(err)
		}
		if routes := m.checkRoutes(t); !slices.EqualFunc(routes, given, slices.Equal) {
			t.Fatalf("got the routes %v for %v", routes, given)
		}
	})
}

func TestMixedTreesMeetTheDefinition(t *testing.T) {
	eachMixed(t, 40, "spt", func(t *testing.T, m *mixed) {
		root := m.nodes[0]
		m.job.Pairs, m.job.From = "", strconv.Itoa(root)
		read := runToRows(t, m.job)
		parents, nodes := map[int]int{}, read("nodes")
		for _, row := range nodes {
			parents[whole(row["node"])] = whole(row["parent_edge"])
		}
		var routes [][]int
		var rivals [][][]int
		for _, row := range nodes {
			node := whole(row["node"])
			paths := m.paths(root, node, nil, nil)
			if best := m.best(paths, nil); number(row["distance"]) != best {
				t.Fatalf("the distance is %v, but the row is %v", best, row)
			}
			var route []int
			for ; len(paths) > 0 && node != root; node = m.edges[parents[node]].src + m.edges[parents[node]].dst - node {
				route = append(route, parents[node])
			}
			if len(route) > 0 {
				routes, rivals = append(routes, route), append(rivals, paths)
			}
		}
		for _, row := range read("tolerances") {
			m.checkRange(t, row, routes, rivals)
			if used := slices.Contains(slices.Concat(routes...), whole(row["edge"])); used != (row["in_tree"] == "true") {
				t.Fatalf("the routes are %v, but the row is %v", routes, row)
			}
		}
	})
}

func TestMixedSweepsMeetTheDefinition(t *testing.T) {
	eachMixed(t, 8, "widest shortest reliable", func(t *testing.T, m *mixed) {
		routes, grades := m.checkRoutes(t), map[float64]float64{m.weight(0): 0, m.weight(7): 7}
		changes := fmt.Sprintf("fail,set=%v,%v", m.weight(0), m.weight(7))
		for _, ofNodes := range []bool{false, true} {
			job := m.job
			if job.Command, job.Analysis, job.AllRows, job.EachEdge = "sweep", m.analysis, true, changes; ofNodes {
				job.EachEdge, job.EachNode = "", changes
			}
			read, scenarios := runToRows(t, job), map[string]map[int]float64{}
			for _, row := range read("scenarios") {
				changed, grade := map[int]float64{}, math.NaN()
				if row["change"] == "set" {
					grade = grades[number(row["value"])]
				}
				for at, e := range m.edges {
					if node := whole(row["node"]); ofNodes && (e.src == node || e.dst == node) || !ofNodes && at == whole(row["edge"]) {
						changed[at] = grade
					}
				}
				scenarios[row["scenario"]] = changed
			}
			for _, row := range read("outcomes") {
				i, changed := whole(row["pair"]), scenarios[row["scenario"]]
				best := m.best(m.paths(m.pairs[i][0], m.pairs[i][1], nil, nil), changed)
				if cut := math.IsInf(best, 1); len(routes[i]) > 0 && (cut != (row["value"] == "") ||
					!cut && (!m.isValue(row["value"], best) || (m.cost(routes[i], changed) == best) != (row["route_optimal"] == "true"))) {
					t.Fatalf("after %v the best cost is %v, but the row is %v", changed, best, row)
				}
			}
		}
	})
}
