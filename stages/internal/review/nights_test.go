package review_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/spec"
)

// seeds is how many pairs of nights each analysis gets. EDGETOL_NIGHTS sets it for a longer search.
func seeds() uint64 {
	if n, err := strconv.ParseUint(os.Getenv("EDGETOL_NIGHTS"), 10, 64); err == nil {
		return n
	}
	return 12
}

// nightly runs jobs in memory.
type nightly struct {
	*testing.T
	ctx context.Context
}

func newNightly(t *testing.T) nightly { return nightly{t, storage.NewMemory("n").Attach(t.Context())} }

func (n nightly) check(err error) {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
}

func (n nightly) save(name, text string) string {
	n.check(storage.WriteFile(n.ctx, "memory://n/"+name, []byte(text)))
	return "memory://n/" + name
}

func (n nightly) read(location, name string) string {
	data, err := storage.ReadFile(n.ctx, storage.Join(location, name))
	n.check(err)
	return string(data)
}

func (n nightly) rows(location, table string) (rows []map[string]string) {
	lines, err := csv.NewReader(strings.NewReader(n.read(location, table+"/part-00000.csv"))).ReadAll()
	n.check(err)
	for _, line := range lines[1:] {
		rows = append(rows, map[string]string{})
		for c, name := range lines[0] {
			rows[len(rows)-1][name] = line[c]
		}
	}
	return rows
}

// run returns the rules that fired.
func (n nightly) run(job spec.Job) map[string]bool {
	n.Helper()
	var session stages.Session
	defer session.Close()
	commands := stages.Commands()
	job.Format, job.Workers = "csv", 1
	result, err := session.Run(n.ctx, commands[slices.IndexFunc(commands, func(c stages.Command) bool { return c.Name == job.Command })], job)
	n.check(err)
	fired := map[string]bool{}
	for _, alert := range result.Alerts {
		fired[alert.Rule] = true
	}
	return fired
}

