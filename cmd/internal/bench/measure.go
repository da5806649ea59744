package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	binary  = "bin/edgetol"
	scratch = ".cache/bench"
	repeats = 7
	// patience ends the repeats of a slow measurement, once there are three.
	patience = 20 * time.Second
)

// measurement is one run of a process.
type measurement struct {
	seconds, mebibytes float64
	phases             []phase
}

type phase struct {
	Name    string
	Seconds float64
}

// execute runs a program to its end, and returns what it printed.
func execute(program string, args ...string) (string, measurement) {
	var stdout, stderr bytes.Buffer
	command := exec.Command(program, args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		log.Fatalf("bench: %s: %v\n%s", command, err, &stderr)
	}
	return stdout.String(), measurement{seconds: time.Since(start).Seconds(), mebibytes: peakMebibytes(command.ProcessState)}
}

// median repeats a measurement and returns the one with the median time, and the highest peak of memory.
func median(measure func() measurement) measurement {
	var all []measurement
	peak := 0.0
	for start := time.Now(); len(all) < repeats && (len(all) < 3 || time.Since(start) < patience); {
		all = append(all, measure())
		peak = max(peak, all[len(all)-1].mebibytes)
	}
	slices.SortFunc(all, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
	middle := all[len(all)/2]
	middle.mebibytes = peak
	return middle
}

// result is where the last timed job left its result.
var result = filepath.Join(scratch, "result")

// runJob runs edgetol once with some arguments and --out.
func runJob(args ...string) measurement {
	check(os.RemoveAll(result))
	_, m := execute(binary, slices.Concat(args, []string{"--quiet", "--out", result})...)
	var manifest struct{ Phases []phase }
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(result, "_manifest.json"))), &manifest))
	m.phases = manifest.Phases
	return m
}

// timeJob times edgetol with some arguments and --out, and prints its time, memory and phases.
func timeJob(what string, args ...string) measurement {
	m := median(func() measurement { return runJob(args...) })
	var phases []string
	for _, p := range m.phases {
		phases = append(phases, fmt.Sprintf("%s %.3f", p.Name, p.Seconds))
	}
	show(what, m.seconds, fmt.Sprintf("s, %.0f MiB (%s)", m.mebibytes, strings.Join(phases, ", ")))
	return m
}

// yardstick times a program that prints its own seconds.
func yardstick(what, program string, args ...string) float64 {
	seconds := median(func() measurement {
		output, _ := execute(program, args...)
		return measurement{seconds: must(strconv.ParseFloat(strings.TrimSpace(output), 64))}
	}).seconds
	show("yardstick: "+what, seconds, "s")
	return seconds
}
