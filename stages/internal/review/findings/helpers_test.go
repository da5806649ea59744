package findings

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, job spec.Job) *run.Run {
	t.Helper()
	var cache run.Cache
	t.Cleanup(cache.Close)
	r, err := run.Start(job, &cache)
	check(t, err)
	t.Cleanup(r.Close)
	return r
}

// analyse runs an analysis on two tables, given as CSV, and returns its staged result.
func analyse(t testing.TB, a *analysis.Analysis, job spec.Job, edges, pairs string) analysis.Result {
	t.Helper()
	folder := t.TempDir()
	job.Edges, job.Pairs, job.Out = filepath.Join(folder, "edges.csv"), filepath.Join(folder, "pairs.csv"), filepath.Join(folder, "out")
	check(t, os.WriteFile(job.Edges, []byte(edges), 0o600))
	check(t, os.WriteFile(job.Pairs, []byte(pairs), 0o600))
	for _, option := range job.Options() {
		if len(option.Choices) > 0 && !option.IsSet() {
			*option.Value.(*string) = option.Choices[0]
		}
	}
	staging, err := storage.Begin(t.Context(), job.Out, false)
	check(t, err)
	t.Cleanup(func() { check(t, staging.Abort()) })
	env := a.NewEnv(start(t, job), staging, nil)
	work, err := a.Prepare(t.Context(), env)
	check(t, err)
	_, err = work.Run(t.Context())
	check(t, err)
	return a.Describe(stored.Staged(env.Out))
}
