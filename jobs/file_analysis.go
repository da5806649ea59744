package jobs

import (
	"cmp"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/jobs/internal/jobfile"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/spec"
)

// displaces has, for a key of an analysis, the defaults that it takes the place of.
var displaces = map[string][]string{
	"from":      {"pairs", "among", "all-pairs"},
	"pairs":     {"from", "to", "among", "all-pairs"},
	"among":     {"pairs", "from", "to"},
	"all-pairs": {"pairs", "from", "to", "among"},
	"index": {"edges", "src-col", "dst-col", "weight-col", "id-col", "merge-parallel",
		"where", "service-col", "direction-col", "reverse-weight-col", "no-transit", "unit-col", "default-weight", "unlimited"},
}

// A name becomes a directory.
var validName = regexp.MustCompile(`^[\pL\pN][\pL\pN._=-]*$`)

// choice is the setting that decides one option of one analysis.
type choice struct {
	jobfile.Setting
	// shared is set for a default of a list of analyses, and overriding for a setting from the command line.
	shared, overriding bool
}

// analysis makes the job of one entry.
func (r *fileReader) analysis(entry jobfile.Block) (Analysis, error) {
	command, name, err := r.identify(entry)
	if err != nil {
		return Analysis{}, err
	}
	for _, setting := range entry.Settings {
		if setting.Key != "command" && setting.Key != "name" && !slices.Contains(command.Options, setting.Key) {
			return Analysis{}, setting.Errorf("%s does not take %s; leave it out", command.Name, setting.Key)
		}
	}
	override := r.settings.Override
	job := Job{Command: command.Name, Stdin: override.Stdin, Stdout: override.Stdout, Stderr: override.Stderr}
	job.SkipUnchanged = slices.Contains(command.Options, "skip-unchanged")
	overrides := override.Options()
	for i, option := range job.Options() {
		if !slices.Contains(command.Options, option.Name) {
			continue
		}
		if chosen, found := r.choose(entry, option.Name); found {
			if option.Name == "edges" {
				err = r.assignEdges(&job, chosen, name)
			} else {
				err = r.assign(option, chosen, name)
			}
			if err != nil {
				return Analysis{}, err
			}
		}
		if overrides[i].IsSet() {
			copyValue(option, overrides[i], r.workingDir)
		}
	}
	if override.Edges != "" && job.Edges != "" {
		job.MoreEdges = nil
		for _, location := range override.MoreEdges {
			job.MoreEdges = append(job.MoreEdges, resolve(r.workingDir, location))
		}
	}
	if err := r.adapt(&job, command, entry, name); err != nil {
		return Analysis{}, err
	}
	if _, err := check(&job); err != nil {
		return Analysis{}, fault.Input("%s: %w", entry.Where, err)
	}
	return Analysis{name, job}, nil
}

// identify finds an entry's command and name.
func (r *fileReader) identify(entry jobfile.Block) (command Command, name string, err error) {
	chosen, found := r.choose(entry, "command")
	if !found {
		return command, "", fault.Input(`%s: no command is given; add a line such as "command: widest"`, entry.Where)
	}
	if err := r.assign(spec.Option{Name: "command", Value: &name, Choices: commandNames()}, chosen, ""); err != nil {
		return command, "", err
	}
	if command, err = commandNamed(name); err != nil {
		return command, "", chosen.Errorf("%w", err)
	}
	if chosen, found := r.choose(entry, "name"); found {
		if name, err = r.text(chosen, r.variables); err == nil && !validName.MatchString(name) {
			err = chosen.Errorf("name %.60q cannot name a directory; use letters, digits, and - _ . or = after the first", strings.Join(chosen.Values, ""))
		}
	}
	return command, name, err
}

// choose finds the setting of a key for an entry: from the command line, or else its own, or else the file's default.
func (r *fileReader) choose(entry jobfile.Block, key string) (choice, bool) {
	if setting, found := r.overrides.Find(key); found {
		return choice{setting, r.Analyses != nil, true}, true
	}
	if setting, found := entry.Find(key); found {
		return choice{Setting: setting}, true
	}
	if slices.ContainsFunc(entry.Settings, func(own jobfile.Setting) bool { return slices.Contains(displaces[own.Key], key) }) {
		return choice{}, false
	}
	setting, found := r.Top.Find(key)
	return choice{Setting: setting, shared: true}, found
}

func (r *fileReader) texts(chosen choice, variables jobfile.Variables) ([]string, error) {
	if chosen.overriding {
		return chosen.Values, nil
	}
	var texts []string
	for _, value := range chosen.Values {
		text, err := variables.Expand(value)
		if err != nil {
			return nil, chosen.Errorf("%w", err)
		}
		if strings.Contains(value, anyDate) {
			return nil, chosen.Errorf("%s holds a control character; take it out", chosen.Key)
		}
		if text != "" {
			texts = append(texts, text)
		}
	}
	return texts, nil
}

func (r *fileReader) text(chosen choice, variables jobfile.Variables) (string, error) {
	if chosen.IsList {
		return "", chosen.Errorf("%s takes one value, not a list; for several files, name their directory or a glob", chosen.Key)
	}
	texts, err := r.texts(chosen, variables)
	return strings.Join(texts, ""), err
}

