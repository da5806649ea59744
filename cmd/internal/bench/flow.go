package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
)

func init() { suites["flow"] = benchFlow }

const netgen = "../shared/data/dimacs/netgen_8_14a.min"

func benchFlow() {
	if _, err := os.Stat(netgen); err != nil {
		fmt.Printf("NOT MEASURED: %v\n", err)
		return
	}
	lemon := median(lemonSimplex).seconds
	show("yardstick: LEMON, network simplex on netgen_8_14a", lemon, "s")
	job := timeJob("netgen_8_14a", "flow", "--edges", netgen)
	solve := job.phases[slices.IndexFunc(job.phases, func(p phase) bool { return p.Name == "solve" })]
	atMost("solve / LEMON's solve", solve.Seconds/lemon, 2)
	atMost("whole job with all ranges / LEMON's solve", job.seconds/lemon, 100)
}

var lemonTime = regexp.MustCompile(`Run NetworkSimplex:.*real: ([0-9.e+-]+)s`)

// lemonSimplex is the time of LEMON's pivoting alone, without reading the file or setting up.
func lemonSimplex() measurement {
	output, err := exec.Command("dimacs-solver", "-long", netgen).CombinedOutput()
	found := lemonTime.FindSubmatch(output)
	if err != nil || found == nil {
		log.Fatalf("bench: LEMON's dimacs-solver gave no time (%v); Debian has it in liblemon-utils\n%s", err, output)
	}
	return measurement{seconds: must(strconv.ParseFloat(string(found[1]), 64))}
}
