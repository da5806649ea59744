package main

import (
	"cmp"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
)

func runCommands() []*cli.Command {
	settings := jobs.Settings{Override: jobs.Job{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}}
	own := []cli.Flag{
		&cli.StringFlag{Name: "date", Category: "Main", Usage: "the value of ${date}, as `YYYY-MM-DD` (default: today)", Destination: &settings.Date},
		&cli.StringSliceFlag{Name: "set", Category: "Main", KeepSpace: true, Usage: "give a variable its value, or override an option, as `KEY=VALUE`; may be repeated"},
		&cli.BoolFlag{Name: "dry-run", Category: "Main", Usage: "check the inputs and print the plan, writing nothing"},
		&cli.BoolFlag{Name: "force", Category: "Main", Usage: "run even if the results are up to date, and replace them", Destination: &settings.Force},
	}
	overriding := jobs.Command{Options: []string{"metrics", "overwrite", "workers", "memory-limit", "quiet", "log-format"}}
	return []*cli.Command{{
		Name: "run", Usage: "run the analyses of a job file", Args: true, ArgsUsage: "JOB.yaml",
		Description: `A job file's keys are the flags of the other commands. Its paths are relative to it, and may hold ${date}
and variables from the environment:

  edges: links/${date}.csv
  pairs: pairs.csv
  out: results/${date}
  report: true
  alert: [width < 40, new cut]
  analyses:
    - command: widest
    - command: mst

Each result is compared with the latest earlier one. One that is up to date is left alone. The exit code is 3
if an alert fired.

Examples:
  edgetol run nightly.yaml
  edgetol run nightly.yaml --date 2026-12-20 --set region=north --dry-run
  edgetol run nightly.yaml --cluster temporal.internal:7233
  edgetol run nightly.yaml --cluster temporal.internal:7233 --schedule '0 2 * * *'`,
		Flags:  slices.Concat(own, clusterFlags(), jobFlags(&settings.Override, overriding), profileFlags()),
		Action: profiled(func(c *cli.Context) error { return runFile(c, settings) }),
	}}
}

func runFile(c *cli.Context, settings jobs.Settings) error {
	settings, err := withVariables(c, settings)
	if err = cmp.Or(err, checkClusterFlags(c)); err != nil {
		return err
	}
	if c.IsSet("schedule") || c.Bool("unschedule") {
		return changeSchedule(c, settings)
	}
	file, err := jobs.ReadFile(c.Context, c.Args().First(), settings)
	if err != nil {
		if !c.Bool("dry-run") {
			jobs.RecordFailure(c.Context, c.Args().First(), settings, err)
		}
		return err
	}
	logsAsJSON = slices.ContainsFunc(file.Analyses, func(a jobs.Analysis) bool { return a.Job.LogFormat == "json" })
	if c.Bool("dry-run") {
		return file.Plan(c.Context, os.Stdout)
	}
	if c.IsSet("cluster") {
		return runOnCluster(c, file)
	}
	var analyses []jobs.Job
	for _, analysis := range file.Analyses {
		analyses = append(analyses, analysis.Job)
	}
	limitCores(analyses...)
	surviveClosedPipe(analyses...)
	results, err := file.Run(c.Context)
	return alertOr(err, results...)
}

// withVariables adds --set to the settings for the one job file.
func withVariables(c *cli.Context, settings jobs.Settings) (jobs.Settings, error) {
	if c.NArg() != 1 {
		return settings, fault.Input("run takes one job file, as in edgetol run nightly.yaml; see edgetol run --help")
	}
	settings.Set = map[string]string{}
	for _, setting := range c.StringSlice("set") {
		key, value, found := strings.Cut(setting, "=")
		if !found || key == "" {
			return settings, fault.Input("--set takes KEY=VALUE, such as --set region=north")
		}
		settings.Set[key] = value
	}
	return settings, nil
}

// logsAsJSON is set once a job file has asked for that, so that the last error is JSON too.
var logsAsJSON bool

// limitCores keeps the garbage collector, too, within the most workers that any of the jobs has.
func limitCores(all ...jobs.Job) {
	most := 0
	for _, job := range all {
		if job.Workers <= 0 {
			return
		}
		most = max(most, job.Workers)
	}
	runtime.GOMAXPROCS(min(most, runtime.GOMAXPROCS(0)))
}

// surviveClosedPipe lets a job that streams a table or writes files end tidily, with its metrics and exit code, when the
// reader of its output or its messages leaves.
func surviveClosedPipe(all ...jobs.Job) {
	if slices.ContainsFunc(all, func(job jobs.Job) bool {
		return job.StdoutTable != "" || job.Metrics != "" || (job.Out != "" && job.Out != "-")
	}) {
		signal.Ignore(syscall.SIGPIPE)
	}
}

// alertOr returns the error of a run, or errAlert if it had none and an alert fired.
func alertOr(err error, results ...jobs.Result) error {
	if err == nil && slices.ContainsFunc(results, func(result jobs.Result) bool { return len(result.Alerts) > 0 }) {
		return errAlert
	}
	return err
}
