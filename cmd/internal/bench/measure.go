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
	patience = 25 * time.Second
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

// outsidePhases returns the seconds that no phase accounts for, such as those of starting and committing.
func (m measurement) outsidePhases() float64 {
	seconds := m.seconds
	for _, p := range m.phases {
		seconds -= p.Seconds
	}
	return seconds
}

// execute runs a program to its end, and returns what it printed.
func execute(program string, args ...string) (string, measurement) {
	var stdout, stderr bytes.Buffer
	command := exec.Command(program, args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	forgetPeak()
	start := time.Now()
	if err := command.Run(); err != nil {
		log.Fatalf("bench: %s: %v\n%s", command, err, &stderr)
	}
	return stdout.String(), measurement{seconds: time.Since(start).Seconds(), mebibytes: peakMebibytes(command.ProcessState)}
}

// median repeats a measurement and returns the one with the median time, and the highest peak of memory.
func median(measure func() measurement) measurement { return medians(measure)[0] }

// medians is median for measurements that take turns, so that a machine whose speed drifts slows them alike.
func medians(measures ...func() measurement) []measurement {
	all := make([][]measurement, len(measures))
	for start := time.Now(); len(all[0]) < repeats && (len(all[0]) < 3 || time.Since(start) < patience*time.Duration(len(measures))); {
		for i, measure := range measures {
			all[i] = append(all[i], measure())
		}
	}
	middles := make([]measurement, len(measures))
	for i, runs := range all {
		slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
		middles[i] = runs[len(runs)/2]
		for _, run := range runs {
			middles[i].mebibytes = max(middles[i].mebibytes, run.mebibytes)
		}
	}
	return middles
}

// result is where the last timed job left its result.
var result = filepath.Join(scratch, "result")

// runJob runs edgetol once with some arguments and --out.
func runJob(args ...string) measurement {
	check(os.RemoveAll(result))
	return rerunJob(args...)
}

// rerunJob is runJob with the last job's result still in place.
func rerunJob(args ...string) measurement {
	_, m := execute(binary, slices.Concat(args, []string{"--quiet", "--out", result})...)
	var manifest struct{ Phases []phase }
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(result, "_manifest.json"))), &manifest))
	m.phases = manifest.Phases
	return m
}

// timeJob times edgetol with some arguments and --out, and prints its time, memory and phases.
func timeJob(what string, args ...string) measurement {
	return showJob(what, median(func() measurement { return runJob(args...) }))
}

// speedUp times a job on one worker and on two, in turns. It returns the second, and how many times as fast that is.
func speedUp(what string, args ...string) (measurement, float64) {
	on := func(workers string) func() measurement {
		return func() measurement { return runJob(append(slices.Clone(args), "--workers", workers)...) }
	}
	both := medians(on("1"), on("2"))
	return both[1], showJob(what+", one worker", both[0]).seconds / showJob(what+", two workers", both[1]).seconds
}

func showJob(what string, m measurement) measurement {
	var phases []string
	for _, p := range m.phases {
		phases = append(phases, fmt.Sprintf("%s %.3f", p.Name, p.Seconds))
	}
	show(what, m.seconds, fmt.Sprintf("s, %.0f MiB (%s)", m.mebibytes, strings.Join(phases, ", ")))
	return m
}

// selfTimed measures a program that prints its own seconds.
func selfTimed(program string, args ...string) func() measurement {
	return func() measurement {
		output, _ := execute(program, args...)
		return measurement{seconds: must(strconv.ParseFloat(strings.TrimSpace(output), 64))}
	}
}

// yardstick times such a program, and prints the time.
func yardstick(what, program string, args ...string) float64 {
	seconds := median(selfTimed(program, args...)).seconds
	show("yardstick: "+what, seconds, "s")
	return seconds
}
