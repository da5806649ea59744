package jobs

import (
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/spec"
)

// check finds the job's command, refuses options that do not suit it, and fills in the defaults.
func check(job *Job) (Command, error) {
	command, err := commandNamed(job.Command)
	if err != nil {
		return command, err
	}
	stages.SettleLayout(job)
	fromStdin := ""
	for _, option := range job.Options() {
		if !slices.Contains(command.Options, option.Name) {
			if option.IsSet() {
				return command, fault.Input("%s does not take --%s; leave it out", command.Name, option.Name)
			}
			continue
		}
		if err := checkValue(option); err != nil {
			return command, err
		}
	}
	if len(job.MoreEdges) > 0 && (job.Edges == "" || slices.Contains(job.MoreEdges, "")) {
		return command, fault.Input("one of the edge tables has no name; give a TABLE for each --edges")
	}
	for _, option := range job.Inputs() {
		if *option.Value.(*string) == "-" {
			if fromStdin != "" {
				return command, fault.Input("--%s and --%s cannot both be standard input; give one as a file", fromStdin, option.Name)
			}
			fromStdin = option.Name
		}
	}
	return command, checkReporting(job, command)
}

func commandNames() []string {
	var names []string
	for _, command := range Commands() {
		names = append(names, command.Name)
	}
	return names
}

func commandNamed(name string) (Command, error) {
	at := slices.Index(commandNames(), name)
	if at < 0 {
		return Command{}, fault.Input("there is no command %q; use %s", name, oneOf(commandNames()))
	}
	return Commands()[at], nil
}

// checkReporting refuses to report on a result that is not written.
func checkReporting(job *Job, command Command) error {
	job.Report = job.Report || job.ReportCopy != ""
	for _, option := range job.Options() {
		if option.IsSet() && slices.Contains([]string{"baseline", "alert", "report"}, option.Name) && job.Out == "" && command.OutIsResult() {
			return fault.Input("--%s works on the written result; add --out DIR", option.Name)
		}
	}
	if job.Keep > 0 && job.DatedOuts == "" {
		return fault.Input("keep needs a job file whose out has ${date} in it, as in results/${date}; add that, or leave out keep")
	}
	return stages.CheckAlerts(*job)
}

func checkValue(option spec.Option) error {
	switch value := option.Value.(type) {
	case *int:
		if *value < 0 {
			return fault.Input("--%s %d is negative; give 0 or more", option.Name, *value)
		}
	case *string:
		if option.Choices == nil {
			break
		}
		if *value == "" {
			*value = option.Choices[0]
		}
		if !slices.Contains(option.Choices, *value) {
			return fault.Input("--%s %q is not known; use %s", option.Name, *value, oneOf(option.Choices))
		}
	}
	return nil
}

func oneOf(choices []string) string {
	choices = slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return choice == "" })
	return strings.Join(choices[:len(choices)-1], ", ") + " or " + choices[len(choices)-1]
}
