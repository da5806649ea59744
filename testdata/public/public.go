// Package public finds the public data sets that tests read. They are kept beside the repository, in ../shared/data.
package public

import (
	"os"
	"path/filepath"
	"testing"
)

// Glob returns the paths that match a pattern in that folder. If there is none it skips the test, or in CI fails it,
// unless EDGETOL_PUBLIC_DATA is "optional".
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	root := "."
	for range 20 {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			break
		}
		root = filepath.Join(root, "..")
	}
	paths, err := filepath.Glob(filepath.Join(root, "../shared/data", pattern))
	switch {
	case err != nil:
		t.Fatal(err)
	case len(paths) > 0:
	case os.Getenv("CI") != "" && os.Getenv("EDGETOL_PUBLIC_DATA") != "optional":
		t.Fatalf("../shared/data/%s is absent; set EDGETOL_PUBLIC_DATA=optional to skip such tests in CI", pattern)
	default:
		t.Skipf("../shared/data/%s is absent", pattern)
	}
	return paths
}

// Path is Glob for one file or folder.
func Path(t testing.TB, name string) string {
	t.Helper()
	return Glob(t, name)[0]
}
