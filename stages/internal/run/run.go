// Package run holds what every command needs while it runs: its job, its share of the machine, the inputs that it has
// read, and what it has told the user.
package run

import (
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/spec"
)

// Run is one command at work. Its methods are for the goroutine that runs the command.
type Run struct {
	// Job is valid, and has its defaults filled in.
	Job spec.Job
	Machine
	Monitor *pipeline.Monitor
	// Warnings and Notes are those given so far.
	Warnings, Notes []string
	// PairsMayBeUnknown lets a run go on though no pair has two nodes of the network. PairsAreUnknown is set if it has to.
	PairsMayBeUnknown, PairsAreUnknown bool
	// Pins fix the snapshot of each lake table, by its location, for the whole run.
	Pins map[string]string

	cache  *Cache
	inputs []*Input
	opened map[string][]storage.Object
}

// Start begins a job. Runs with the same cache load a table once. Close the run after use.
func Start(job spec.Job, cache *Cache) (*Run, error) {
	machine, err := MachineFor(job.Workers, job.MemoryLimit)
	if err != nil {
		return nil, err
	}
	return StartOn(machine, job, cache), nil
}

// StartOn is Start with other cores and memory than the job asks for.
func StartOn(machine Machine, job spec.Job, cache *Cache) *Run {
	style := pipeline.Text
	if job.LogFormat == "json" {
		style = pipeline.JSON
	}
	return &Run{Job: job, Machine: machine, Monitor: pipeline.NewMonitor(job.Stderr, style, job.Quiet),
		Warnings: []string{}, cache: cache, opened: map[string][]storage.Object{}}
}

// Silent returns a run on the same machine whose inputs and messages count for nothing. Call done after use.
func (r *Run) Silent(job spec.Job) (silent *Run, done func()) {
	job.Stderr, job.Quiet = nil, true
	silent = StartOn(r.Machine, job, new(Cache))
	silent.Pins = r.Pins
	return silent, silent.cache.Close
}

// Note tells the user something about the run.
func (r *Run) Note(message string) {
	r.Notes = append(r.Notes, words.Printable(message))
	r.Monitor.Note(words.Printable(message))
}

// Warn shows a warning, once, and keeps it for the manifest.
func (r *Run) Warn(format string, args ...any) {
	message := words.Printable(fmt.Sprintf(format, args...))
	if !slices.Contains(r.Warnings, message) {
		r.Warnings = append(r.Warnings, message)
		r.Monitor.Warn(message)
	}
}

// WarnLater returns a function that adds a warning in the place that it would have if it were given now.
func (r *Run) WarnLater() func(format string, args ...any) {
	at := len(r.Warnings)
	return func(format string, args ...any) {
		before := len(r.Warnings)
		r.Warn(format, args...)
		r.Warnings = slices.Concat(r.Warnings[:at], r.Warnings[before:], r.Warnings[at:before])
	}
}

// Close clears the display.
func (r *Run) Close() { r.Monitor.Close() }
