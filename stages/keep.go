package stages

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/guard"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// removeExpired carries out the option keep. The new result stands whatever happens here, so a failure is a warning.
func removeExpired(ctx context.Context, r *run.Run, own result.Manifest) {
	nights, err := expired(ctx, analysisNamed(r.Job.Command), &r.Job, own)
	if err != nil {
		r.Warn("could not look for old results to remove: %v", err)
	}
	for _, night := range nights {
		if err := storage.RemoveResult(ctx, night); err != nil {
			r.Warn("could not remove the old result %s: %v", storage.Redact(night), err)
		} else {
			r.Note("Removed the old result " + storage.Redact(night))
		}
	}
}

// expired lists the job's results of other dates that are not among the newest to keep, the oldest first.
// The job's own result counts as written.
func expired(ctx context.Context, a *analysis.Analysis, job *spec.Job, own result.Manifest) (old []string, err error) {
	if job.Keep == 0 {
		return nil, nil
	}
	nights, err := storage.Directories(ctx, job.DatedOuts)
	if err != nil {
		return nil, err
	}
	kept, ownCounted := 0, false
	for _, night := range slices.Backward(nights) {
		if !ownCounted && storage.Canonical(night) <= storage.Canonical(job.Out) {
			kept, ownCounted = kept+1, true
		}
		if guard.SamePlace(night, job.Out) || isLinked(night, job.Out) {
			continue
		}
		manifest, err := result.ReadManifest(ctx, night, a.Format())
		switch {
		case errors.Is(err, fs.ErrNotExist) && storage.HalfRemoved(ctx, night):
			old = append(old, night)
		case err != nil && !fault.IsInput(err):
			return nil, err
		case err != nil || !sameAnalysis(a, manifest, own):
		case kept < job.Keep:
			kept++
		case !readsFrom(job, night):
			old = append(old, night)
		}
	}
	slices.Reverse(old)
	return old, nil
}

func sameAnalysis(a *analysis.Analysis, one, other result.Manifest) bool {
	first, second := stored.Result{Manifest: one}, stored.Result{Manifest: other}
	return one.Command == other.Command && !slices.ContainsFunc(a.Variants, func(flag string) bool { return first.Flag(flag) != second.Flag(flag) })
}

// isLinked reports whether a symbolic link leads to a night from the directory that it shares with out.
// Its files are then somewhere else, such as in an archive.
func isLinked(night, out string) bool {
	dir, out := storage.Canonical(night), storage.Canonical(out)
	for ; !strings.Contains(out, "://") && dir != out && dir != filepath.Dir(dir); dir, out = filepath.Dir(dir), filepath.Dir(out) {
		if info, err := os.Lstat(dir); err == nil && info.Mode()&fs.ModeSymlink != 0 {
			return true
		}
	}
	return false
}

// readsFrom reports whether one of the job's inputs names a directory, or something in it.
func readsFrom(job *spec.Job, dir string) bool {
	return slices.ContainsFunc(job.Inputs(), func(input spec.Option) bool {
		for location := *input.Value.(*string); !guard.SamePlace(location, dir); {
			above := storage.Join(location, "..")
			if len(storage.Canonical(above)) >= len(storage.Canonical(location)) || strings.HasSuffix(storage.Canonical(above), "://.") {
				return false
			}
			location = above
		}
		return true
	})
}
