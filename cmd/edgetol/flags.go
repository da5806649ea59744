package main

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/pipeline"
)

// placeholder is the first word in capitals of an option's help. It stands for the flag's value.
var placeholder = regexp.MustCompile(`\b[A-Z]+(=[A-Z]+)?\b`)

// jobFlags returns flags that set the options of a job that a command takes.
func jobFlags(job *jobs.Job, command jobs.Command) []cli.Flag {
	var flags []cli.Flag
	for _, option := range job.Options() {
		if !slices.Contains(command.Options, option.Name) {
			continue
		}
		name, heading, usage := option.Name, option.Heading, cmp.Or(command.Help[option.Name], option.Help)
		if _, isSwitch := option.Value.(*bool); !isSwitch {
			usage = withValue(usage, option.Choices)
		}
		switch value := option.Value.(type) {
		case *string:
			if name == "edges" {
				flags = append(flags, &cli.StringSliceFlag{Name: name, Category: heading, Usage: usage, KeepSpace: true, TakesFile: true,
					Action: func(_ *cli.Context, tables []string) error {
						job.Edges, job.MoreEdges = tables[0], tables[1:]
						return nil
					}})
				break
			}
			flags = append(flags, &cli.StringFlag{Name: name, Category: heading, Usage: usage, Destination: value, TakesFile: option.Path != ""})
		case *bool:
			flags = append(flags, &cli.BoolFlag{Name: name, Category: heading, Usage: usage, Destination: value})
		case *int:
			flags = append(flags, &cli.IntFlag{Name: name, Category: heading, Usage: usage, Destination: value, Base: 10})
		case *float64:
			flags = append(flags, &cli.Float64Flag{Name: name, Category: heading, Usage: usage, Destination: value})
		case *[]string:
			flags = append(flags, &cli.StringSliceFlag{Name: name, Category: heading, Usage: usage, KeepSpace: true,
				Action: func(_ *cli.Context, values []string) error { *value = values; return nil }})
		}
	}
	return flags
}

// withValue marks the placeholder in a flag's help with backquotes, or lists its choices.
func withValue(help string, choices []string) string {
	switch at := placeholder.FindStringIndex(help); {
	case choices != nil && choices[0] == "":
		return help + ": " + strings.Join(choices[1:], ", ")
	case choices != nil:
		return fmt.Sprintf("%s: %s (default), %s", help, choices[0], strings.Join(choices[1:], ", "))
	case at != nil:
		return help[:at[0]] + "`" + help[at[0]:at[1]] + "`" + help[at[1]:]
	}
	return help
}

// The help of each option states its own default, so the library's "(default: 0)" would only mislead.
func init() {
	describe, zeroDefault := cli.FlagStringer, regexp.MustCompile(` \(default: (0|false)\)$`)
	repetition := regexp.MustCompile(` \[ --[^\t]* \]`)
	cli.FlagStringer = func(flag cli.Flag) string {
		text := zeroDefault.ReplaceAllString(describe(flag), "")
		return repetition.ReplaceAllString(text, "")
	}
}

// flagsFirst moves a command's arguments behind its flags. The parser stops at the first argument, but people write
// "edgetol run JOB.yaml --dry-run".
func flagsFirst(app *cli.App, args []string) []string {
	if len(args) < 3 || app.Command(args[1]) == nil || slices.Contains(args, "--") || slices.Contains(args, "--generate-bash-completion") {
		return args
	}
	takesValue := map[string]bool{}
	for _, flag := range app.Command(args[1]).Flags {
		documented, ok := flag.(cli.DocGenerationFlag)
		for _, name := range flag.Names() {
			takesValue[name] = ok && documented.TakesValue()
		}
	}
	flags, others := slices.Clone(args[:2]), []string{}
	for i := 2; i < len(args); i++ {
		switch name := strings.TrimLeft(args[i], "-"); {
		case name == args[i] || name == "":
			others = append(others, args[i])
		case name == "help" || name == "h":
			return append(args[:2:2], "--help")
		case !takesValue[name]:
			flags = append(flags, args[i])
		case i+1 == len(args):
			return append(flags, args[i]) // for the parser to refuse
		default:
			flags = append(flags, args[i], args[i+1])
			i++
		}
	}
	return append(flags, others...)
}

// warnOfRepeats names each flag that takes one value but was given several times, since only the last one counts.
func warnOfRepeats(c *cli.Context) error {
	style := pipeline.Text
	if c.String("log-format") == "json" {
		style = pipeline.JSON
	}
	args, times := c.Lineage()[1].Args().Tail(), map[string]int{}
	for i := 0; i < len(args) && strings.HasPrefix(args[i], "-") && args[i] != "--"; i++ {
		name, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		at := slices.IndexFunc(c.Command.Flags, func(flag cli.Flag) bool { return slices.Contains(flag.Names(), name) })
		if at < 0 {
			continue
		}
		if documented, ok := c.Command.Flags[at].(cli.DocGenerationFlag); ok && documented.TakesValue() && !hasValue {
			i++
		}
		if _, isList := c.Command.Flags[at].(*cli.StringSliceFlag); isList {
			continue
		}
		if times[name]++; times[name] == 2 {
			monitor := pipeline.NewMonitor(os.Stderr, style, true)
			monitor.Warn(fmt.Sprintf("--%s is given more than once, and only the last counts", name))
			monitor.Close()
		}
	}
	return nil
}

// nearest returns the name that a typing slip most likely meant, or "" if none is close.
func nearest[Named interface{ Names() []string }](typed string, known []Named) string {
	best, fewest := "", len(typed)/3+2
	for _, named := range known {
		if name := named.Names()[0]; levenshtein.ComputeDistance(typed, name) < fewest {
			best, fewest = name, levenshtein.ComputeDistance(typed, name)
		}
	}
	return best
}
