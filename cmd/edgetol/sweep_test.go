package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/testdata/public"
)

func TestEachEdgeFailingAgreesWithRealNetworks(t *testing.T) {
	for _, name := range []string{"scigrid", "lightning"} {
		// Which pairs lose does not depend on their routes, so the index and the searches must both agree.
		for _, route := range []string{"forest", "fewest-hops"} {
			t.Run(name+"/"+route, func(t *testing.T) {
				folder := public.Path(t, name)
				result := runIn(t, folder, "sweep", "--edges", "edges.parquet", "--pairs", "pairs.csv", "--each-edge", "fail", "--route", route)
				expected := map[string]map[string]string{}
				for _, row := range records(t, folder, "expected", "edges.csv") {
					expected[row["edge"]] = row
				}
				for _, got := range records(t, result, "scenarios", firstPart) {
					want := expected[got["scenario"]]
					if delete(expected, got["edge"]); want == nil {
						want = map[string]string{"routes": "0", "degrades": "0", "cuts": "0"}
					}
					routesLost := numberIn(got["rerouted"]) + numberIn(got["cut"])
					if got["degraded"] != want["degrades"] || got["cut"] != want["cuts"] || route == "forest" && routesLost != numberIn(want["routes"]) {
						t.Fatalf("got %v, want %v", got, want)
					}
				}
				if len(expected) > 0 {
					t.Errorf("%d edges have no scenario", len(expected))
				}
			})
		}
	}
}

// TestScenariosOnRealNetworksHoldWhenSolvedAgain takes the base routes from the analysis's own command.
func TestScenariosOnRealNetworksHoldWhenSolvedAgain(t *testing.T) {
	for _, c := range []struct{ network, analysis, flag string }{
		{"s_nom", "widest", "--quiet"}, {"length", "shortest", "--quiet"}, {"reliability", "reliable", "--quiet"},
		{"rome", "shortest", "--directed"}, {"rome", "widest", "--directed"},
	} {
		t.Run(c.network+"/"+c.analysis, func(t *testing.T) {
			t.Parallel()
			n, args := realNetwork(t, c.network)
			random, v := rand.New(rand.NewPCG(7, 7)), valuings[c.analysis]
			names := make([]string, len(n.number))
			for name, node := range n.number {
				names[node] = name
			}
			source, targets, table := random.IntN(len(names)), random.Perm(len(names))[:40], []byte("src,dst\n")
			for _, target := range targets {
				table = fmt.Appendf(table, "%s,%s\n", names[source], names[target])
			}
			args = append(args, "--pairs", writeTemporary(t, table), c.flag)
			routes := make([][]int, len(targets))
			for _, row := range records(t, runIn(t, ".", append([]string{c.analysis}, args...)...), "tolerances", firstPart) {
				if pair := int(numberIn(row["pair"])); row["step"] != "" {
					routes[pair] = append(routes[pair], int(numberIn(row["edge"])))
				}
			}

			changed, table := randomScenarios(random, n, slices.Concat(routes...), v.most)
			result := runIn(t, ".", append([]string{"sweep", "--analysis", c.analysis, "--scenarios", writeTemporary(t, table)}, args...)...)
			got, base, rows := map[string]map[string]string{}, n.best(v, c.flag == "--directed", source, nil), 0
			for _, row := range records(t, result, "outcomes", firstPart) {
				got[row["scenario"]+" "+row["pair"]] = row
			}
			for scenario, weights := range changed {
				allowed := make([]bool, len(weights))
				for e, weight := range weights {
					allowed[e] = !math.IsNaN(weight)
				}
				n.weights = weights
				values := n.best(v, c.flag == "--directed", source, allowed)
				for pair, route := range routes {
					before, after, own := base[targets[pair]], values[targets[pair]], v.empty
					for _, edge := range route {
						own = v.extend(own, weights[edge])
					}
					optimal := !math.IsNaN(own) && !v.beats(after, own)
					if len(route) == 0 || optimal && !v.beats(after, before) && !v.beats(before, after) {
						continue
					}
					row := got[fmt.Sprint(scenario, pair)]
					if rows++; row["route_optimal"] != strconv.FormatBool(optimal) || !sameCell("", row["base_value"], fmt.Sprint(before)) ||
						!sameCell("", row["value"], strings.TrimPrefix(fmt.Sprint(after), "NaN")) {
						t.Fatalf("scenario %d, pair %d: got %v, want %v to %v, optimal %v", scenario, pair, row, before, after, optimal)
					}
				}
			}
			if rows != len(got) || rows < 100 {
				t.Errorf("there are %d outcomes, want %d", len(got), rows)
			}
		})
	}
}

