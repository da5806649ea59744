package jobs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/stages/spec"
)

const anyDate = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"

var environment = map[string]string{"ROOT": "/data", "EMPTY": "", "TRICK": "a: b\nout: ${ROOT} # [x", "HIDDEN": "hunter2", "API_TOKEN": "hunter2"}

func parse(text string, settings jobs.Settings) (jobs.File, error) {
	settings.Getenv = func(name string) string { return environment[name] }
	if settings.Date == "" {
		settings.Date = "2026-12-20"
	}
	return jobs.ParseFile("/etc/jobs/night.yaml", []byte(text), settings)
}

// optionsOf lists a job's options that differ from their defaults.
func optionsOf(job jobs.Job) string {
	var set []string
	for _, option := range job.Options() {
		value := reflect.ValueOf(option.Value).Elem().Interface()
		if option.IsSet() && option.Name != "skip-unchanged" && (option.Choices == nil || value != option.Choices[0]) {
			set = append(set, filepath.ToSlash(fmt.Sprintf("%s=%v", option.Name, value)))
		}
	}
	return strings.Join(set, " ")
}

func describeFile(file jobs.File) string {
	var lines []string
	for _, analysis := range file.Analyses {
		lines = append(lines, analysis.Name+": "+analysis.Job.Command+" "+optionsOf(analysis.Job))
	}
	return strings.Join(lines, "\n")
}