// assign sets an option of the named analysis. An empty value leaves it at its default.
func (r *fileReader) assign(option spec.Option, chosen choice, name string) (err error) {
	if list, isList := option.Value.(*[]string); isList {
		*list, err = r.texts(chosen, r.variables)
		return err
	}
	text, err := r.text(chosen, r.variables)
	if err != nil || text == "" {
		return err
	}
	if option.Path != "" {
		text = r.locate(chosen, text, name)
	}
	if wanted := parseValue(option, text); wanted != "" {
		// The value is quoted as it was written, so that nothing from the environment is shown.
		return chosen.Errorf("%s cannot be %.60q; give %s", option.Name, storage.Redact(chosen.Values[0]), wanted)
	}
	return nil
}

// assignEdges sets the edge table, or a list of them.
func (r *fileReader) assignEdges(job *Job, chosen choice, name string) error {
	locations, err := r.texts(chosen, r.variables)
	for _, location := range locations {
		if location = r.locate(chosen, location, name); job.Edges == "" {
			job.Edges = location
		} else {
			job.MoreEdges = append(job.MoreEdges, location)
		}
	}
	return err
}

// parseValue sets an option from text, or else says what the text should have been.
func parseValue(option spec.Option, text string) (wanted string) {
	var err error
	switch value := option.Value.(type) {
	case *string:
		if *value = text; option.Choices != nil && !slices.Contains(option.Choices, text) {
			return oneOf(option.Choices)
		}
	case *bool:
		word := strings.ToLower(text)
		if *value = word == "true" || word == "yes"; !*value && word != "false" && word != "no" {
			return "true or false" + map[string]string{"report": ", and name a file with report-copy"}[option.Name]
		}
	case *int:
		if *value, err = strconv.Atoi(text); err != nil || *value < 0 {
			return "a whole number, 0 or more"
		}
	case *float64:
		if *value, err = strconv.ParseFloat(text, 64); err != nil {
			return "a number"
		}
	}
	return ""
}

// locate makes a path absolute. Below a result directory that they share, the analyses have one each.
func (r *fileReader) locate(chosen choice, location, name string) string {
	dir := r.dir
	switch {
	case chosen.Key == "baseline" && (location == "latest" || location == "none"), chosen.Key == "no-transit" && location == "none":
		return location
	case chosen.overriding:
		dir = r.workingDir
	}
	if location = resolve(dir, location); chosen.shared && (chosen.Key == "out" || chosen.Key == "baseline") {
		return storage.Join(location, name)
	}
	return location
}

func copyValue(to, from spec.Option, dir string) {
	reflect.ValueOf(to.Value).Elem().Set(reflect.ValueOf(from.Value).Elem())
	if to.Path != "" && (to.Name != "no-transit" || *to.Value.(*string) != "none") {
		*to.Value.(*string) = resolve(dir, *to.Value.(*string))
	}
}

// adapt settles what depends on the job's other options: forcing, the page, alerts and the baseline.
func (r *fileReader) adapt(job *Job, command Command, entry jobfile.Block, name string) error {
	if r.settings.Force {
		job.SkipUnchanged, job.Overwrite = false, slices.Contains(command.Options, "overwrite")
	}
	if chosen, found := r.choose(entry, "report"); found && !chosen.shared && !job.Report && command.OutIsResult() {
		job.Nodes, job.Title, job.ReportCopy = "", "", ""
	}
	if chosen, found := r.choose(entry, "alert"); found && chosen.shared {
		r.keepAlerts(job, chosen)
	} else if err := stages.CheckAlerts(*job); found && err != nil {
		return chosen.Errorf("%w", err)
	}
	if job.Keep > 0 {
		if outs := r.earlierRuns(job.Out, entry, name); outs != job.Out {
			job.DatedOuts = outs
		}
	}
	switch {
	case job.Baseline == "none":
		job.Baseline = ""
	case cmp.Or(job.Baseline, "latest") == "latest" && slices.Contains(command.Options, "baseline") && command.OutIsResult():
		job.Baseline = r.earlierRuns(job.Out, entry, name)
	}
	return nil
}

// keepAlerts drops those of the file's rules that do not apply to the job. One that applies to no job is a mistake.
func (r *fileReader) keepAlerts(job *Job, chosen choice) {
	rules := job.Alerts
	job.Alerts = nil
	for _, rule := range rules {
		trial := *job
		trial.Alerts = []string{rule}
		err := stages.CheckAlerts(trial)
		if _, seen := r.ruleFaults[rule]; err == nil {
			job.Alerts, r.ruleFaults[rule] = append(job.Alerts, rule), nil
		} else if !seen {
			r.ruleFaults[rule] = chosen.Errorf("%w", err)
		}
	}
}

// earlierRuns returns where other dates' runs put an analysis's result: a glob, or out itself if it has no date.
func (r *fileReader) earlierRuns(out string, entry jobfile.Block, name string) string {
	chosen, found := r.choose(entry, "out")
	if !found || out == "" || r.settings.Override.Out != "" {
		return out
	}
	undated := r.variables
	undated.Given = maps.Clone(undated.Given)
	undated.Given["date"] = anyDate
	text, _ := r.text(chosen, undated) // it has been expanded once already
	return globOfDates(r.locate(chosen, text, name))
}
