package stages

// schedulingOptions are taken by every command that writes a result, and reportingOptions by every analysis.
var (
	schedulingOptions = []string{"skip-unchanged", "metrics"}
	reportingOptions  = append([]string{"baseline", "alert", "report", "report-copy", "title", "nodes"}, schedulingOptions...)
)

var reportCommands []Command
