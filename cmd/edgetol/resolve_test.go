package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/testdata/public"
)

// plainNetwork is an edge table that can be solved again, by code that shares nothing with the kernels.
type plainNetwork struct {
	number  map[string]int
	ends    [][2]int
	weights []float64
	edgesAt [][]int
}

func (n *plainNetwork) add(src, dst, weight string) {
	var ends [2]int
	for side, name := range []string{src, dst} {
		if _, known := n.number[name]; !known {
			n.number[name], n.edgesAt = len(n.number), append(n.edgesAt, nil)
		}
		ends[side] = n.number[name]
		n.edgesAt[ends[side]] = append(n.edgesAt[ends[side]], len(n.ends))
	}
	n.ends, n.weights = append(n.ends, ends), append(n.weights, numberIn(weight))
}

// numberIn reads a cell. An empty one is NaN.
func numberIn(cell string) float64 {
	if x, err := strconv.ParseFloat(cell, 64); err == nil {
		return x
	}
	return math.NaN()
}

// records reads a CSV file as rows of cells by column.
func records(t *testing.T, path ...string) (list []map[string]string) {
	t.Helper()
	rows := readCSV(t, filepath.Join(path...))
	for _, row := range rows[1:] {
		record := map[string]string{}
		for c, cell := range row {
			record[rows[0][c]] = cell
		}
		list = append(list, record)
	}
	return list
}

// realNetwork returns one of the public networks, and the arguments that read it. SciGRID has no reliabilities, so
// they are made up from its lengths.
func realNetwork(t *testing.T, name string) (*plainNetwork, []string) {
	t.Helper()
	n := &plainNetwork{number: map[string]int{}}
	if name == "rome" {
		path := filepath.Join(public.Path(t, "dimacs"), "rome99.gr")
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			if words := strings.Fields(line); len(words) == 4 && words[0] == "a" {
				n.add(words[1], words[2], words[3])
			}
		}
		return n, []string{"--edges", path}
	}
	path, table := filepath.Join(public.Path(t, "scigrid"), "lines.csv"), []byte("src,dst,reliability\n")
	for _, line := range records(t, path) {
		line["reliability"] = fmt.Sprintf("%.2f", 1-numberIn(line["length"])/1000)
		n.add(line["bus0"], line["bus1"], line[name])
		table = fmt.Appendf(table, "%s,%s,%s\n", line["bus0"], line["bus1"], line[name])
	}
	if name == "reliability" {
		path = writeTemporary(t, table)
	}
	return n, []string{"--edges", path, "--weight-col", name}
}

func writeTemporary(t *testing.T, table []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, table, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// valuing says how a command values routes, and which weights it allows.
type valuing struct {
	empty       float64
	extend      func(value, weight float64) float64
	sign        float64 // 1 if more is better
	least, most float64
}

var valuings = map[string]valuing{
	"shortest": {0, func(a, b float64) float64 { return a + b }, -1, 0, 1e9},
	"reliable": {1, func(a, b float64) float64 { return a * b }, 1, 1e-200, 1},
	"widest":   {math.Inf(1), math.Min, 1, -1e9, 1e9},
}

// beats reports whether a is better than b by more than rounding.
func (v valuing) beats(a, b float64) bool { return (a-b)*v.sign > 1e-12*math.Abs(b) }

// best returns the best value from a node to each node, or NaN, over the edges that are allowed. nil allows all.
func (n *plainNetwork) best(v valuing, directed bool, from int, allowed []bool) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(n.number))
	values[from] = v.empty
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, e := range n.edgesAt[queue[0]] {
			if directed && n.ends[e][0] != queue[0] || allowed != nil && !allowed[e] {
				continue
			}
			to, value := n.ends[e][0]+n.ends[e][1]-queue[0], v.extend(values[queue[0]], n.weights[e])
			if math.IsNaN(values[to]) || (value-values[to])*v.sign > 0 {
				values[to], queue = value, append(queue, to)
			}
		}
	}
	return values
}

// lightest returns the weight of the minimum spanning forest of the edges that are allowed. nil allows all.
func (n *plainNetwork) lightest(allowed []bool) (total float64) {
	var edges []int
	for e := range n.ends {
		if allowed == nil || allowed[e] {
			edges = append(edges, e)
		}
	}
	slices.SortFunc(edges, func(a, b int) int { return cmp.Compare(n.weights[a], n.weights[b]) })
	parent := slices.Repeat([]int{-1}, len(n.number))
	root := func(node int) int {
		for parent[node] >= 0 {
			node = parent[node]
		}
		return node
	}
	for _, e := range edges {
		if a, b := root(n.ends[e][0]), root(n.ends[e][1]); a != b {
			parent[max(a, b)], total = min(a, b), total+n.weights[e]
		}
	}
	return total
}

// checkBounds changes one edge's weight, and wants the solution to hold at the row's bounds and to break just past
// them. A nil row has no bounds.
func (n *plainNetwork) checkBounds(t *testing.T, v valuing, edge int, row map[string]string, holds func() bool) {
	t.Helper()
	weight := n.weights[edge]
	defer func() { n.weights[edge] = weight }()
	holdsAt := func(weight float64) bool {
		n.weights[edge] = min(max(weight, v.least), v.most)
		return holds()
	}
	for column, direction := range map[string]float64{"min_weight": -1, "max_weight": 1} {
		bound := numberIn(row[column])
		if row == nil {
			bound = math.Inf(int(direction))
		}
		if !holdsAt(bound) || !math.IsInf(bound, 0) && holdsAt(bound+direction*1e-4) {
			t.Errorf("edge %d: the %s is not %v; its row is %v", edge, column, bound, row)
		}
	}
}
