package jobs

import (
	"cmp"
	"context"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/jobs/internal/jobfile"
)

// File is what a job file asks for: some jobs to run in order.
type File struct {
	// Name is the file's name without its extension. It labels the metrics.
	Name     string
	Analyses []Analysis
}

// Analysis is one job of a file. Its name is unique there.
type Analysis struct {
	Name string
	Job  Job
}

// Settings are what the user adds to a job file.
type Settings struct {
	// Date is ${date}, written as 2026-12-20. It defaults to today in the local time zone.
	Date string
	// Set gives values to variables. A key that the file does not use as a variable must name an option, and
	// overrides it.
	Set map[string]string
	// Getenv gives the values of other variables. It defaults to os.Getenv.
	Getenv func(name string) string
	// Override's options, where set, and its streams go to every analysis that takes them.
	Override Job
	// Force runs the analyses even if their results are up to date, and replaces those.
	Force bool
}

// ReadFile reads and checks a job file, on a disk or in a bucket. It opens no table. The jobs that it returns have their
// variables and defaults filled in and their paths made absolute, so they mean the same in any process.
func ReadFile(ctx context.Context, location string, settings Settings) (File, error) {
	data, err := storage.ReadFile(ctx, location)
	if err != nil {
		return File{}, err
	}
	return ParseFile(location, data, settings)
}

// fileReader turns a document into jobs.
type fileReader struct {
	jobfile.Document
	settings  Settings
	variables jobfile.Variables
	// overrides come from the command line, so their paths are relative to workingDir and not to dir.
	overrides       jobfile.Block
	dir, workingDir string
	// ruleFaults has, for each alert that analyses share, nil if it suits one of them, and else why not.
	ruleFaults map[string]error
}

// ParseFile is ReadFile for a file whose text is at hand. Its location is for messages and relative paths.
func ParseFile(location string, data []byte, settings Settings) (File, error) {
	r := fileReader{settings: settings, variables: jobfile.Variables{Getenv: settings.Getenv}, ruleFaults: map[string]error{}}
	if settings.Getenv == nil {
		r.variables.Getenv = os.Getenv
	}
	var err error
	if r.workingDir, err = os.Getwd(); err != nil {
		return File{}, err
	}
	r.dir = storage.Join(resolve(r.workingDir, location), "..")
	if r.Document, err = jobfile.Parse(storage.Redact(location), data, append(optionNames(), "command", "name")); err != nil {
		return File{}, err
	}
	if err := r.takeSettings(); err != nil {
		return File{}, err
	}

	file := File{Name: stem(location)}
	if name, named := r.Top.Find("name"); named && r.Analyses != nil {
		return File{}, name.Errorf("name belongs to one analysis; move it there, or use title for the page's heading")
	}
	entries := r.Analyses
	if entries == nil {
		entries = []jobfile.Block{r.Top}
	}
	for _, entry := range entries {
		analysis, err := r.analysis(entry)
		if err != nil {
			return File{}, err
		}
		if err := file.admit(analysis); err != nil {
			return File{}, fault.Input("%s: %w", entry.Where, err)
		}
		file.Analyses = append(file.Analyses, analysis)
	}
	if err := r.refuseUnused(file); err != nil {
		return File{}, err
	}
	return file, nil
}

// refuseUnused refuses an override or an alert that would have no effect.
func (r *fileReader) refuseUnused(file File) error {
	for _, override := range r.overrides.Settings {
		if !slices.ContainsFunc(file.Analyses, func(a Analysis) bool { return takes(a.Job.Command, override.Key) }) {
			return override.Errorf("no analysis of the job file takes that option; leave it out")
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(r.ruleFaults)) {
		if err := r.ruleFaults[rule]; err != nil {
			return err
		}
	}
	return nil
}

// takeSettings sorts --date and --set into variables and overrides.
func (r *fileReader) takeSettings() error {
	set := r.settings.Set
	date := cmp.Or(r.settings.Date, set["date"], time.Now().Format(time.DateOnly))
	if _, err := time.Parse(time.DateOnly, date); err != nil {
		return fault.Input("--date %q is not a date; write it like 2026-12-20", date)
	}
	r.variables.Given = map[string]string{"date": date}
	used := r.Variables()
	for _, key := range slices.Sorted(maps.Keys(set)) {
		switch {
		case key == "date":
		case slices.Contains(used, key):
			r.variables.Given[key] = set[key]
		case slices.Contains(optionNames(), key):
			r.overrides.Settings = append(r.overrides.Settings, jobfile.Setting{Where: "--set " + key, Key: key, Values: []string{set[key]}})
		default:
			return fault.Input("--set %s: the job file has no ${%s}, and no option has that name; did you mean %s?",
				key, key, jobfile.Nearest(key, append(used, optionNames()...)))
		}
	}
	return nil
}

// admit refuses an analysis that would get in the way of an earlier one.
func (f File) admit(next Analysis) error {
	for _, earlier := range f.Analyses {
		switch a, b := earlier.Job, next.Job; {
		case strings.EqualFold(earlier.Name, next.Name):
			return fault.Input("two analyses are named %q; give each a name of its own", next.Name)
		case a.Out != "" && b.Out != "" && (within(a.Out, b.Out) || within(b.Out, a.Out)):
			return fault.Input("%s and %s would write into the same directory; give each an out of its own", earlier.Name, next.Name)
		case a.ReportCopy != "" && a.ReportCopy == b.ReportCopy:
			return fault.Input("%s and %s would copy their pages to the same file; give each a report-copy of its own", earlier.Name, next.Name)
		}
	}
	return nil
}

func takes(commandName, option string) bool {
	command, _ := commandNamed(commandName)
	return slices.Contains(command.Options, option)
}

func optionNames() []string {
	var names []string
	for _, option := range new(Job).Options() {
		names = append(names, option.Name)
	}
	return names
}
