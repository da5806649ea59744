package result

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"time"

	"github.com/edgetol/edgetol/internal/release"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// The stored formats. Both are at FormatVersion.
const (
	Format        = "edgetol-result"
	IndexFormat   = "edgetol-index"
	FormatVersion = 1

	manifestName = "_manifest.json"
	// A page that is part of a result has one name, and one that is made of it later another. So the first is
	// replaced with its result, and the second is never in the way of the next.
	OwnPage   = "index.html"
	LaterPage = "report.html"
)

// Manifest describes a result. Fields may be added within a version, but none may change its meaning.
type Manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Release string `json:"edgetol"`
	// Build is set if Release does not identify the program.
	Build   string `json:"build,omitempty"`
	Command string `json:"command"`
	// Options are those that were given or have a default, by flag name.
	Options map[string]any    `json:"options"`
	Inputs  []run.InputRecord `json:"inputs"`
	Tables  []TableRecord     `json:"tables"`
	// Columns has the names and types of each table's columns, which CSV does not keep. Earlier releases did not record it.
	Columns   map[string]string `json:"columns,omitempty"`
	Objective json.Number       `json:"objective,omitempty"`
	Warnings  []string          `json:"warnings"`
	// ZeroIsCut is set if values are widths and no capacity is negative, so that a pair with a width of 0 is as good as cut off.
	ZeroIsCut bool `json:"zero_is_cut,omitempty"`
	// Pairs is set if the result has pairs, but no table of them.
	Pairs *PairsRecord `json:"pairs,omitempty"`
	// Baseline is set if the result has a table of changes since one. Alerts are those that fired.
	Baseline *BaselineRecord `json:"baseline,omitempty"`
	Alerts   []Alert         `json:"alerts,omitempty"`
	// PageInputs are the files that only the result's page rests on.
	PageInputs []run.FileRecord `json:"page_inputs,omitempty"`

	Started  time.Time            `json:"started"`
	Finished time.Time            `json:"finished"`
	Phases   []pipeline.PhaseTime `json:"phases"`

	// Files are all that belong to the result, and so all that --overwrite may replace.
	Files []string `json:"files"`
	// Sizes has the length of each of those files. Earlier releases did not record it.
	Sizes map[string]int64 `json:"bytes,omitempty"`
	// Checksums are the CRC-32C of each file of an index.
	Checksums map[string]uint32 `json:"crc32c,omitempty"`
}

// TableRecord describes a table that was written.
type TableRecord struct {
	Name string `json:"name"`
	Rows int64  `json:"rows"`
}

// BaselineRecord describes a comparison with an earlier result.
type BaselineRecord struct {
	Path     string           `json:"path"`
	Finished time.Time        `json:"finished"`
	Changes  map[string]int64 `json:"changes"` // by kind
	// ZeroIsCut is that of the baseline.
	ZeroIsCut bool `json:"zero_is_cut,omitempty"`
	// OtherUnit is set if its weights are in another unit than the result's.
	OtherUnit bool `json:"other_unit,omitempty"`
	// Notes say what could not be compared.
	Notes []string `json:"notes,omitempty"`
}

// Alert is a rule that fired. Count is how many pairs, edges or outcomes made it, and Message names the worst.
type Alert struct {
	Rule    string `json:"rule"`
	Count   int64  `json:"count"`
	Message string `json:"message"`
}

func newManifest(job spec.Job, format string) Manifest {
	return Manifest{Format: format, Version: FormatVersion, Release: release.Name(), Build: release.Fingerprint(), Command: job.Command,
		Options: OptionsOf(job), Started: time.Now().UTC()}
}

// OptionsOf returns the options of a job as a manifest records them.
func OptionsOf(job spec.Job) map[string]any {
	options := map[string]any{}
	for _, option := range job.Options() {
		switch {
		case !option.IsSet():
		case option.Name == "parquet-encoding" && job.ParquetEncoding == "compact":
			// Results from before this option do not have it, and must not seem to differ in it.
		case option.Path != "":
			options[option.Name] = storage.Redact(*option.Value.(*string))
		default:
			options[option.Name] = option.Value
		}
	}
	if len(job.MoreEdges) > 0 {
		var more []string
		for _, location := range job.MoreEdges {
			more = append(more, storage.Redact(location))
		}
		options[moreEdges] = more
	}
	return options
}

// moreEdges lists, among the Options, the tables of --edges after the first.
const moreEdges = "more-edges"

// Network returns what the network turned out to be. Results of earlier releases do not say, and give nil.
func (m *Manifest) Network() *run.NetworkRecord {
	for _, input := range m.Inputs {
		if input.Network != nil {
			return input.Network
		}
	}
	return nil
}

// Unit returns the unit of the weights, such as "bit/s", or "" if they have none.
func (m *Manifest) Unit() string {
	if network := m.Network(); network != nil {
		return network.Unit
	}
	return ""
}

// Job returns the job that made the result. Its locations have no credentials.
func (m *Manifest) Job() spec.Job {
	job := spec.Job{Command: m.Command}
	for _, option := range append(job.Options(), spec.Option{Name: moreEdges, Value: &job.MoreEdges}) {
		if value, err := json.Marshal(m.Options[option.Name]); err == nil {
			_ = json.Unmarshal(value, option.Value) // an option of another type stays unset
		}
	}
	return job
}

// FilesOf returns the names of all files of the result or index at a location, finished or not, if there is one.
func FilesOf(ctx context.Context, location string) ([]string, error) {
	data, err := storage.ReadFile(ctx, storage.Join(location, manifestName))
	if err != nil && !fault.IsInput(err) {
		return nil, err
	}
	var m struct {
		Format string
		Files  []string
	}
	if json.Unmarshal(data, &m) == nil && (m.Format == Format || m.Format == IndexFormat) {
		return append(m.Files, manifestName, "_SUCCESS"), nil
	}
	return nil, nil
}

// ReadManifest opens the manifest of a finished result or index, as format says.
// If there is none, the error matches fs.ErrNotExist.
func ReadManifest(ctx context.Context, location, format string) (Manifest, error) {
	var m Manifest
	name, thing := storage.Redact(location), map[string]string{Format: "result", IndexFormat: "index"}[format]
	data, err := storage.ReadFile(ctx, storage.Join(location, manifestName))
	if err == nil {
		_, err = storage.ReadFile(ctx, storage.Join(location, "_SUCCESS"))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return m, fault.Input("%s is not a finished edgetol %s (%s or _SUCCESS: %w); give the --out of the command that wrote one",
			name, thing, manifestName, fs.ErrNotExist)
	} else if err != nil {
		return m, err
	}
	// A newer version may have other fields under the same names, so its number counts before any error.
	err = json.Unmarshal(data, &m)
	switch {
	case m.Version > FormatVersion:
		return m, fault.Input("%s has format version %d, but this edgetol reads up to %d; upgrade edgetol", name, m.Version, FormatVersion)
	case err != nil || m.Version < 1:
		return m, fault.Input("%s: %s is damaged; write the %s again", name, manifestName, thing)
	case m.Format != format:
		return m, fault.Input("%s is not an edgetol %s: it was written by edgetol %s", name, thing, m.Command)
	}
	return m, nil
}