func whole(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

var verdictPattern = regexp.MustCompile(`<h2 class="verdict (\w+)">(.*)</h2>`)

func (n nightly) verdict(location string) (mood, text string) {
	found := verdictPattern.FindStringSubmatch(n.read(location, "index.html"))
	return found[1], found[2]
}

func routeProblems() []problem {
	widths, peaks, lengths, odds := []float64{0, 0.1, 0.3, 0.3, 0.7, inf}, []float64{0, 1, 2, 2, 3}, []float64{0, 0.1, 0.2, 0.3}, []float64{0.7, 0.49, 0.9, 1}
	return []problem{
		{"widest", spec.Job{Command: "widest"}, widths, math.Min, inf, 1, false},
		{"widest of fewest hops", spec.Job{Command: "widest", Route: "fewest-hops"}, widths, math.Min, inf, 1, false},
		{"widest directed", spec.Job{Command: "widest", Directed: true}, widths, math.Min, inf, 1, false},
		{"widest mixed", spec.Job{Command: "widest"}, widths, math.Min, inf, 1, true},
		{"minimax", spec.Job{Command: "widest", Minimax: true}, peaks, math.Max, -inf, -1, false},
		{"shortest", spec.Job{Command: "shortest"}, lengths, sum, 0, -1, false},
		{"shortest directed", spec.Job{Command: "shortest", Directed: true}, lengths, sum, 0, -1, false},
		{"reliable", spec.Job{Command: "reliable"}, odds, product, 1, 1, false},
	}
}

// routeNights is one random case: two networks, two lists of pairs, and what is true of those in each.
type routeNights struct {
	problem
	networks [2]network
	fates    [2]map[pair]fate
	byID     bool
	jobs     [2]spec.Job
	// limit is that of the rules on values and backups. It is a value that occurs.
	limit float64
}

func (p problem) stage(n nightly, seed uint64) (c routeNights) {
	random := rand.New(rand.NewPCG(seed, 15))
	c.problem, c.byID = p, random.IntN(2) == 0
	c.networks[0], c.networks[1] = p.randomNights(random, seed%6 != 0)
	tables := [2]string{c.networks[0].csv(c.byID, p.mixed), c.networks[1].csv(c.byID, p.mixed)}
	if !p.mixed && random.IntN(5) == 0 {
		p.job.MergeParallel = map[float64]string{1: "max", -1: "min"}[p.better]
		c.networks, c.byID = [2]network{p.merged(c.networks[0]), p.merged(c.networks[1])}, false
	}
	pairs := []pair{{0, 1}}
	for range 4 {
		more := pair{random.IntN(nodes), random.IntN(nodes)}
		if more.src != more.dst && !slices.Contains(pairs, more) && !slices.Contains(pairs, pair{more.dst, more.src}) {
			pairs = append(pairs, more)
		}
	}
	for night := range 2 {
		table := "src,dst\n"
		c.fates[night] = map[pair]fate{}
		for _, i := range random.Perm(len(pairs)) {
			if i == 0 || random.IntN(6) > 0 {
				table += fmt.Sprintf("%d,%d\n", pairs[i].src, pairs[i].dst)
				c.fates[night][pairs[i]] = p.fateOf(c.networks[night], pairs[i])
			}
		}
		job := p.job
		job.Edges, job.Pairs = n.save(fmt.Sprint("edges", night, ".csv"), tables[night]), n.save(fmt.Sprint("pairs", night, ".csv"), table)
		job.Out, job.Layout = fmt.Sprint("memory://n/out", night), []string{"sparse", "sparse", "sparse", "dense", "none"}[random.IntN(5)]
		c.jobs[night] = job
	}
	if c.limit = c.fates[1][pair{0, 1}].backup; math.IsNaN(c.limit) || random.IntN(2) == 0 {
		c.limit = c.fates[1][pair{0, 1}].value
	}
	c.limit = min(c.limit, 9)
	c.jobs[1].Reporting = spec.Reporting{Baseline: c.jobs[0].Out, Report: true, Alerts: []string{"new cut", "unreachable", c.rule("value"), c.rule("backup")}}
	return c
}

func (c routeNights) rule(subject string) string {
	return fmt.Sprint(subject, map[float64]string{1: " < ", -1: " > "}[c.better], c.limit)
}

func (c routeNights) name(id string, src, dst int) string {
	return map[bool]string{true: id}[c.byID] + " " + ends(src, dst, c.job.Directed)
}

func (c routeNights) cutNames(night int, of pair) (names []string) {
	for _, e := range c.fates[night][of].cuts {
		l := c.networks[night][e]
		names = append(names, c.name(l.id, l.src, l.dst))
	}
	return names
}

// truth returns the changes by their definitions. Of the new cuts, it says whether one is of a pair that had none.
func (c routeNights) truth() (changes map[string]bool, cutOff, exposed bool) {
	changes = map[string]bool{}
	add := func(holds bool, kind string, what any) {
		if holds {
			changes[fmt.Sprint(kind, " ", what)] = true
		}
	}
	var cutting []string
	for of := range c.fates[1] {
		cutting = append(cutting, c.cutNames(1, of)...)
	}
	for of := range c.fates[0] {
		_, kept := c.fates[1][of]
		add(!kept, "pair_removed", of)
	}
	for of, now := range c.fates[1] {
		old, was := c.fates[0][of]
		routed := old.status == "ok" && now.status == "ok"
		add(!was, "pair_added", of)
		add(was && old.status != now.status, "status", of)
		add(routed && old.value != now.value, "value", of)
		add(routed && fmt.Sprint(old.backup+0) != fmt.Sprint(now.backup+0), "backup", of)
		if cutOff = cutOff || (old.connected && !now.connected); !old.connected || !now.connected {
			continue
		}
		exposed = exposed || (len(old.cuts) == 0 && len(now.cuts) > 0)
		for _, name := range c.cutNames(1, of) {
			add(!slices.Contains(c.cutNames(0, of), name), "new_cut", name)
		}
		for _, name := range c.cutNames(0, of) {
			add(!slices.Contains(cutting, name), "former_cut", name)
		}
	}
	return changes, cutOff, exposed
}

// outdated says of each pair whether its first night's route is no longer a best one. It leaves out those whose route has an
// edge that only its weight tells from another.
func (c routeNights) outdated(n nightly) map[pair]bool {
	pairs, worth := n.rows(c.jobs[0].Out, "pairs"), map[pair]float64{}
	doubtful := map[pair]bool{}
	for _, row := range n.rows(c.jobs[0].Out, "tolerances") {
		if row["step"] == "" {
			continue
		}
		of := pair{whole(pairs[whole(row["pair"])]["src"]), whole(pairs[whole(row["pair"])]["dst"])}
		if row["step"] == "0" {
			worth[of] = c.start
		}
		weight := noRoute
		for _, network := range c.networks {
			same := slices.DeleteFunc(slices.Clone(network), func(l link) bool {
				return c.name(l.id, l.src, l.dst) != c.name(row["edge_id"], whole(row["src"]), whole(row["dst"]))
			})
			if weight, doubtful[of] = noRoute, doubtful[of] || len(same) > 1; len(same) > 0 {
				weight = same[0].weight
			}
		}
		if math.IsNaN(weight) || math.IsNaN(worth[of]) {
			worth[of] = noRoute
		} else {
			worth[of] = c.extend(worth[of], weight)
		}
	}
	outdated := map[pair]bool{}
	for of, value := range worth {
		if now := c.fates[1][of]; now.status == "ok" && !doubtful[of] {
			outdated[of] = value != now.value
		}
	}
	return outdated
}

func (c routeNights) checkChanges(n nightly, unchanged bool, fired map[string]bool, seen map[string]bool) {
	got, rerouted, newCuts := map[string]bool{}, map[pair]bool{}, false
	for _, row := range n.rows(c.jobs[1].Out, "changes") {
		kind, of := row["kind"], pair{whole(row["src"]), whole(row["dst"])}
		if seen[kind] = true; unchanged && !strings.HasPrefix(kind, "pair_") {
			n.Errorf("the network is the same, but there is the change %v", row)
		}
		switch kind {
		case "new_cut", "former_cut":
			got[kind+" "+c.name(row["edge_id"], of.src, of.dst)], newCuts = true, newCuts || kind == "new_cut"
		case "route":
			rerouted[of] = true
		case "out_of_range", "edge_removed": // package changes tests those against the baseline's ranges
		default:
			got[fmt.Sprint(kind, " ", of)] = true
		}
	}
	want, cutOff, exposed := c.truth()
	if strings.Contains(n.read(c.jobs[1].Out, "_manifest.json"), "a pair that had one may be missing") {
		if (!c.job.Directed && !c.mixed) || (c.jobs[0].Layout == "sparse" && c.jobs[1].Layout == "sparse") {
			n.Error("the cuts are said to be in doubt")
		}
		maps.DeleteFunc(want, func(change string, _ bool) bool { return strings.Contains(change, "_cut") && !got[change] })
	}
	if !maps.Equal(got, want) || (exposed && !newCuts) {
		n.Errorf("the changes are %q, not %q; a pair has lost its backup: %v", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)), exposed)
	}
	if fired["new cut"] != (cutOff || newCuts) {
		n.Errorf("new cut fired: %v", fired["new cut"])
	}
	if c.jobs[0].Layout == "sparse" {
		for of, outdated := range c.outdated(n) {
			if rerouted[of] != outdated {
				n.Errorf("the route of %v has changed: %v", of, rerouted[of])
			}
		}
	}
}

