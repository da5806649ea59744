package jobs

import (
	"context"
	"os"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/jobs/internal/jobfile"
)

// RecordFailure writes the metrics of a run that could not start, because [ReadFile] failed. They go where the settings
// say, or else where the file does, if that much of it can be made out. Failing to write them is a warning.
func RecordFailure(ctx context.Context, location string, settings Settings, failure error) {
	r := fileReader{settings: settings, variables: jobfile.Variables{Getenv: settings.Getenv}}
	if settings.Getenv == nil {
		r.variables.Getenv = os.Getenv
	}
	// Each step takes what it can: the run's failure has been told already.
	r.workingDir, _ = os.Getwd()
	r.dir = storage.Join(resolve(r.workingDir, location), "..")
	if data, err := storage.ReadFile(ctx, location); err == nil {
		if r.Document, err = jobfile.Parse(location, data, append(optionNames(), "command", "name")); err != nil {
			r.Document = jobfile.Salvage(data, "metrics")
		}
	}
	settled := r.takeSettings() == nil

	entries := r.Analyses
	if entries == nil {
		entries = []jobfile.Block{r.Top}
	}
	file := File{Name: stem(location)}
	for _, entry := range entries {
		_, name, _ := r.identify(entry)
		job := settings.Override
		job.Metrics = resolve(r.workingDir, job.Metrics)
		// Without all the variables, the path could be another job's.
		if chosen, found := r.choose(entry, "metrics"); found && settled && job.Metrics == "" {
			if text, err := r.text(chosen, r.variables); err == nil {
				job.Metrics = r.locate(chosen, text, name)
			}
		}
		// Prometheus refuses a file that has a series twice.
		if !slices.ContainsFunc(file.Analyses, func(a Analysis) bool { return a.Name == name }) {
			file.Analyses = append(file.Analyses, Analysis{name, job})
		}
	}
	_ = file.conclude(ctx, file.steps(), failure) // which returns the failure
}
