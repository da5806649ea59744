package main

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const firstPart = "part-00000.csv"

func TestRoutesOnRealNetworksHoldWhenSolvedAgain(t *testing.T) {
	for _, job := range []string{
		"rome shortest", "rome shortest --directed", "rome widest --directed",
		"length shortest", "length shortest --directed", "reliability reliable", "reliability reliable --directed",
		"s_nom widest --directed", "s_nom widest --route fewest-hops",
	} {
		t.Run(job, func(t *testing.T) {
			t.Parallel()
			words, random := strings.Fields(job), rand.New(rand.NewPCG(1, 1))
			n, edges := realNetwork(t, words[0])
			v, directed := valuings[words[1]], slices.Contains(words, "--directed")

			// Each source has several targets, and all but one of them can be reached.
			names, pairs := slices.Sorted(maps.Keys(n.number)), []byte("src,dst\n")
			for sources := 0; sources < 2; {
				src := names[random.IntN(len(names))]
				values := n.best(v, directed, n.number[src], nil)
				reached := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == src || math.IsNaN(values[n.number[name]]) })
				if len(reached) >= 20 {
					sources++
					for _, from := range [][]string{reached, reached, names} {
						pairs = fmt.Appendf(pairs, "%s,%s\n", src, from[random.IntN(len(from))])
					}
				}
			}
			result := runIn(t, ".", slices.Concat(words[1:], edges, []string{"--pairs", writeTemporary(t, pairs)})...)
			rows := records(t, result, "tolerances", firstPart)
			for _, pair := range records(t, result, "pairs", firstPart) {
				own := slices.DeleteFunc(slices.Clone(rows), func(row map[string]string) bool { return row["pair"] != pair["pair"] })
				checkPair(t, n, v, directed, pair, own, random)
			}
		})
	}
}

// checkPair checks a pair's value, and a few edges each on its route, among its rivals, and anywhere.
func checkPair(t *testing.T, n *plainNetwork, v valuing, directed bool, pair map[string]string, rows []map[string]string, random *rand.Rand) {
	t.Helper()
	src, dst := n.number[pair["src"]], n.number[pair["dst"]]
	optimum, value := n.best(v, directed, src, nil)[dst], numberIn(pair["value"])
	if src != dst && (math.IsNaN(optimum) != math.IsNaN(value) || v.beats(optimum, value) || v.beats(value, optimum)) {
		t.Fatalf("%v: the optimum is %v", pair, optimum)
	}
	if pair["status"] != "ok" {
		return
	}
	onRoute, rowOf, listed := make([]bool, len(n.ends)), map[int]map[string]string{}, []int{}
	for _, row := range rows {
		edge := int(numberIn(row["edge"]))
		onRoute[edge], rowOf[edge], listed = row["step"] != "", row, append(listed, edge)
	}
	hops := int(numberIn(pair["hops"]))
	for _, among := range [][]int{listed[:hops], listed[hops:], random.Perm(len(n.ends))} {
		for _, i := range random.Perm(len(among))[:min(len(among), 4)] {
			n.checkBounds(t, v, among[i], rowOf[among[i]], func() bool {
				own := n.best(v, directed, src, onRoute)[dst]
				return !math.IsNaN(own) && !v.beats(n.best(v, directed, src, nil)[dst], own)
			})
		}
	}
}

func TestTreesOfRealNetworksHoldWhenSolvedAgain(t *testing.T) {
	for _, job := range []string{
		"rome spt --from 1", "rome spt --from 1 --directed", "length spt --from 1", "length spt --from 25 --directed",
		"rome mst", "length mst", "s_nom mst",
	} {
		t.Run(job, func(t *testing.T) {
			t.Parallel()
			words, random := strings.Fields(job), rand.New(rand.NewPCG(2, 2))
			n, edges := realNetwork(t, words[0])
			rows := records(t, runIn(t, ".", slices.Concat(words[1:], edges)...), "tolerances", firstPart)
			inTree := make([]bool, len(n.ends))
			for edge := range inTree {
				inTree[edge] = rows[edge]["in_tree"] == "true"
			}
			v, directed := valuings["shortest"], slices.Contains(words, "--directed")
			holds := func() bool {
				root := n.number[words[3]]
				return slices.EqualFunc(n.best(v, directed, root, nil), n.best(v, directed, root, inTree), func(best, own float64) bool {
					return math.IsNaN(best) == math.IsNaN(own) && !v.beats(best, own)
				})
			}
			if words[1] == "mst" {
				v.least = -1e6
				holds = func() bool { return math.Abs(n.lightest(nil)-n.lightest(inTree)) < 1e-5 }
			}
			for _, edge := range random.Perm(len(rows))[:30] {
				n.checkBounds(t, v, edge, rows[edge], holds)
			}
		})
	}
}

