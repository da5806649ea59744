package main

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// smallNetwork has ties, loops, parallel edges and, if it is mixed, one-way edges and a node that routes may not pass.
type smallNetwork struct {
	links  []smallLink
	pairs  [][2]int
	closed int // the node that routes may not pass, or -1
	args   []string
}

type smallLink struct {
	src, dst, tenths, capacity int
	oneWay                     bool
}

const smallNodes = 6

// A link's time between failures is 10, and its time to repair its row. Pair i has the demand i+1.
func newSmallNetwork(t *testing.T, seed uint64, links int) *smallNetwork {
	random, mixed := rand.New(rand.NewPCG(seed, 3)), seed%2 == 1
	n, edges, pairs := &smallNetwork{closed: -1}, "src,dst,length,capacity,one_way,mtbf,mttr,duct\n", "src,dst,demand\n"
	for i := range links {
		l := smallLink{i % smallNodes, random.IntN(smallNodes), 1 + random.IntN(3), 4 * random.IntN(5), mixed && random.IntN(3) == 0}
		n.links = append(n.links, l)
		edges += fmt.Sprintf("%d,%d,0.%d,%d,%t,10,%d,%d\n", l.src, l.dst, l.tenths, l.capacity, l.oneWay, i, i/2)
	}
	for i := range 6 {
		n.pairs = append(n.pairs, [2]int{i, (i + 1 + random.IntN(smallNodes-1)) % smallNodes})
		pairs += fmt.Sprintf("%d,%d,%d\n", i, n.pairs[i][1], i+1)
	}
	n.args = []string{"sweep", "--edges", writeTemporary(t, []byte(edges)), "--pairs", writeTemporary(t, []byte(pairs))}
	if mixed {
		n.closed, n.args = 2, append(n.args, "--direction-col", "one_way", "--no-transit", writeTemporary(t, []byte("node\n2\n")))
	}
	return n
}

// smallPath lists the links of a route, each as twice its row, plus 1 if it is used backwards.
type smallPath []int

// paths lists every route of a pair that repeats no node, and avoids the links whose bit is set in failed.
func (n *smallNetwork) paths(pair [2]int, failed int) (all []smallPath) {
	var walk func(node, seen int, path smallPath)
	walk = func(node, seen int, path smallPath) {
		if node == pair[1] {
			all = append(all, slices.Clone(path))
			return
		}
		for i, l := range n.links {
			for back, ends := range [][2]int{{l.src, l.dst}, {l.dst, l.src}} {
				if ends[0] == node && failed>>i&1 == 0 && seen>>ends[1]&1 == 0 && (back == 0 || !l.oneWay) && (node != n.closed || path == nil) {
					walk(ends[1], seen|1<<ends[1], append(path, 2*i+back))
				}
			}
		}
	}
	walk(pair[0], 1<<pair[0], nil)
	return all
}

// cost is a route's length in tenths or, for widths, minus its width.
func (n *smallNetwork) cost(path smallPath, analysis string) int {
	length, width := 0, math.MaxInt
	for _, way := range path {
		length, width = length+n.links[way/2].tenths, min(width, n.links[way/2].capacity)
	}
	return map[string]int{"shortest": length, "widest": -width}[analysis]
}

const noCost = math.MaxInt

func (n *smallNetwork) leastCost(pair [2]int, failed int, analysis string) int {
	least := noCost
	for _, path := range n.paths(pair, failed) {
		least = min(least, n.cost(path, analysis))
	}
	return least
}

// failing returns the bits of the links of an edge, a node or a group.
func (n *smallNetwork) failing(kind string, name int) (failed int) {
	for i, l := range n.links {
		if kind == "edge" && i == name || kind == "node" && (l.src == name || l.dst == name) || kind == "group" && i/2 == name {
			failed |= 1 << i
		}
	}
	return failed
}

func (n *smallNetwork) each(t *testing.T, kind string, more ...string) string {
	if kind == "group" {
		more = append(more, "--group-col", "duct")
	}
	return runIn(t, ".", slices.Concat(n.args, more, []string{"--each-" + kind, "fail"})...)
}

var kindsOfFailure = []string{"edge", "node", "group"}