func TestVersion1IsRead(t *testing.T) {
	text, err := os.ReadFile("../testdata/formats/job-v1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	file, err := parse(string(text), jobs.Settings{})
	const edges, partition = "edges=/etc/jobs/links/2026-12-20.csv ", "partition=[site=007 kind=fibre] "
	want := "widest: widest " + edges + "pairs=/etc/jobs/pairs.csv " + partition + "baseline=/data/results/" + anyDate +
		"/widest alert=[width < 40 new cut] report=true out=/data/results/2026-12-20/widest workers=2\n" +
		"one-pair: shortest " + edges + "from=007 to=$x " + partition + "out=/data/results/2026-12-20/one-pair workers=2\n" +
		"mst: mst " + edges + partition + "baseline=s3://bucket/tree?region=eu-west-1 alert=[new cut] out=s3://bucket/tree?region=eu-west-1 workers=2"
	if got := describeFile(file); err != nil || got != want || file.Name != "night" {
		t.Errorf("got %v, %q:\n%s\nwant\n%s", err, file.Name, got, want)
	}
}

// A job that names no pairs is about all of them, so its layout is edges.
func TestValuesAreFilledIn(t *testing.T) {
	here, _ := filepath.Abs("here")
	for _, c := range []struct {
		text     string
		settings jobs.Settings
		want     string
	}{
		{text: "from: ${TRICK}", want: "from=" + environment["TRICK"]},
		{text: "from: ${EMPTY:-a}${UNSET:-}$b", want: "from=a$b"},
		{text: "from: 1.50\nto: no", want: "from=1.50 to=no"},
		{text: "from: &a x\nto: *a", want: "from=x to=x"},
		{text: "from: ${ROOT}", settings: jobs.Settings{Set: map[string]string{"ROOT": "${date}"}}, want: "from=${date}"},
		{text: "workers: ${N:-3}\nminimax: ${M:-true}", want: "minimax=true layout=edges workers=3"},
		{text: "edges: '-'\npairs: ../p.csv", want: "edges=- pairs=/etc/p.csv"},
		{text: "edges: e.csv", settings: jobs.Settings{Set: map[string]string{"edges": "here"}}, want: "edges=" + filepath.ToSlash(here) + " layout=edges"},
		{text: "workers: 3", settings: jobs.Settings{Override: jobs.Job{Workers: 1}, Force: true}, want: "layout=edges overwrite=true workers=1"},
		{text: "out: r[1]/${date}", want: "baseline=/etc/jobs/r[[]1]/" + anyDate + " out=/etc/jobs/r[1]/2026-12-20 layout=edges"},
		{text: "out: s3://b/${date}?region=x", want: "baseline=s3://b/" + anyDate + "?region=x out=s3://b/2026-12-20?region=x layout=edges"},
		{text: "out: r\nbaseline: old\nanalyses: [{name: widest}]", want: "baseline=/etc/jobs/old/widest out=/etc/jobs/r/widest layout=edges"},
		{text: "edges: e\nweight-col: w\nanalyses: [{index: i}]", want: "index=/etc/jobs/i layout=edges"},
		{text: "max: true\nanalyses: [{to: b}]", want: "to=b"},
	} {
		file, err := parse("command: widest\n"+c.text, c.settings)
		if got := describeFile(file); err != nil || got != "widest: widest "+c.want {
			t.Errorf("%q: got %q, %v; want %q", c.text, got, err, c.want)
		}
	}
}

func TestAJobFileCanSetEveryOption(t *testing.T) {
	for _, command := range jobs.Commands() {
		for _, option := range new(jobs.Job).Options() {
			if !slices.Contains(command.Options, option.Name) {
				continue
			}
			value := map[reflect.Kind]string{reflect.String: "/x", reflect.Bool: "true", reflect.Int: "3", reflect.Float64: "0.5",
				reflect.Slice: "x"}[reflect.TypeOf(option.Value).Elem().Kind()]
			switch {
			case option.Choices != nil:
				value = option.Choices[len(option.Choices)-1]
			case option.Name == "alert" && command.Name == "sweep":
				value = "unreachable"
			case option.Name == "alert":
				value = "margin < 1%"
			}
			text := fmt.Sprintf("command: %s\n%s: %s\n", command.Name, option.Name, value)
			if option.Name != "out" && slices.Contains(command.Options, "out") {
				text += "out: /out/${date}" // keep needs a date
			}
			file, err := parse(text, jobs.Settings{})
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			options := file.Analyses[0].Job.Options()
			got := options[slices.IndexFunc(options, func(o spec.Option) bool { return o.Name == option.Name })].Value
			if strings.Trim(fmt.Sprint(reflect.ValueOf(got).Elem()), "[]") != value {
				t.Errorf("%s: got %v", text, reflect.ValueOf(got).Elem())
			}
		}
	}
}

var badFiles = map[string]string{
	"":                                   "is empty",
	"- a":                                "line 1: expected keys and values",
	"a: b: c":                            "is not valid YAML",
	"edges: e":                           "line 1: no command is given",
	"command: wide":                      `line 1: command cannot be "wide"; give widest, `,
	"command: mst\n---\ncommand: mst":    "line 2: a second YAML document",
	"colour: red\nversion: 2":            "line 2: the file has version 2, but this edgetol reads up to 1",
	"version: one":                       `line 1: version "one" is not known`,
	"command: mst\n\nweight_col: w":      `line 3: unknown key "weight_col"; did you mean "weight-col"?`,
	"output: x":                          `did you mean "out"?`,
	"alerts: x":                          `did you mean "alert"?`,
	"analyses:\n- comand: mst":           `line 2: unknown key "comand"; did you mean "command"?`,
	"analyzes: []":                       `did you mean "analyses"?`,
	"analyses: []":                       "line 1: analyses must be a list",
	"analyses:\n- analyses: []":          "line 2: analyses belongs at the top level",
	"out: a\nout: b":                     "line 2: out is already set on line 1",
	"alert:\n- width: 4":                 "line 2: alert takes plain values",
	"command: mst\npairs: p":             "line 2: mst does not take pairs",
	"command: widest\npairs: [a, b]":     "line 2: pairs takes one value",
	"command: mst\nworkers: -1":          `line 2: workers cannot be "-1"; give a whole number`,
	"command: mst\nreport: r.html":       "give true or false, and name a file with report-copy",
	"command: mst\nreport: true":         "--report works on the written result",
	"command: mst\nout: ${EMPTY}/x":      "line 2: ${EMPTY} has no value; pass --set EMPTY=VALUE",
	"command: mst\nout: ${date":          "line 2: ${ starts no variable",
	"command: mst\nout: ${API_TOKEN}":    "line 2: ${API_TOKEN} looks like a credential",
	"command: mst\nformat: ${HIDDEN}":    `line 2: format cannot be "${HIDDEN}"; give parquet, arrow or csv`,
	"command: mst\nout: \"a\\0\"":        "line 2: out holds a control character",
	"command: mst\nalert: width < 4":     `line 2: alert "width < 4" does not apply to mst`,
	"command: mst\nalert: margin < 0.1":  "a margin is a share",
	"command: widest\nalert: width < 4X": `"4x" is not a number`,
	"command: widest\nalert: soon":       "is not a rule",
	"alert: length > 4\nanalyses: [{command: widest}]":                   `line 1: alert "length > 4" does not apply to widest`,
	"analyses: [{command: mst, name: ../x}]":                             `name "../x" cannot name a directory`,
	"command: mst\nanalyses:\n- {}\n- {max: true}":                       `line 4: two analyses are named "mst"`,
	"command: mst\nanalyses: [{out: a}, {name: b, out: a/b}]":            "mst and b would write into the same directory",
	"out: o\nreport-copy: p\nanalyses: [{command: mst}, {command: spt}]": "would copy their pages to the same file",
}

func TestABadFileSaysWhereAndWhat(t *testing.T) {
	for text, want := range badFiles {
		_, err := parse(text, jobs.Settings{})
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "/etc/jobs/night.yaml") ||
			strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for want, settings := range map[string]jobs.Settings{
		`--date "2026-02-30" is not a date`: {Date: "2026-02-30"},
		"did you mean region?":              {Set: map[string]string{"regoin": "x"}},
		`--set workers: workers cannot be`:  {Set: map[string]string{"workers": "x"}},
		"--set pairs: no analysis":          {Set: map[string]string{"pairs": "x"}},
	} {
		if _, err := parse("command: mst\nedges: ${region:-a}", settings); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParseFile(f *testing.F) {
	for text := range badFiles {
		f.Add(text)
	}
	examples, _ := filepath.Glob("*.yaml")
	for _, name := range append(examples, "../testdata/formats/job-v1.yaml") {
		text, _ := os.ReadFile(name)
		f.Add(string(text))
	}
	f.Add("command: &c mst\nanalyses: &a [*a, {name: *c}, {<<: *a}]")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse(text, jobs.Settings{})
		if err != nil && (!fault.IsInput(err) || !strings.HasPrefix(err.Error(), "/etc/jobs/night.yaml")) {
			t.Fatalf("not an input fault that names the file: %v", err)
		}
		if err == nil && len(file.Analyses) == 0 {
			t.Fatal("nothing to run")
		}
		for _, analysis := range file.Analyses {
			if filepath.Base(analysis.Name) != analysis.Name || analysis.Name == ".." {
				t.Fatalf("the name %q leaves its directory", analysis.Name)
			}
			for _, option := range analysis.Job.Options() {
				if path, _ := option.Value.(*string); option.Path != "" && option.IsSet() && *path != "-" && !filepath.IsAbs(*path) && !strings.Contains(*path, "://") {
					t.Fatalf("%s is still relative: %q", option.Name, *path)
				}
			}
		}
	})
}
