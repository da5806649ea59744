package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/edgetol/edgetol/testdata/testserver"
)

func init() {
	suites["cluster"] = benchCluster
	suites["cluster-costs"] = benchClusterCosts
}

// benchCluster times a job that takes one core about a minute, once each way.
func benchCluster() {
	c := startCluster()
	defer c.stop()
	net := generate("random --node-count 131072 --edge-count 1048576 --pair-count 360")
	local := runJob(net.job("shortest", "--workers", "2")...)
	show("shortest, local on two cores", local.seconds, "s")
	one, _ := c.run(1, net, "shortest", 0)
	show("shortest, one one-core worker", one.seconds, "s")
	two, _ := c.run(2, net, "shortest", 0)
	show("shortest, two one-core workers", two.seconds, "s")
	atLeast("one worker / two", one.seconds/two.seconds, 1.6)
	atMost("two workers / local", two.seconds/local.seconds, 1.3)
}

// benchClusterCosts measures the steps of widest on one one-core worker, and carries them over to a large cluster.
func benchClusterCosts() {
	const nodes, edges = 1 << 20, 100 << 20
	c := startCluster()
	defer c.stop()
	tiny, tasks := c.run(1, generate("random --node-count 100 --pair-count 300"), "shortest", 300)
	overhead := secondsOf(tiny, "solve pairs") / tasks["solve pairs"]
	show("a task with next to no work", 1e3*overhead, "ms")

	large, tasks := c.run(1, generate(fmt.Sprintf("random --node-count %d --edge-count %d --pair-count 10000", nodes, edges)), "widest", 16)
	for _, p := range large.phases {
		show(fmt.Sprintf("large, %s: each of %v tasks", p.Name, tasks[p.Name]), p.Seconds/tasks[p.Name], "s")
	}
	cost := costs{
		task:  overhead,
		fold:  secondsOf(large, "fold edges") / edges,
		merge: secondsOf(large, "merge forests 1") / (tasks["fold edges"] * 2 * nodes),
		index: (secondsOf(large, "build index") + secondsOf(large, "write pairs")) / nodes,
		gates: secondsOf(large, "write edges") / edges,
	}
	show("f: folding, per edge", 1e9*cost.fold, "ns")
	show("g: merging, per edge of the forests", 1e9*cost.merge, "ns")
	show("x: the last merge, saving and loading the index, per node", 1e9*cost.index, "ns")
	show("s: finding gates, per edge", 1e9*cost.gates, "ns")
	for _, n := range []float64{1e6, 1e7, 1e8} {
		fold, merge, index, gates := cost.estimate(1e10, n, 100)
		show(fmt.Sprintf("ESTIMATE: 1e10 edges, %.0e nodes, 100 one-core workers", n), fold+merge+index+gates,
			fmt.Sprintf("s (fold %.0f, merge %.0f, index %.0f, gates %.0f)", fold, merge, index, gates))
	}
}

// costs are in seconds of one core.
type costs struct{ task, fold, merge, index, gates float64 }

// estimate is the formula of docs/cluster.md.
func (c costs) estimate(edges, nodes, workers float64) (fold, merge, index, gates float64) {
	const pieces, fanIn = 1024, 4
	step := func(tasks, seconds float64) float64 { return math.Ceil(tasks/workers) * (c.task + seconds) }
	kept := func(tasks float64) float64 { return min(edges/tasks, 2*nodes) }
	for tasks := float64(pieces); tasks > fanIn; tasks /= fanIn {
		merge += step(tasks/fanIn, fanIn*kept(tasks)*c.merge)
	}
	return step(pieces, edges/pieces*c.fold+kept(pieces)*c.merge), merge, step(1, nodes*c.index), step(pieces, edges/pieces*c.gates)
}

func secondsOf(m measurement, name string) float64 {
	for _, p := range m.phases {
		if p.Name == name {
			return p.Seconds
		}
	}
	log.Fatalf("bench: the run had no phase %q", name)
	return 0
}

// testCluster is a Temporal server on loopback. It shares the cores with the workers.
type testCluster struct {
	*testserver.Server
	runs int
}

func startCluster() *testCluster {
	// The user's own settings are for another server.
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "TEMPORAL_") {
			check(os.Unsetenv(name))
		}
	}
	check(os.Setenv("TEMPORAL_CONFIG_FILE", os.DevNull))
	return &testCluster{Server: must(testserver.Start("."))}
}

func (c *testCluster) stop() { check(c.Stop()) }

var firstTask = regexp.MustCompile(`: ([^:]+), task 1 of (\d+)`)

// run times a command from submission to its end, on new one-core workers. It also returns each step's number of tasks.
func (c *testCluster) run(workers int, net network, command string, tasksPerStep int) (measurement, map[string]float64) {
	file := filepath.Join(scratch, "cluster.yaml")
	check(os.WriteFile(file, must(json.Marshal(map[string]string{"command": command,
		"edges": must(filepath.Abs(net.edges())), "pairs": must(filepath.Abs(net.pairs())), "out": must(filepath.Abs(result))})), 0o666))
	check(os.RemoveAll(result))

	c.runs++
	connection := []string{"--cluster", c.Address, "--namespace", c.Namespace, "--task-queue", fmt.Sprint("bench", c.runs)}
	var stops []func() string
	for range workers {
		stops = append(stops, startWorker(connection))
	}
	start := time.Now()
	output, err := exec.Command(binary, append([]string{"run", file, "--tasks", strconv.Itoa(tasksPerStep)}, connection...)...).CombinedOutput()
	seconds, tasks := time.Since(start).Seconds(), map[string]float64{}
	for _, stop := range stops {
		for _, match := range firstTask.FindAllStringSubmatch(stop(), -1) {
			tasks[match[1]] = must(strconv.ParseFloat(match[2], 64))
		}
	}
	if err != nil {
		log.Fatalf("bench: %s on the cluster: %v\n%s", command, err, output)
	}
	var manifest struct{ Phases []phase }
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(result, "_manifest.json"))), &manifest))
	return measurement{seconds: seconds, phases: manifest.Phases}, tasks
}

// startWorker returns once a one-core worker takes tasks. stop kills it, and returns its log.
func startWorker(connection []string) (stop func() string) {
	worker := exec.Command(binary, append([]string{"worker", "--workers", "1"}, connection...)...)
	output := bufio.NewReader(must(worker.StderrPipe()))
	check(worker.Start())
	if first, _ := output.ReadString('\n'); !strings.HasPrefix(first, "Taking tasks") {
		log.Fatal("bench: the worker said: ", first)
	}
	rest := make(chan []byte)
	go func() { rest <- must(io.ReadAll(output)) }()
	return func() string {
		check(worker.Process.Kill())
		text := <-rest
		_ = worker.Wait() // it was killed
		return string(text)
	}
}