func (c routeNights) checkVerdict(n nightly, fired map[string]bool) {
	want, cutOff, unknown, single := map[string]bool{"new cut": fired["new cut"]}, 0, 0, map[int]bool{}
	for of, f := range c.fates[1] {
		beyond := func(value float64) bool {
			return !f.connected || !c.carries(value) || value*c.better < c.limit*c.better
		}
		for rule, holds := range map[string]bool{"unreachable": !f.connected, c.rule("value"): beyond(f.value), c.rule("backup"): beyond(f.backup)} {
			want[rule] = want[rule] || holds
		}
		if f.status == "unknown_node" && !c.fates[0][of].connected {
			unknown++
		} else if !f.connected {
			cutOff++
		}
		for _, e := range f.cuts {
			single[e] = true
		}
	}
	if maps.DeleteFunc(want, func(_ string, holds bool) bool { return !holds }); !maps.Equal(fired, want) {
		n.Errorf("%v fired, not %v", fired, want)
	}
	page := n.read(c.jobs[1].Out, "index.html")
	mood, verdict := n.verdict(c.jobs[1].Out)
	if !strings.Contains(page, fmt.Sprintf("<b>%d</b> <span>pair", cutOff)) || !strings.Contains(page, fmt.Sprintf("<b>%d</b> <span>single point", len(single))) ||
		(mood == "critical") != (cutOff+unknown+len(single) > 0) {
		n.Errorf("the verdict is %s: %s But %d pairs are cut off, and %d edges are single points of failure", mood, verdict, cutOff, len(single))
	}
	if !slices.ContainsFunc(slices.Collect(maps.Values(c.fates[1])), func(f fate) bool { return f.status == "unknown_node" }) {
		var terminal strings.Builder
		job := c.jobs[1]
		job.Out, job.Reporting, job.Stdout = "", spec.Reporting{}, &terminal
		if n.run(job); !strings.HasSuffix(verdict, strings.Split(terminal.String(), "\n")[0]) {
			n.Errorf("the page says %q, and the terminal %s", verdict, &terminal)
		}
	}
}