// generated returns the arguments that read a small synthetic network with many ties, and its pairs.
func generated(t *testing.T) []string {
	t.Helper()
	net := runIn(t, ".", "gen", "random", "--node-count", "60", "--edge-count", "200", "--distinct", "9", "--pair-count", "300")
	return []string{"--edges", filepath.Join(net, "edges"), "--pairs", filepath.Join(net, "pairs")}
}

func sameTables(t *testing.T, a, b string, tables ...string) {
	t.Helper()
	for _, table := range tables {
		if !reflect.DeepEqual(readCSV(t, filepath.Join(a, table, firstPart)), readCSV(t, filepath.Join(b, table, firstPart))) {
			t.Errorf("the %s tables differ", table)
		}
	}
}

func TestSearchedRoutesAgreeAcrossLayoutsWorkersAndGivenRoutes(t *testing.T) {
	net := generated(t)
	for _, job := range []string{"shortest", "shortest --directed", "widest --directed --minimax", "widest --route fewest-hops"} {
		t.Run(job, func(t *testing.T) {
			run := func(more ...string) string { return runIn(t, ".", slices.Concat(strings.Fields(job), net, more)...) }
			sparse := run("--workers", "1")
			sameTables(t, sparse, run("--workers", "5"), "pairs", "tolerances", "edges")
			sameTables(t, sparse, run("--routes", filepath.Join(sparse, "tolerances")), "pairs", "tolerances", "edges")
			sameTables(t, sparse, run("--layout", "none"), "pairs", "edges")

			tolerances, tightest := map[[2]string][2]string{}, map[string][3]float64{}
			for _, row := range records(t, sparse, "tolerances", firstPart) {
				tolerances[[2]string{row["pair"], row["edge"]}] = [2]string{row["lower"], row["upper"]}
				sum, seen := tightest[row["edge"]]
				if !seen {
					sum = [3]float64{math.Inf(1), math.Inf(1)}
				}
				tightest[row["edge"]] = [3]float64{min(sum[0], numberIn(row["lower"])), min(sum[1], numberIn(row["upper"])), sum[2] + float64(min(len(row["step"]), 1))}
			}
			edges := map[string][3]float64{}
			for _, row := range records(t, sparse, "edges", firstPart) {
				edges[row["edge"]] = [3]float64{numberIn(row["min_lower"]), numberIn(row["min_upper"]), numberIn(row["routes"])}
			}
			if !maps.Equal(edges, tightest) {
				t.Error("the edges table does not sum up the tolerances")
			}

			want := [][]string{{"pair", "edge", "lower", "upper"}}
			for _, pair := range records(t, sparse, "pairs", firstPart) {
				for edge := 0; edge < 200 && pair["status"] == "ok"; edge++ {
					row, listed := tolerances[[2]string{pair["pair"], strconv.Itoa(edge)}]
					if !listed {
						row = [2]string{"inf", "inf"}
					}
					want = append(want, []string{pair["pair"], strconv.Itoa(edge), row[0], row[1]})
				}
			}
			if !reflect.DeepEqual(readCSV(t, filepath.Join(run("--layout", "dense"), "tolerances", firstPart)), want) {
				t.Error("the dense table differs from the sparse one")
			}
		})
	}
}

func TestPairsWithoutAGivenRouteGetTheForestsRoute(t *testing.T) {
	net := generated(t)
	for _, job := range [][]string{{"widest"}, {"widest", "--minimax"}} {
		indexed := runIn(t, ".", slices.Concat(job, net)...)
		searched := runIn(t, ".", slices.Concat(job, net, []string{"--routes", writeTemporary(t, []byte("pair,step,edge\n"))})...)
		sameTables(t, indexed, searched, "pairs", "tolerances", "edges")
	}
}
