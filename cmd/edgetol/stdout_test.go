package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFullStandardOutputFails(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer full.Close()
	folder := storedNetwork(t, 30)
	wantExit(t, exitDone, folder, "index", "--edges", "net/edges", "--out", "ix")
	wantExit(t, exitDone, folder, widestOfStored("--out", "result")...)
	if err := os.WriteFile(filepath.Join(folder, "job.yaml"), []byte("{command: mst, edges: net/edges}"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"", "--help", "--version", "help mst", "widest --help", "completion bash", "mst --edges net/edges",
		"widest --edges net/edges --pairs net/pairs", "query --index ix --pairs net/pairs --edge 1", "report result --out -",
		"mst --edges net/edges --stdout tolerances", "mst --edges net/edges --stdout tolerances --format arrow --out tree",
		"run job.yaml", "run job.yaml --dry-run"} {
		command := exec.CommandContext(t.Context(), "edgetol", strings.Fields(line)...)
		var stderr strings.Builder
		command.Dir, command.Stdout, command.Stderr = folder, full, &stderr
		if err := command.Run(); command.ProcessState.ExitCode() != exitFailed || !strings.Contains(stderr.String(), "cannot write to standard output") {
			t.Errorf("edgetol %s: %v\n%s", line, err, &stderr)
		}
	}
}

func TestAClosedPipeEndsAStreamQuietly(t *testing.T) {
	folder := storedNetwork(t, 30)
	for _, more := range [][]string{{"--format", "arrow"}, {"--out", "result"}} {
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		reader.Close()
		command := exec.CommandContext(t.Context(), "edgetol", widestOfStored(append(more, "--stdout", "tolerances", "--quiet")...)...)
		var stderr strings.Builder
		command.Dir, command.Stdout, command.Stderr = folder, writer, &stderr
		if err := command.Run(); err != nil || stderr.Len() > 0 {
			t.Errorf("%v: %v\n%s", more, err, &stderr)
		}
		writer.Close()
	}
	if _, err := os.Stat(filepath.Join(folder, "result", "_SUCCESS")); err != nil {
		t.Error(err)
	}
}

func TestARunOutlivesTheReaderOfItsMessages(t *testing.T) {
	folder := storedNetwork(t, 30)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	command := exec.CommandContext(t.Context(), "edgetol", widestOfStored("--out", "result", "--metrics", "run.prom")...)
	command.Dir, command.Stderr = folder, writer
	if err := command.Run(); err != nil {
		t.Error(err)
	}
	if _, err := os.Stat(filepath.Join(folder, "run.prom")); err != nil {
		t.Error(err)
	}
}