func TestVerdictsOnRoutesAreTrue(t *testing.T) {
	seen, ran := map[string]bool{}, 0
	for i, p := range routeProblems() {
		t.Run(p.name, func(t *testing.T) {
			ran++
			for seed := uint64(i) * 6000; seed < uint64(i)*6000+seeds(); seed++ {
				n := newNightly(t)
				c := p.stage(n, seed)
				n.run(c.jobs[0])
				fired := n.run(c.jobs[1])
				c.checkChanges(n, seed%6 == 0, fired, seen)
				if c.checkVerdict(n, fired); t.Failed() {
					t.Fatalf("seed %d, layouts %s and %s, merging %q, ids %v:\n%v\n%v\n%v", seed, c.jobs[0].Layout, c.jobs[1].Layout, c.jobs[0].MergeParallel, c.byID,
						c.networks[0], c.networks[1], c.fates)
				}
			}
		})
	}
	if len(seen) != 10 && !t.Failed() && ran == len(routeProblems()) {
		t.Errorf("not every kind of change came up: %v", seen)
	}
}

// checkTree compares the changes of a tree with the networks: it has split if two nodes have come apart, and a spanning tree's
// new cuts are its new bridges.
func checkTree(n nightly, job spec.Job, networks [2]network, got map[string][]string, fired map[string]bool) {
	split := false
	for a := range nodes {
		for b := range nodes {
			split = split || ((job.Command == "mst" || a == 0) && networks[0].joins(a, b) && !networks[1].joins(a, b))
		}
	}
	if mood, verdict := n.verdict(job.Out); split != (got["split"] != nil) || split != strings.Contains(verdict, "has split") || (split && mood != "critical") {
		n.Errorf("the network has split: %v; the changes are %v, and the verdict is %s", split, got, verdict)
	}
	if job.Command != "mst" {
		return
	}
	var bridges [2][]string
	for night, network := range networks {
		for e, l := range network {
			if !network.without(e).joins(l.src, l.dst) {
				bridges[night] = append(bridges[night], l.id+" "+ends(l.src, l.dst, false))
			}
		}
	}
	want := slices.DeleteFunc(bridges[1], func(name string) bool { return slices.Contains(bridges[0], name) })
	if slices.Sort(want); !slices.Equal(slices.Sorted(slices.Values(got["new_cut"])), want) || fired["new cut"] != (split || len(want) > 0) {
		n.Errorf("the new bridges are %v, but the changes %v and the alerts %v", want, got, fired)
	}
}

// checkSinglePoints counts the edges without which some node cannot be reached, or the flow cannot be sent.
func checkSinglePoints(n nightly, job spec.Job, today network) {
	single := 0
	for e, l := range today {
		left := today.without(e)
		switch job.Command {
		case "mst":
			single += map[bool]int{false: 1}[left.joins(l.src, l.dst)]
		case "spt":
			single += map[bool]int{true: 1}[today.joins(0, l.src) != left.joins(0, l.src) || today.joins(0, l.dst) != left.joins(0, l.dst)]
		case "flow":
			single += map[bool]int{false: 1}[left.joins(0, 1)]
		}
	}
	if _, verdict := n.verdict(job.Out); !strings.Contains(n.read(job.Out, "index.html"), fmt.Sprintf("<b>%d</b> <span>single point", single)) {
		n.Errorf("there are %d single points of failure, but the verdict is %s", single, verdict)
	}
}

