package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// liteImports lists all that the lite build compiles for the arguments of go list.
func liteImports(t *testing.T, args ...string) []string {
	t.Helper()
	var stderr strings.Builder
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps", "-tags", "lite"}, args...)...)
	list.Dir, list.Stderr = "../..", &stderr
	output, err := list.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &stderr)
	}
	return strings.Split(strings.TrimSpace(string(output)), "\n")
}

// A newcomer waits for each of these packages to compile.
func TestLiteBuildIsSmall(t *testing.T) {
	const most = 420
	if count := len(liteImports(t, "./cmd/edgetol")); count > most {
		t.Errorf("the lite build has %d packages, want at most %d", count, most)
	}
}

func TestLiteTestsNeedNoClusterOrCloud(t *testing.T) {
	heavy := regexp.MustCompile(`^(go\.temporal\.io|google\.golang\.org/grpc|gocloud\.dev|cloud\.google\.com|github\.com/(aws|Azure|johannesboyne|apache/iceberg-go))\b`)
	for _, path := range liteImports(t, "-test", "./...") {
		if heavy.MatchString(path) {
			t.Fatalf("the lite build or its tests import %s; mark the importing file //go:build !lite", path)
		}
	}
}