func TestDepthTwoAgreesWithTryingEveryTwo(t *testing.T) {
	for seed := range uint64(24) {
		n, kind, analysis := newSmallNetwork(t, seed, 12), kindsOfFailure[seed%3], []string{"widest", "shortest"}[seed/2%2]
		var got, want [][2]int
		for _, row := range records(t, n.each(t, kind, "--depth", "2", "--analysis", analysis), "scenarios", firstPart) {
			a, b := int(numberIn(row[kind])), int(numberIn(row["second_"+kind]))
			got = append(got, [2]int{a, b})
			if kind == "node" { // nodes are in the order of the edge table
				got[len(got)-1] = [2]int{min(a, b), max(a, b)}
				slices.SortFunc(got, func(x, y [2]int) int { return slices.Compare(x[:], y[:]) })
			}
		}
		for a := range n.links {
			for b := a + 1; b < len(n.links); b++ {
				first, second := n.failing(kind, a), n.failing(kind, b)
				if slices.ContainsFunc(n.pairs, func(pair [2]int) bool {
					return n.leastCost(pair, first|second, analysis) > max(n.leastCost(pair, first, analysis), n.leastCost(pair, second, analysis))
				}) {
					want = append(want, [2]int{a, b})
				}
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("seed %d, %s, each %s: got %v, want %v", seed, analysis, kind, got, want)
		}
	}
}

// loads splits each demand, in exact fractions, wherever its shortest routes part.
func (n *smallNetwork) loads(failed int) (byLink []float64, cutOff int) {
	carried := make([]big.Rat, 2*len(n.links))
	var send func(paths []smallPath, amount *big.Rat)
	send = func(paths []smallPath, amount *big.Rat) {
		byWay := map[int][]smallPath{}
		for _, path := range paths {
			if len(path) > 0 {
				byWay[path[0]] = append(byWay[path[0]], path[1:])
			}
		}
		for way, rest := range byWay {
			share := new(big.Rat).Quo(amount, big.NewRat(int64(len(byWay)), 1))
			carried[way].Add(&carried[way], share)
			send(rest, share)
		}
	}
	for i, pair := range n.pairs {
		least := n.leastCost(pair, failed, "shortest")
		send(slices.DeleteFunc(n.paths(pair, failed), func(path smallPath) bool { return n.cost(path, "shortest") > least }), big.NewRat(int64(i+1), 1))
		if least == noCost && n.leastCost(pair, 0, "shortest") != noCost {
			cutOff += i + 1
		}
	}
	byLink = make([]float64, len(n.links))
	for way := range carried {
		amount, _ := carried[way].Float64()
		byLink[way/2] = max(byLink[way/2], amount)
	}
	return byLink, cutOff
}

func TestLoadsAgreeWithRoutingEachScenarioAfresh(t *testing.T) {
	for seed := range uint64(24) {
		n, kind := newSmallNetwork(t, seed, 10), kindsOfFailure[seed%3]
		result := n.each(t, kind, "--analysis", "shortest", "--loads", "--workers", fmt.Sprint(1+seed%4))
		expect := func(row map[string]string, want map[string]any) {
			for column, value := range want {
				if text := fmt.Sprint(value); row[column] != text && numberIn(row[column]) != numberIn(text) {
					t.Fatalf("seed %d: got %v, want %s %v", seed, row, column, value)
				}
			}
		}
		utilization := func(i int, load float64) float64 {
			if load == 0 {
				return 0
			}
			return load / float64(n.links[i].capacity)
		}
		base, _ := n.loads(0)
		worst, worstIn := slices.Clone(base), make([]string, len(base))
		for _, row := range records(t, result, "scenarios", firstPart) {
			loads, cutOff := n.loads(n.failing(kind, int(numberIn(row[kind]))))
			most, overloaded := 0.0, 0
			for i, load := range loads {
				if most = max(most, utilization(i, load)); utilization(i, load) > 1 {
					overloaded++
				}
				if load > worst[i] {
					worst[i], worstIn[i] = load, row["scenario"]
				}
			}
			expect(row, map[string]any{"max_utilization": most, "overloaded": overloaded, "demand_cut_off": cutOff})
		}
		rows := records(t, result, "loads", firstPart)
		for i, l := range n.links {
			expect(rows[i], map[string]any{"edge": i, "src": l.src, "dst": l.dst, "capacity": l.capacity, "base_load": base[i], "worst_load": worst[i],
				"worst_utilization": utilization(i, worst[i]), "worst_scenario": worstIn[i]})
		}
	}
}

func TestAvailabilityAgreesWithEnumeratingTheStates(t *testing.T) {
	const draws, links = 20_000, 8
	groups := writeTemporary(t, []byte("group,edge,node,probability\nsite,,4,0.05\nsite,0,,\n1,,,0.1\n"))
	inside, all := 0, 0
	for seed := range uint64(6) {
		n := newSmallNetwork(t, seed, links)
		// Bit i of a state is link i, and the last two are the groups.
		odds, masks := []float64{links: 0.05, 0.1}, []int{links: n.failing("node", 4) | 1, n.failing("group", 1)}
		for i := range links {
			odds[i], masks[i] = float64(i)/float64(10+i), 1<<i
		}
		result := runIn(t, ".", append(n.args, "--mtbf-col", "mtbf", "--mttr-col", "mttr", "--group-col", "duct", "--groups", groups,
			"--layout", "none", "--monte-carlo", fmt.Sprint(draws), "--seed", fmt.Sprint(seed))...)
		for i, row := range records(t, result, "pairs", firstPart) {
			var cut, zero float64
			for state := 0; state < 1<<len(odds) && row["status"] == "ok"; state++ {
				chance, failed := 1.0, 0
				for bit, p := range odds {
					if state>>bit&1 == 1 {
						chance, failed = chance*p, failed|masks[bit]
					} else {
						chance *= 1 - p
					}
				}
				switch n.leastCost(n.pairs[i], failed, "widest") {
				case noCost:
					cut += chance
				case 0:
					zero += chance
				}
			}
			if all++; row["status"] != "ok" || numberIn(row["share_disconnected_low"]) <= cut && cut <= numberIn(row["share_disconnected_high"]) {
				inside++
			}
			for column, want := range map[string]float64{"share_disconnected": cut, "share_zero_width": zero, "downtime_minutes": cut + zero} {
				got := numberIn(row[column])
				if column == "downtime_minutes" {
					got /= 365 * 24 * 60
				}
				if row["status"] == "ok" && !(math.Abs(got-want) <= 4.5*math.Sqrt(math.Abs(want*(1-want))/draws)+1e-9) {
					t.Errorf("seed %d, pair %d, %s: got a share of %v, want %v", seed, i, column, got, want)
				}
			}
		}
	}
	if inside < all*85/100 {
		t.Errorf("only %d of %d intervals hold the true share", inside, all)
	}
}