func TestVerdictsOnTreesAndFlowsAreTrue(t *testing.T) {
	weights := []float64{0, 0.1, 0.2, 0.2, 0.3}
	for _, p := range []problem{
		{name: "mst", job: spec.Job{Command: "mst"}}, {name: "heaviest", job: spec.Job{Command: "mst", Max: true}},
		{name: "spt", job: spec.Job{Command: "spt", From: "0"}}, {name: "spt directed", job: spec.Job{Command: "spt", From: "0", Directed: true}},
		{name: "spt mixed", job: spec.Job{Command: "spt", From: "0"}, mixed: true}, {name: "flow", job: spec.Job{Command: "flow", Directed: true}},
	} {
		t.Run(p.name, func(t *testing.T) {
			for seed := range seeds() {
				n, random, job := newNightly(t), rand.New(rand.NewPCG(seed, 16)), p.job
				p.weights, job.Layout = weights, "sparse"
				var networks [2]network
				networks[0], networks[1] = p.randomNights(random, seed%3 != 0)
				if job.Command == "flow" {
					job.Directed, job.Supplies = false, n.save("supplies.csv", "node,supply\n0,2\n1,-2\n")
				}
				withIDs := seed%2 == 0
				job.Edges, job.Out = n.save("monday.csv", networks[0].csv(withIDs, p.mixed)), "memory://n/monday"
				n.run(job)
				job.Baseline, job.Report = job.Out, true
				if job.Edges, job.Out = n.save("tuesday.csv", networks[1].csv(withIDs, p.mixed)), "memory://n/tuesday"; job.Command == "mst" {
					job.Alerts = []string{"new cut"}
				}
				fired, got := n.run(job), map[string][]string{}
				for _, row := range n.rows(job.Out, "changes") {
					got[row["kind"]] = append(got[row["kind"]], row["edge_id"]+" "+ends(whole(row["src"]), whole(row["dst"]), false))
				}
				if seed%3 == 0 && len(got) > 0 {
					t.Errorf("the network is the same, but the changes are %v", got)
				}
				for _, network := range networks {
					for e := 0; e < len(network) && !withIDs; e++ {
						network[e].id = ""
					}
				}
				if checkSinglePoints(n, job, networks[1]); job.Command != "flow" {
					checkTree(n, job, networks, got, fired)
				}
				if t.Failed() {
					t.Fatalf("seed %d:\n%v\n%v", seed, networks[0], networks[1])
				}
			}
		})
	}
}

// With all pairs and only the edges table, the alerts still fire if two nodes have come apart or lost their backup, and never
// if no pair is any worse off.
func TestVerdictsOnAllPairsAreTrue(t *testing.T) {
	p := routeProblems()[0]
	for seed := range 2 * seeds() {
		n, random, job := newNightly(t), rand.New(rand.NewPCG(seed, 17)), p.job
		c := routeNights{problem: p, byID: true, limit: 0.3}
		c.networks[0], c.networks[1] = p.randomNights(random, seed%6 != 0)
		vanished := false
		for night, network := range c.networks {
			c.fates[night] = map[pair]fate{}
			for i := range nodes * nodes {
				if of := (pair{i / nodes, i % nodes}); of.src < of.dst && network.has(of.src) && network.has(of.dst) {
					c.fates[night][of] = p.fateOf(network, of)
					vanished = vanished || (c.fates[night][of].connected && (!c.networks[1].has(of.src) || !c.networks[1].has(of.dst)))
				}
			}
			job.Edges, job.Out, job.Layout = n.save(fmt.Sprint(night, ".csv"), network.csv(true, false)), fmt.Sprint("memory://n/out", night), "edges"
			if c.jobs[night] = job; night == 0 {
				n.run(job)
			}
		}
		c.jobs[1].Reporting = spec.Reporting{Baseline: c.jobs[0].Out, Report: true, Alerts: []string{"new cut", "unreachable", c.rule("value"), c.rule("backup")}}
		fired := n.run(c.jobs[1])
		changes, cutOff, exposed := c.truth()
		newCut := slices.ContainsFunc(slices.Collect(maps.Keys(changes)), func(change string) bool { return strings.HasPrefix(change, "new_cut") })
		if must := vanished || cutOff || exposed; (must && !fired["new cut"]) || (fired["new cut"] && !must && !newCut) {
			t.Errorf("new cut fired: %v; the changes are %v, and found are %v", fired["new cut"], changes, n.rows(c.jobs[1].Out, "changes"))
		}
		if !vanished {
			c.checkVerdict(n, fired)
		}
		if t.Failed() {
			t.Fatalf("seed %d:\n%v\n%v", seed, c.networks[0], c.networks[1])
		}
	}
}
