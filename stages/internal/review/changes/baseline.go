package changes

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// FindBaseline opens the result that --baseline names for a result, which need not be written yet.
//
// A glob stands for the last suitable result that it matches, in order of names and before the result's own. There
// may be none, and so there may where the baseline is what the result will replace: then it returns nil. Any other
// baseline that is missing or unsuitable is an input fault.
func FindBaseline(ctx context.Context, r *run.Run, today analysis.Result) (*stored.Result, error) {
	given := r.Job.Baseline
	switch {
	case given == "":
		return nil, nil
	case storage.Canonical(given) == storage.Canonical(today.Location):
		return firstSuitable(ctx, r, today, []string{given})
	}
	baseline, err := openSuitable(ctx, given, today)
	if !errors.Is(err, fs.ErrNotExist) {
		return &baseline, err
	}
	if !strings.ContainsAny(storage.Canonical(given), "*?[") {
		return nil, fault.Input("--baseline %s is not a finished edgetol result; check the path, or give a glob such as 'results/*', which may match nothing",
			storage.Redact(given))
	}
	dirs, err := storage.Directories(ctx, given)
	if err != nil {
		return nil, err
	}
	own := storage.Canonical(today.Location)
	isOneOfThem, _ := path.Match(storage.Canonical(given), own)
	var candidates []string
	for _, dir := range slices.Backward(dirs) {
		if name := storage.Canonical(dir); (name < own || (name > own && !isOneOfThem)) && !isLinkTo(dir, today.Location) {
			candidates = append(candidates, dir)
		}
	}
	return firstSuitable(ctx, r, today, candidates)
}

// isLinkTo keeps a glob from finding a result's own directory under another name.
func isLinkTo(dir, own string) bool {
	a, errA := os.Stat(dir)
	b, errB := os.Stat(own)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

func firstSuitable(ctx context.Context, r *run.Run, today analysis.Result, candidates []string) (*stored.Result, error) {
	warned := false
	for _, candidate := range candidates {
		switch baseline, err := openSuitable(ctx, candidate, today); {
		case err == nil:
			return &baseline, nil
		case !fault.IsInput(err):
			return nil, err
		case !warned && !errors.Is(err, fs.ErrNotExist):
			r.Warn("passed over a baseline: %v", err)
			warned = true
		}
	}
	return nil, nil
}

// openSuitable opens a result that is whole and answers the same question as another.
func openSuitable(ctx context.Context, dir string, today analysis.Result) (stored.Result, error) {
	baseline, err := stored.Open(ctx, dir)
	if err != nil {
		return baseline, err
	}
	name, command := storage.Redact(dir), today.Analysis.Name
	if !today.Analysis.Takes("baseline") {
		return baseline, fault.Input("results of %s cannot be compared; leave out --baseline", command)
	}
	if baseline.Manifest.Command != command {
		return baseline, fault.Input("%s is a result of %s, so it cannot be compared with one of %s", name, baseline.Manifest.Command, command)
	}
	for _, flag := range today.Analysis.Variants {
		if baseline.Flag(flag) != today.Flag(flag) {
			return baseline, fault.Input("%s differs from this result in --%s, so the two cannot be compared", name, flag)
		}
	}
	missing, err := baseline.Missing(ctx)
	if err == nil && missing != "" {
		err = fault.Input("%s has lost its file %s, so it cannot be compared", name, missing)
	}
	return baseline, err
}