// randomScenarios returns the weights of each scenario, with NaN for a failed edge, and their table in a random order.
func randomScenarios(random *rand.Rand, n *plainNetwork, routeEdges []int, most float64) (changed [][]float64, table []byte) {
	var rows []string
	for scenario := range 40 {
		weights, edges := slices.Clone(n.weights), map[int]bool{}
		for i := range 1 + scenario%8 {
			edge := routeEdges[random.IntN(len(routeEdges))]
			if i%2 == 1 {
				edge = random.IntN(len(weights))
			}
			if edges[edge] {
				continue
			}
			edges[edge] = true
			switch factor := []float64{0, 0.25, 0.5, 2, 4}[random.IntN(5)]; {
			case factor == 0:
				weights[edge], rows = math.NaN(), append(rows, fmt.Sprintf("%d,%d,fail,", scenario, edge))
			case weights[edge]*factor > most:
				weights[edge], rows = most, append(rows, fmt.Sprintf("%d,%d,set,%v", scenario, edge, most))
			default:
				weights[edge], rows = weights[edge]*factor, append(rows, fmt.Sprintf("%d,%d,scale,%v", scenario, edge, factor))
			}
		}
		changed = append(changed, weights)
	}
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return changed, []byte("scenario,edge,change,value\n" + strings.Join(rows, "\n"))
}

func TestMonteCarloAgreesWithItsOwnRows(t *testing.T) {
	const draws = 600
	net := runIn(t, ".", "gen", "random", "--node-count", "40", "--edge-count", "70", "--distinct", "9", "--pair-count", "25")
	for analysis, cut := range map[string]float64{"widest": math.Inf(-1), "shortest": math.Inf(1)} {
		t.Run(analysis, func(t *testing.T) {
			sweep := func(more ...string) string {
				return runIn(t, net, append([]string{"sweep", "--analysis", analysis, "--edges", "edges", "--pairs", "pairs"}, more...)...)
			}
			drawn := func(more ...string) string {
				return sweep(append(more, "--monte-carlo", strconv.Itoa(draws), "--failure-rate", "0.15", "--seed", "3")...)
			}
			result := drawn("--all-rows", "--workers", "1")
			sameTables(t, result, drawn("--all-rows", "--workers", "5"), "outcomes", "scenarios", "pairs", "draws")
			sameTables(t, result, drawn("--layout", "none"), "scenarios", "pairs")
			sameTables(t, result, sweep("--all-rows", "--scenarios", filepath.Join(result, "draws")), "outcomes", "scenarios")

			values := map[string][]float64{}
			for _, row := range records(t, result, "outcomes", firstPart) {
				value := numberIn(row["value"])
				if row["status"] == "unreachable" {
					value = cut
				}
				values[row["pair"]] = append(values[row["pair"]], value)
			}
			for _, got := range records(t, result, "pairs", firstPart) {
				sorted := slices.Sorted(slices.Values(values[got["pair"]]))
				others := func(x float64) int {
					return len(slices.DeleteFunc(slices.Clone(sorted), func(y float64) bool { return x == y }))
				}
				for column, want := range map[string]float64{
					"share_disconnected": float64(draws-others(cut)) / draws, "share_degraded": float64(others(numberIn(got["value"]))) / draws,
					"value_p01": sorted[5], "value_p05": sorted[29], "value_p50": sorted[299], "value_p95": sorted[569], "value_p99": sorted[593],
				} {
					if (got[column] == "") != (want == cut) || want != cut && numberIn(got[column]) != want {
						t.Errorf("pair %s, %s: got %q, want %v", got["pair"], column, got[column], want)
					}
				}
			}
		})
	}
}
