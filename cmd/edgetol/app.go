package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
)

func newApp() *cli.App {
	app := &cli.App{
		Name:      "edgetol",
		Usage:     "how far can each edge's weight move before the best route, tree or flow changes?",
		UsageText: "edgetol COMMAND [options]",
		Description: `Examples:
  edgetol widest --edges links.csv --from Aberdeen --to London
  edgetol widest --edges edges.parquet --pairs pairs.csv --out result
  edgetol widest --help`,
		Version:                   jobs.Release(),
		EnableBashCompletion:      true,
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              usageError,
		Action: func(c *cli.Context) error {
			if !c.Args().Present() {
				return cli.ShowAppHelp(c)
			}
			return fault.Input("there is no command %q%s", c.Args().First(), didYouMean(c.Args().First(), c.App.Commands))
		},
	}
	for _, command := range jobs.Commands() {
		app.Commands = append(app.Commands, jobCommand(command))
	}
	app.Commands = slices.Concat(app.Commands, runCommands(), workerCommands(), []*cli.Command{completionCommand()})
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand, command.Before = usageError, true, warnOfRepeats
		command.CustomHelpTemplate = helpTemplate(command.Flags)
	}
	return app
}

// jobCommand makes a command whose flags fill a job.
func jobCommand(command jobs.Command) *cli.Command {
	job := jobs.Job{Command: command.Name, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}
	return &cli.Command{
		Name: command.Name, Usage: command.Summary, Description: command.Details,
		Args: command.Argument != "", ArgsUsage: strings.ToUpper(command.Argument),
		Flags: append(jobFlags(&job, command), profileFlags()...),
		Action: profiled(func(c *cli.Context) error {
			args := c.Args().Slice()
			if command.Argument == "edges" && len(args) > 0 { // which may be several, beside those of the flag
				job.Edges, job.MoreEdges, args = args[0], slices.Concat(args[1:], c.StringSlice("edges")), nil
			}
			if command.Argument != "" && len(args) > 0 {
				if err := c.Set(command.Argument, args[0]); err != nil {
					return err
				}
				args = args[1:]
			}
			if len(args) > 0 {
				return fault.Input("unexpected argument %q; put a flag before it, or quote a glob so that the shell leaves it alone", args[0])
			}
			limitCores(job)
			surviveClosedPipe(job)
			result, err := jobs.Run(c.Context, job)
			return alertOr(err, result)
		}),
	}
}

func usageError(c *cli.Context, err error, _ bool) error {
	message := err.Error()
	if name, unknown := strings.CutPrefix(message, "flag provided but not defined: -"); unknown {
		message = "there is no flag --" + name
		if nearest := nearest(name, c.Command.Flags); nearest != "" {
			return fault.Input("%s; did you mean --%s?", message, nearest)
		}
	}
	return fault.Input("%s; see %s --help", strings.Replace(message, " -", " --", strings.Count(message, " -")-strings.Count(message, " --")), c.Command.HelpName)
}

func didYouMean(name string, commands []*cli.Command) string {
	if nearest := nearest(name, commands); nearest != "" {
		return fmt.Sprintf("; did you mean %s?", nearest)
	}
	return "; see edgetol --help"
}
