package stages

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/edgetol/edgetol/internal/release"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/guard"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review/changes"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// incidental options do not bear on what a result holds. A baseline does, but by what it is and not by its name.
var incidental = slices.Concat(analysis.MachineOptions, analysis.SchedulingOptions, []string{"out", "overwrite", "report-copy", "baseline", "stdout"})

// upToDate returns the result that stands if the job may be skipped, and else nil.
// It refuses a result that is out of date but may not be replaced.
func upToDate(ctx context.Context, a *analysis.Analysis, r *run.Run) (*stored.Result, error) {
	if !r.Job.SkipUnchanged {
		return nil, nil
	}
	earlier, found, err := earlierResult(ctx, a, r.Job.Out)
	if !found {
		return nil, err
	}
	switch change, err := whatChanged(ctx, a, r, earlier); {
	case err != nil:
		return nil, err
	case change == "":
		return &earlier, nil
	case !r.Job.Overwrite:
		return nil, fault.Input("%s holds an earlier result, but %s; to replace it, add --overwrite (in a job file, overwrite: true)",
			storage.Redact(r.Job.Out), change)
	}
	return nil, nil
}

// earlierResult opens what a command has finished at --out, if there is such a thing.
func earlierResult(ctx context.Context, a *analysis.Analysis, out string) (earlier stored.Result, found bool, err error) {
	manifest, err := result.ReadManifest(ctx, out, a.Format())
	if fault.IsInput(err) {
		return earlier, false, nil
	}
	return stored.Result{Location: out, Manifest: manifest}, err == nil, err
}

// whatChanged says why the run would not repeat an earlier result, or returns "".
func whatChanged(ctx context.Context, a *analysis.Analysis, r *run.Run, earlier stored.Result) (string, error) {
	if earlier.Manifest.Command != r.Job.Command {
		return "it is one of " + earlier.Manifest.Command, nil
	}
	if earlier.Manifest.Release != release.Name() {
		return "it was made by edgetol " + earlier.Manifest.Release + ", and this is " + release.Name(), nil
	}
	if earlier.Manifest.Build != release.Fingerprint() {
		return "it was made by another build of edgetol " + release.Name(), nil
	}
	options := result.OptionsOf(r.Job)
	names := slices.Concat(slices.Collect(maps.Keys(options)), slices.Collect(maps.Keys(earlier.Manifest.Options)))
	for _, name := range slices.Sorted(slices.Values(names)) {
		now, _ := json.Marshal(options[name])
		before, _ := json.Marshal(earlier.Manifest.Options[name])
		takenFromIndex := name == "minimax" && r.Job.Index != "" && !r.Job.Minimax
		if string(now) != string(before) && !slices.Contains(incidental, name) && !takenFromIndex {
			return "the option " + name + " has changed", nil
		}
	}
	if change, err := changedInput(ctx, r, earlier.Manifest); change != "" || err != nil {
		return change, err
	}
	if missing, resized, err := earlier.Damage(ctx); missing != "" || err != nil {
		return "its file " + missing + " is gone", err
	} else if resized != "" {
		return "its file " + resized + " has changed in size", nil
	}
	if r.Job.Baseline == "" || guard.SamePlace(r.Job.Baseline, r.Job.Out) {
		return "", nil
	}
	// A baseline that has been cleared away since is no reason to lose the comparison with it.
	baseline, err := changes.FindBaseline(ctx, r, a.Describe(earlier))
	if baseline == nil || err != nil {
		return "", err
	}
	if used := earlier.Manifest.Baseline; used == nil || !used.Finished.Equal(baseline.Manifest.Finished) {
		return "its baseline has changed", nil
	}
	return "", nil
}

// changedInput compares the names, sizes and versions of the input files with those that a manifest records.
func changedInput(ctx context.Context, r *run.Run, manifest result.Manifest) (string, error) {
	recorded := slices.Clone(manifest.PageInputs)
	for _, input := range manifest.Inputs {
		recorded = append(recorded, input.Files...)
	}
	stillThere := map[run.FileRecord]bool{}
	for _, file := range recorded {
		stillThere[file] = false
	}
	for _, option := range inputsOf(&r.Job) {
		if guard.IsStream(*option.Value.(*string)) {
			return "the input from a pipe may have changed", nil
		}
		files, err := filesOf(ctx, r, option)
		if err != nil {
			return "", err
		}
		for _, file := range files {
			// An index's own manifest, and other files beside it, are not recorded.
			if _, known := stillThere[run.RecordOf(file)]; !known && option.Name != "index" {
				return file.Path + " has changed", nil
			}
			stillThere[run.RecordOf(file)] = true
		}
	}
	if at := slices.IndexFunc(recorded, func(file run.FileRecord) bool { return !stillThere[file] }); at >= 0 {
		return recorded[at].Path + " has changed", nil
	}
	return "", nil
}

// inputsOf lists the options that name the job's input tables, or its index.
func inputsOf(job *spec.Job) []spec.Option {
	return slices.DeleteFunc(job.Inputs(), func(option spec.Option) bool {
		return option.Name == "baseline" || option.Name == "result" || (option.Name == "nodes" && !job.Report)
	})
}

// filesOf lists the files that an input would be read from. A table stays open for the run.
func filesOf(ctx context.Context, r *run.Run, input spec.Option) ([]storage.Object, error) {
	location := *input.Value.(*string)
	if input.Name == "index" {
		return storage.List(ctx, location)
	}
	source, err := load.Open(ctx, r, input.Name, location)
	if err != nil {
		return nil, err
	}
	return source.Table.Files(), nil
}
