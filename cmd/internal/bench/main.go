// Command bench times bin/edgetol against yardsticks that it runs itself, and prints the ratios.
// Run it from the root of the repository, as `make bench` does, on an idle machine. Arguments pick suites.
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"runtime"
	"slices"
)

// suites has the benchmarks by name. Each file adds its own.
var suites = map[string]func(){}

func main() {
	log.SetFlags(0)
	all, names := slices.Sorted(maps.Keys(suites)), os.Args[1:]
	if len(names) == 0 {
		names = all
	}
	fmt.Printf("%d cores, %s. Times are medians of up to %d runs of the whole process.\n", runtime.NumCPU(), runtime.Version(), repeats)
	for _, name := range names {
		if suites[name] == nil {
			log.Fatalf("there is no suite %q; use any of %v", name, all)
		}
		fmt.Printf("\n== %s\n", name)
		suites[name]()
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

// show prints a figure that has no target.
func show(what string, value float64, unit string) { fmt.Printf("%-62s %9.3f %s\n", what, value, unit) }

// atMost and atLeast print a figure with its target.
func atMost(what string, value, target float64) {
	show(what, value, verdict(value <= target, "at most", target))
}

func atLeast(what string, value, target float64) {
	show(what, value, verdict(value >= target, "at least", target))
}

func verdict(met bool, bound string, target float64) string {
	if met {
		return fmt.Sprintf("  met: %s %.4g", bound, target)
	}
	return fmt.Sprintf("  MISSED: %s %.4g", bound, target)
}
