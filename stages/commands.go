package stages

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/analysis/flow"
	"github.com/edgetol/edgetol/stages/internal/analysis/gen"
	"github.com/edgetol/edgetol/stages/internal/analysis/index"
	"github.com/edgetol/edgetol/stages/internal/analysis/routes"
	"github.com/edgetol/edgetol/stages/internal/analysis/sweep"
	"github.com/edgetol/edgetol/stages/internal/analysis/trees"
	"github.com/edgetol/edgetol/stages/internal/analysis/widest"
	"github.com/edgetol/edgetol/stages/internal/guard"
	"github.com/edgetol/edgetol/stages/internal/review/alerts"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// analyses are in the order of the help. This list is the only place that knows them all.
var analyses = []*analysis.Analysis{
	&widest.Analysis, &routes.Shortest, &routes.Reliable, &trees.Spanning, &trees.Paths, &flow.Analysis, &sweep.Analysis,
	&index.Save, &index.Query, &gen.Command,
}

// Command is one thing that edgetol can do.
type Command struct {
	Name string
	// Summary is a line for the list of commands. Details, with examples, is for the command's own help.
	Summary, Details string
	// Options are the names of the options that it takes. Argument, if any, is the one that needs no flag.
	Options  []string
	Argument string
	// Help has the help of any option that means something else to this command.
	Help map[string]string

	// One of these is set. A tool does all its work at once, and stages no result.
	analysis *analysis.Analysis
	tool     func(context.Context, *run.Run) error
}

// OutIsResult reports whether the command's --out, if it takes one, is the directory of a result or an index.
func (c Command) OutIsResult() bool { return c.tool == nil }

// Commands lists the commands, in the order of the help.
func Commands() []Command {
	var commands []Command
	for _, a := range analyses {
		commands = append(commands, Command{Name: a.Name, Summary: a.Summary, Details: a.Details, Options: a.Options, Argument: a.Argument, analysis: a})
	}
	return slices.Insert(commands, slices.Index(analyses, &gen.Command), inspectCommand, reportCommand)
}

func commandNamed(name string) (command Command, found bool) {
	for _, command := range Commands() {
		if command.Name == name {
			return command, true
		}
	}
	return command, false
}

// analysisNamed returns one that declares nothing if there is none of that name.
func analysisNamed(name string) *analysis.Analysis {
	if at := slices.IndexFunc(analyses, func(a *analysis.Analysis) bool { return a.Name == name }); at >= 0 {
		return analyses[at]
	}
	return &analysis.Analysis{Name: name}
}

// SettleLayout gives a job the default layout that its pairs call for, if that is not the usual one.
func SettleLayout(job *spec.Job) { analysisNamed(job.Command).SettleLayout(job) }

// CheckAlerts refuses a rule of the job's that is malformed, or does not apply to its command.
func CheckAlerts(job spec.Job) error {
	_, err := alerts.Parse(job, analysisNamed(job.Command), analyses)
	return err
}

// CheckOutputs refuses a job whose outputs would replace a file that one of the readers takes as input, under any name.
func CheckOutputs(ctx context.Context, writer spec.Job, readers ...spec.Job) error {
	command, _ := commandNamed(writer.Command)
	return guard.CheckOutputs(ctx, writer, command.OutIsResult(), readers...)
}
