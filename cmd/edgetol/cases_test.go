package main

import (
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/testdata/public"
)

// runIn runs the command in a folder, and returns the folder of its result, as CSV.
func runIn(t *testing.T, folder string, args ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "result")
	command := exec.CommandContext(t.Context(), "edgetol", append(args, "--format", "csv", "--out", out)...)
	command.Dir = folder
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("edgetol %s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return out
}

func readCSV(t *testing.T, path string) [][]string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// sameCell compares numbers to a relative 1e-9, but ids, however much they look like numbers, exactly.
func sameCell(column, got, want string) bool {
	a, errA := strconv.ParseFloat(got, 64)
	b, errB := strconv.ParseFloat(want, 64)
	if errA != nil || errB != nil || column == "src" || column == "dst" {
		return got == want
	}
	return a == b || (!math.IsInf(b, 0) && math.Abs(a-b) <= 1e-9*math.Abs(b))
}

// checkExpected compares a result with each table in folder/expected, in the columns that the latter has.
func checkExpected(t *testing.T, result, folder string) {
	t.Helper()
	tables, _ := filepath.Glob(filepath.Join(folder, "expected", "*.csv"))
	if len(tables) == 0 {
		t.Fatalf("%s expects nothing", folder)
	}
	for _, path := range tables {
		table := strings.TrimSuffix(filepath.Base(path), ".csv")
		got, want := readCSV(t, filepath.Join(result, table, "part-00000.csv")), readCSV(t, path)
		if len(got) != len(want) {
			t.Fatalf("%s has %d rows, want %d", table, len(got)-1, len(want)-1)
		}
		for c, column := range want[0] {
			at := slices.Index(got[0], column)
			if at < 0 {
				t.Fatalf("%s has no column %s", table, column)
			}
			for row := 1; row < len(want); row++ {
				if !sameCell(column, got[row][at], want[row][c]) {
					t.Fatalf("%s, row %d, %s: got %q, want %q", table, row-1, column, got[row][at], want[row][c])
				}
			}
		}
	}
}

func TestCases(t *testing.T) {
	folders, _ := filepath.Glob("../../testdata/cases/*")
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join(folder, "args"))
			if err != nil {
				t.Fatal(err)
			}
			_, args, _ := strings.Cut(string(text), "\n")
			checkExpected(t, runIn(t, folder, strings.Fields(args)...), folder)
		})
	}
}

func TestWidestOnRealNetworks(t *testing.T) {
	for _, edges := range []string{"scigrid/edges.parquet", "lightning/edges.parquet", "lightning/channels_ln.csv"} {
		t.Run(edges, func(t *testing.T) {
			folder := public.Path(t, filepath.Dir(edges))
			checkExpected(t, runIn(t, folder, "widest", "--edges", filepath.Base(edges), "--pairs", "pairs.csv"), folder)
		})
	}
}
