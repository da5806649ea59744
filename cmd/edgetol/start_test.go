//go:build !lite

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
)

// Every command waits for what packages do as the program starts. Allocations show that without a clock.
func TestStartingIsCheap(t *testing.T) {
	const most = 100_000
	command := exec.CommandContext(t.Context(), "edgetol", "--version")
	command.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, trace)
	}
	total := 0
	for _, match := range regexp.MustCompile(`(\d+) allocs`).FindAllSubmatch(trace, -1) {
		count, _ := strconv.Atoi(string(match[1]))
		total += count
	}
	if total == 0 || total > most {
		t.Errorf("starting takes %d allocations, want at most %d:\n%s", total, most, trace)
	}
}
